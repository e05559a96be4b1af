// Random structs and unions with all that bears on their layout.
import type { Random } from "@dtinv/core";

/** The definition of one struct or union. */
export interface Layout {
  /** Such as `struct r3`. */
  readonly type: string;
  readonly text: string;
  /** The names of the members that have an offset, and of those that are bit-fields. */
  readonly members: readonly string[];
  readonly bitFields: readonly string[];
  /** Whether it ends in a flexible member, and so can be part of no other. */
  readonly isFlexible: boolean;
}

/** The types that the definitions use beside C's own. */
export const LAYOUT_TYPES = `enum plain { PLAIN }; enum wide { WIDE = 1ll << 40 }; enum __attribute__((packed)) tiny { TINY = 200 };
typedef int loose __attribute__((aligned(1))); typedef short strict __attribute__((aligned(8)));
typedef long long natural __attribute__((aligned(8)));`;

/** The types of bit-fields, with the widths that they have in both data models. */
const FIELD_TYPES: readonly (readonly [string, number])[] = [
  ["_Bool", 1],
  ["char", 8],
  ["unsigned short", 16],
  ["int", 32],
  ["unsigned", 32],
  ["long", 32],
  ["long long", 64],
  ["unsigned long long", 64],
  ["enum plain", 32],
  ["enum tiny", 8],
  ["loose", 32],
  ["natural", 64],
];
const ELEMENT_TYPES = [
  ...FIELD_TYPES.map(([type]) => type),
  ...["char", "float", "double", "long double", "void *", "enum wide", "double _Complex"],
];

/** No type here needs more than this, and `_Alignas` may not ask for less than a type needs. */
const STRICTEST = 32;

/** Generates the definition of the record `r<id>`, whose members may have the `earlier` types. */
export function generateLayout(random: Random, id: number, earlier: readonly Layout[]): Layout {
  const members: string[] = [];
  const bitFields: string[] = [];
  const nestable = earlier.filter(({ isFlexible }) => !isFlexible).slice(-5);
  const alignment = (): number => 2 ** random.between(0, Math.log2(STRICTEST));
  const attributes = (chance: number): string => {
    const packed = random.chance(chance) ? " __attribute__((packed))" : "";
    return packed + (random.chance(chance / 2) ? ` __attribute__((aligned(${alignment()})))` : "");
  };
  const named = (list: string[]): string => {
    const name = `m${members.length + bitFields.length}`;
    list.push(name);
    return name;
  };
  const plain = (): string => {
    const isNested = nestable.length > 0 && random.chance(0.15);
    const type = isNested ? random.pick(nestable).type : random.pick(ELEMENT_TYPES);
    const specifier = random.chance(0.04) ? `_Alignas(${type === "char" ? alignment() : STRICTEST}) ` : "";
    const dimension = random.chance(0.2) ? `[${random.between(0, 3)}]` : "";
    return `${specifier}${type} ${named(members)}${dimension}${attributes(0.1)};`;
  };
  const bitField = (): string => {
    const [type, bits] = random.pick([...FIELD_TYPES, ["strict", 16] as const]);
    const width = random.chance(0.15) ? Math.min(bits, 2 ** random.between(3, 6)) : random.between(1, bits);
    if (random.chance(0.2)) return `${type} : ${random.chance(0.5) ? 0 : width};`;
    return `${type} ${named(bitFields)} : ${width}${attributes(0.06)};`;
  };
  const anonymous = (): string => `${random.pick(["struct", "union"])} { ${plain()} ${bitField()} }${attributes(0.1)};`;
  const others = [anonymous, () => `strict ${named(members)};`];
  const share = random.pick([0, 0.4, 0.9]);
  const member = (): string => {
    if (random.chance(0.08)) return random.pick(others)();
    return random.chance(share) ? bitField() : plain();
  };

  const keyword = random.chance(0.8) ? "struct" : "union";
  const declarations = Array.from({ length: random.between(1, 6) }, member);
  const isFlexible = keyword === "struct" && members.length > 0 && random.chance(0.15);
  if (isFlexible) declarations.push(`${random.pick(ELEMENT_TYPES)} ${named(members)}[];`);
  const [before, after] = random.chance(0.5) ? [attributes(0.25), ""] : ["", attributes(0.25)];
  const definition = `${keyword}${before} r${id} { ${declarations.join(" ")} }${after};`;
  const pack = 2 ** random.between(0, 4);
  const text = random.chance(0.25) ? `#pragma pack(push, ${pack})\n${definition}\n#pragma pack(pop)` : definition;
  return { type: `${keyword} r${id}`, text, members, bitFields, isFlexible };
}
