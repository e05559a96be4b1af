import type { Random } from "@dtinv/core";

/** A random type. */
export interface Shape {
  /** A declaration of `name` with this type, without its semicolon. */
  declare(name: string): string;
  /** What follows an object's name to reach each of its integers, such as `.m1[0]`. */
  readonly paths: readonly string[];
}

/** What a random struct or union may have. */
export interface Traits {
  /** How likely each member is to be a bit-field. */
  readonly bitFields: number;
  /** How likely each struct is to be packed. */
  readonly packed: number;
}

/** The integer types and their widths. `_Bool` is left out, since most bytes are no value of it. */
export const INTEGERS: readonly (readonly [name: string, bits: number])[] = [
  ["unsigned char", 8],
  ["signed char", 8],
  ["short", 16],
  ["unsigned short", 16],
  ["int", 32],
  ["unsigned", 32],
  ["int", 32],
  ["long long", 64],
];

/** An integer, or a short array of them. */
export function plainShape(random: Random): Shape {
  const [type] = random.pick(INTEGERS);
  if (random.chance(0.6)) return { declare: (name) => `${type} ${name}`, paths: [""] };
  const length = random.between(2, 4);
  return { declare: (name) => `${type} ${name}[${length}]`, paths: Array.from({ length }, (_, index) => `[${index}]`) };
}

function bitField(random: Random): Shape {
  const [type, bits] = random.pick(INTEGERS);
  const width = random.between(1, random.chance(0.7) ? 7 : bits);
  const gap = random.chance(0.15) ? `${type} : ${random.between(0, 5)}; ` : "";
  return { declare: (name) => `${gap}${type} ${name} : ${width}`, paths: [""] };
}

/** A struct or a union of two or three members, of which some may be records in turn, down to `depth` levels. */
export function recordShape(random: Random, keyword: "struct" | "union", traits: Traits, depth = 1): Shape {
  const memberShape = (): Shape => {
    const isUnion = keyword === "union";
    if (depth > 0 && random.chance(isUnion ? 0.4 : 0.15)) {
      return recordShape(random, isUnion || random.chance(0.6) ? "struct" : "union", traits, depth - 1);
    }
    return random.chance(traits.bitFields) ? bitField(random) : plainShape(random);
  };
  const members = Array.from({ length: random.between(2, 3) }, memberShape);
  const attribute = random.chance(traits.packed) ? " __attribute__((packed))" : "";
  const declarations = members.map((member, index) => `${member.declare(`m${index}`)};`);
  return {
    declare: (name) => `${keyword}${attribute} { ${declarations.join(" ")} } ${name}`,
    paths: members.flatMap(({ paths }, index) => paths.map((path) => `.m${index}${path}`)),
  };
}

/** An object of a program: its declaration, and the lvalues of the whole and of its integers. */
export interface Instance {
  readonly declaration: string;
  readonly whole: string;
  readonly places: readonly string[];
}

/** A local, a static or a block on the heap. All its bytes are set, so that its padding can be read too. */
export function instanceOf(random: Random, shape: Shape, name: string): Instance {
  const type = `${name}_type`;
  const { definition, whole } = random.pick([
    { definition: `${type} ${name};`, whole: name },
    { definition: `${type} ${name};`, whole: name },
    { definition: `static ${type} ${name};`, whole: name },
    { definition: `${type} *${name} = malloc(sizeof *${name}); if (!${name}) return 0;`, whole: `(*${name})` },
  ]);
  const filling = `memset(&${whole}, ${random.pick([0, 0, 1, 255])}, sizeof ${whole});`;
  return {
    declaration: `typedef ${shape.declare(type)}; ${definition} ${filling}`,
    whole,
    places: shape.paths.map((path) => whole + path),
  };
}
