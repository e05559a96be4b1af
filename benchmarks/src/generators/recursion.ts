import type { Random } from "@dtinv/core";
import type { Generated } from "./draft.js";

const CELLS = 5;

/** Generates one or two functions that call each other, at most five deep. `id` makes their names differ from those of other programs. */
export function generateWithRecursion(random: Random, id: number): Generated {
  const names = [`walk${id}`, `step${id}`].slice(0, random.between(1, 2));
  const total = `total${id}`;
  const memory = random.pick(["none", "none", "pointer", "array"]);
  const extra = { none: "", pointer: ", int *out", array: ", int *cells" }[memory];
  const isBranching = random.chance(0.4);
  const atom = (): string =>
    random.pick([
      "n",
      "x",
      "t",
      total,
      `${random.between(0, 3)}`,
      { none: "1", pointer: "*out", array: "cells[n < 0 ? 0 : n]" }[memory],
    ]) as string;
  const expression = (): string => random.pick([atom(), `${atom()} + ${atom()}`, `${atom()} - ${atom()}`]);
  const target = (): string =>
    random.pick(["t", "x", total, { none: "t", pointer: "*out", array: "cells[n < 0 ? 0 : n]" }[memory]]) as string;
  const statement = (): string =>
    random.pick([
      () => "",
      () => `${target()} ${random.pick(["=", "+="])} ${expression()};`,
      () => `++${target()};`,
      () => `if (${atom()} ${random.pick(["<", "=="])} ${atom()}) ${target()} += ${random.between(1, 3)};`,
      () => `for (int i = 0; i < n; i++) ${random.pick(["t", total])}++;`,
    ])();
  const call = (): string => {
    const passed = { none: "", pointer: random.pick([", out", ", &t", ", &x"]), array: ", cells" }[memory];
    const made = `{ int r = ${random.pick(names)}(n - ${random.between(1, 2)}, ${expression()}${passed}); t ${random.pick(["=", "+="])} r; }`;
    return random.chance(0.25) ? `if (${atom()} <= ${atom()}) ${made}` : made;
  };
  const heading = (name: string): string => `static int ${name}(int n, int x${extra})`;
  // With two calls in a body, a run could flip more often than the oracle tries.
  const flip = (): string => (!isBranching && random.chance(0.3) ? "if (flip()) t++;" : "");
  const definition = (name: string): string => `${heading(name)} {
  int t = ${random.between(0, 2)}; ${flip()}
  if (n <= 0) { ${statement()} return ${expression()}; }
  ${statement()} ${call()} ${statement()} ${isBranching ? call() : ""}
  return ${expression()};
}`;
  const definitions = [
    `static int ${total};`,
    ...names.map((name) => `${heading(name)};`),
    ...names.map(definition),
  ].join("\n");
  const passed = { none: "", pointer: ", &a", array: ", cells" }[memory];
  const body = `int a = p, cells[${CELLS}] = {0}; ${total} = 0; int b = ${names[0]}(q, p${passed});`;
  const ownMemory = {
    none: { observed: "b" },
    pointer: { observed: "a" },
    array: { observed: "cells[k]", cells: CELLS },
  }[memory];
  return {
    definitions,
    body,
    ...random.pick([{ observed: "b" }, { observed: total }, ownMemory as { observed: string }]),
  };
}
