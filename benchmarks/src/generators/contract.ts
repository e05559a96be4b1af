import type { Random } from "@dtinv/core";
import { claimAbout } from "./claims.js";
import type { Draft, Observation, Task } from "./draft.js";
import { withPrelude } from "./prelude.js";

/** With this many cells, the oracle's values of `q` give every way in which two arrays can overlap, and one in which they do not. */
const CELLS = 3;

/** Generates a function over two arrays that may overlap. */
export function draftContract(random: Random): Draft {
  const isSeparated = random.chance(0.4);
  const cell = (counter: string): string =>
    `${random.pick(["u", "v"])}[${random.pick([counter, `${CELLS - 1} - ${counter}`, "0", "2"])}]`;
  const statement = (counter: string): string =>
    random.pick([
      () =>
        `${cell(counter)} ${random.pick(["=", "+="])} ${random.pick([cell(counter), "a", counter, "p"])} + ${random.between(0, 2)};`,
      () => `a += ${cell(counter)};`,
      () => `if (${cell(counter)} ${random.pick(["==", "<"])} ${cell(counter)}) a++;`,
      () => `put(&${cell(counter)}, a + 1);`,
    ])();
  const steps = Array.from({ length: random.between(1, 2) }, () => statement("i"));
  const statements = `int a = 0; ${statement("1")} for (int i = 0; i < ${CELLS}; i++) { ${steps.join(" ")} }`;
  const [u, v] = ["u", "v"].map((name) => `${name} + (0 .. ${CELLS - 1})`);
  const requires = [
    `-3 <= p <= 4 && \\valid(${u}) && \\valid(${v})`,
    `\\forall integer k; 0 <= k < ${CELLS} ==> u[k] == p && v[k] == p`,
    ...(isSeparated ? [`\\separated(${u}, ${v})`] : []),
  ];
  const memory = `int cells[16], *u = cells + 4, *v = u + ${isSeparated ? 4 : "q"}; for (int j = 0; j < 16; j++) cells[j] = p;`;
  const isAboutCells = random.chance(0.5);
  const observed = isAboutCells ? `${random.pick(["u", "v"])}[k]` : "a";
  const taskOf = (seen: Observation): Task | undefined => {
    if (seen.fails) return undefined;
    const { condition, holds } = claimAbout(random, isAboutCells ? observed : "\\result", seen);
    const promise = isAboutCells ? `\\forall integer k; 0 <= k < ${CELLS} ==> ${condition}` : condition;
    const text = `/*@ ${requires.map((formula) => `requires ${formula};`).join("\n    ")}
    assigns u[0 .. ${CELLS - 1}], v[0 .. ${CELLS - 1}];
    ensures ${promise}; */
int subject(int *u, int *v, int p) {
  ${statements}
  return a;
}
`;
    return { text: withPrelude(text), isSafe: holds };
  };
  return { program: { body: `${memory}\n  ${statements}`, observed, cells: isAboutCells ? CELLS : undefined }, taskOf };
}
