// Samples of initialisers: designators, elided braces, strings, ranges, and parts that are given twice.
import type { Random } from "@dtinv/core";
import { INTEGERS } from "../generators/records.js";
import type { Fragment } from "./sample.js";

/** A type, as far as an initialiser cares. Each part has the designator that names it. */
interface Tree {
  declare(name: string): string;
  readonly kind: "scalar" | "text" | "array" | "struct" | "union";
  readonly parts: readonly { readonly designator: string; readonly tree: Tree }[];
}

function scalar(type: string, suffix = ""): Tree {
  return { kind: "scalar", declare: (name) => `${type} ${name}${suffix}`, parts: [] };
}

function arrayOf(tree: Tree, length: number, kind: "text" | "array" = "array"): Tree {
  const parts = Array.from({ length }, (_, index) => ({ designator: `[${index}]`, tree }));
  return { kind, parts, declare: (name) => tree.declare(`${name}[${length}]`) };
}

function recordOf(kind: "struct" | "union", members: readonly Tree[]): Tree {
  const declarations = members.map((member, index) => `${member.declare(`m${index}`)};`);
  const parts = members.map((tree, index) => ({ designator: `.m${index}`, tree }));
  return { kind, parts, declare: (name) => `${kind} { ${declarations.join(" ")} } ${name}` };
}

/** Its members are all of one size, so that whichever is initialised sets every byte. */
const UNION = recordOf("union", [arrayOf(scalar("short"), 2), scalar("unsigned"), arrayOf(scalar("char"), 4, "text")]);

function aggregate(random: Random, depth: number): Tree {
  const part = (): Tree => {
    if (depth > 0 && random.chance(0.5)) return aggregate(random, depth - 1);
    const integer = scalar(random.pick(INTEGERS)[0]);
    return random.pick([integer, integer, integer, UNION, arrayOf(scalar("char"), 4, "text")]);
  };
  if (random.chance(0.4)) return arrayOf(part(), random.between(1, 3));
  const member = (): Tree => (random.chance(0.2) ? scalar("int", ` : ${random.between(2, 9)}`) : part());
  return recordOf("struct", Array.from({ length: random.between(1, 3) }, member));
}

/** The paths to a type's scalars. Values without designators reach only the first member of a union. */
function pathsOf({ kind, parts }: Tree, reach: "all" | "in turn"): string[] {
  if (kind === "scalar") return [""];
  const reached = kind === "union" && reach === "in turn" ? parts.slice(0, 1) : parts;
  return reached.flatMap(({ designator, tree }) => pathsOf(tree, reach).map((path) => designator + path));
}

function constantOf(random: Random): string {
  return `${random.between(-200, 300)}`;
}

function initialiserOf(random: Random, tree: Tree, value: () => string): string {
  if (tree.kind === "scalar") return value();
  if (tree.kind === "text" && random.chance(0.6)) return random.pick(['""', '"a\\n"', '"full"', '{ "x" "\\377" }']);
  const inTurn = pathsOf(tree, "in turn");
  const values = (most: number): string[] => Array.from({ length: random.between(1, most) }, value);
  const braced = (): string[] => {
    const count = tree.kind === "union" ? 1 : random.between(1, tree.parts.length);
    return tree.parts.slice(0, count).map((part) => initialiserOf(random, part.tree, value));
  };
  const designations = [
    () => {
      const part = random.pick(tree.parts);
      const isRange = tree.kind === "array" && random.chance(0.3);
      const designator = isRange ? part.designator.replace("[", "[0 ... ") : part.designator;
      // gcc 12 loses or rejects a value in a range's list that is no constant.
      const inner = isRange && part.tree.kind !== "scalar" ? (): string => constantOf(random) : value;
      return `${designator} = ${initialiserOf(random, part.tree, inner)}`;
    },
    () => `${random.pick(pathsOf(tree, "all"))} = ${value()}`,
    () => {
      const start = random.between(0, inTurn.length - 1);
      return `${inTurn[start]} = ${values(Math.min(4, inTurn.length - start)).join(", ")}`;
    },
  ];
  const leading = random.pick([braced, braced, () => values(inTurn.length), () => []])();
  const count = random.between(leading.length === 0 ? 1 : 0, 2);
  const designated = Array.from({ length: count }, () => random.pick(designations)());
  return `{ ${[...leading, ...designated].join(", ")}${random.pick(["", ","])} }`;
}

/** One random type, initialised as a global, as a local that is declared twice, and as a compound literal. */
export function initialisers(random: Random, seed: number): Fragment {
  const tree = aggregate(random, 2);
  const type = `type_${seed}`;
  const constant = (): string => constantOf(random);
  const varying = (): string => (random.chance(0.3) ? `round + ${constant()}` : constant());
  const paths = pathsOf(tree, "all");
  const mixAll = (object: string): string => paths.map((path) => `mix(${object}${path});`).join(" ");
  const last = random.between(0, 2);
  const definitions = [
    `typedef ${tree.declare(type)};`,
    `static ${type} global_${seed} = ${initialiserOf(random, tree, constant)};`,
    `static ${type} open_${seed}[] = { [${last}] = ${initialiserOf(random, tree, constant)}, ${constant()} };`,
    `static ${type} *pointers_${seed}[] = { &global_${seed}, open_${seed} + ${last}, &open_${seed}[${last + 1}] };`,
  ];
  const body = `mix(sizeof open_${seed});
  for (int i = 0; i < 3; i++) { ${type} *each = pointers_${seed}[i]; ${mixAll("(*each)")} }
  for (int round = 0; round < 2; round++) {
    ${type} local = ${initialiserOf(random, tree, varying)};
    ${type} *literal = &(${type})${initialiserOf(random, tree, varying).replace(/^".*"$/, "{ $& }")};
    ${mixAll("local")}
    ${mixAll("(*literal)")}
    memset(&local, 85, sizeof local); memset(literal, 85, sizeof *literal);
  }`;
  return { definitions: definitions.join("\n"), body };
}
