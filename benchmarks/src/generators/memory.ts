import type { Random } from "@dtinv/core";
import { type Generated, MOST_FLIPS } from "./draft.js";
import { LENGTH } from "./prelude.js";
import { type Parts, TOPICS, type Topic } from "./topics.js";

/** Builds the expressions of one program. */
function partsFor(random: Random, topics: readonly Topic[], risky: boolean, counter: string): Parts {
  const scalar = (): string => random.pick(["a", "b", "p", "q", counter]);
  const operand = (): string => (random.chance(0.5) ? parts.place() : scalar());
  const parts: Parts = {
    random,
    place: () => random.pick([() => "a", () => "b", ...topics.flatMap((topic) => topic.places(parts))])(),
    value: () =>
      random.pick([operand, () => `(${operand()} + ${random.between(1, 5)})`, () => `(${operand()} - ${scalar()})`])(),
    condition: () => `(${operand()} ${random.pick(["<", "<=", "==", "!=", ">"])} ${scalar()})`,
    index: (length) => {
      // Further out than one cell, an access could land in a neighbour, where the address sanitizer sees nothing.
      if (risky && random.chance(0.15)) return `((unsigned)${scalar()} % ${length + 1})`;
      const counted = length >= LENGTH ? [counter, `(${length - 1} - ${counter})`] : [`(${counter} % ${length})`];
      return random.pick([`${random.between(0, length - 1)}`, `((p + 3) % ${length})`, ...counted]);
    },
  };
  return parts;
}

/**
 * A statement that fails on some inputs, or only just does not. Its operands pass through variables, so that gcc
 * cannot fold the operation away before its sanitizer sees it.
 */
function hazard({ random, value }: Parts): string {
  const edge = random.between(0, 14);
  const operation = random.pick([
    `int far = 2147483647 - ${edge}, result = far + operand;`,
    `int far = -2147483647 + ${edge}, result = far - operand;`,
    `int far = ${2 ** 28}, result = far * operand;`,
    `int divisor = operand + ${edge}, result = 100 ${random.pick(["/", "%"])} divisor;`,
    `int by = operand + ${2 * edge}; unsigned result = 1u << by;`,
    `int *target = operand > ${edge} ? NULL : &a, result = *target;`,
  ]);
  return `{ int operand = ${value()}; ${operation} }`;
}

/** Generates a loop over arrays, pointers, structs or bits. A `risky` one may have a run-time error. */
export function generateWithMemory(random: Random, risky: boolean): Generated {
  const topics = [...new Set([random.pick(TOPICS), ...(random.chance(0.35) ? [random.pick(TOPICS)] : [])])];
  const statement = (parts: Parts): string => {
    const assignment = (): string => `${parts.place()} ${random.pick(["=", "+=", "-="])} ${parts.value()};`;
    const special = random.pick(random.pick(topics).statements(parts));
    const text = random.chance(0.6) ? special() : assignment();
    return random.chance(0.25) ? `if ${parts.condition()} { ${text} }` : text;
  };
  const inside = partsFor(random, topics, risky, "i");
  const outside = partsFor(random, topics, risky, "1");
  const steps = Array.from({ length: random.between(1, 3) }, () => statement(inside));
  if (risky && random.chance(0.6)) steps.push(hazard(inside));
  if (random.chance(0.2)) steps.push(`if (flip()) { ${statement(inside)} }`);
  const bound = random.pick([`${Math.min(LENGTH, MOST_FLIPS)}`, "3", "q", "p + 2"]);
  const body = [
    `int a = ${random.pick(["0", "p"])}, b = ${random.pick(["1", "q"])};`,
    ...topics.map((topic) => topic.declarations(random)),
    ...(random.chance(0.4) ? [statement(outside)] : []),
    `for (int i = 0; i < ${bound}; i++) { ${steps.join(" ")} }`,
    ...(random.chance(0.3) ? [statement(outside)] : []),
  ].join("\n  ");
  const cleanup = topics.map((topic) => topic.cleanup ?? "").join("");
  const array = topics.find((topic) => topic.array)?.array;
  if (array && random.chance(0.5)) return { body, cleanup, observed: `${array}[k]`, cells: LENGTH };
  return { body, cleanup, observed: `(long long)${partsFor(random, topics, false, "1").place()}` };
}
