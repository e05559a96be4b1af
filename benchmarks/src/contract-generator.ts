import type { Random } from "@dtinv/core";
import type { Generated } from "./generator.js";

/** With this many cells, the oracle's values of `q` give every way in which two arrays can overlap, and one in which they do not. */
const CELLS = 3;

/** Generates a function over two arrays that may overlap. */
export function generateWithContract(random: Random): Generated {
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
  const observation = random.chance(0.5)
    ? { observed: "a" }
    : { observed: `${random.pick(["u", "v"])}[k]`, cells: CELLS };
  return { body: `${memory}\n  ${statements}`, ...observation, contract: { requires, statements } };
}

/** A function that generated programs call, with its contract. */
export const PUT = `/*@ requires \\valid(place); assigns *place; ensures *place == value; */
static void put(int *place, int value) { *place = value; }`;

/** The file that states a condition about the observed value as the function's `ensures`. */
export function contractText({ contract, cells }: Generated, condition: string): string {
  const promise = cells
    ? `\\forall integer k; 0 <= k < ${cells} ==> ${condition}`
    : condition.replace(/\ba\b/, "\\result");
  return `${PUT}
/*@ ${contract?.requires.map((formula) => `requires ${formula};`).join("\n    ")}
    assigns u[0 .. ${CELLS - 1}], v[0 .. ${CELLS - 1}];
    ensures ${promise}; */
int subject(int *u, int *v, int p) {
  ${contract?.statements}
  return a;
}
`;
}
