import { expect, it } from "vitest";
import { learnFormula, parseCsv, read, sampleStates, toCsv } from "./index.js";

it.each([
  ["an exponent and a column of notes", "x,y,label,note\n1E+00,2,good,checked\n-3,4,bad,\n"],
  ["plain", "x,y,label\n1,2,good\n-3,4,bad\n"],
  ["semicolons, CRLF and blank rows", "x;y;Label\r\n\r\n1;2;TRUE\r\n;;\r\n-3;4,0;FALSE\r\n"],
  ["a title, and the label first", 'My states\nlabel\tx\ty\n1\t"1"\t 2\n0\t-3\t4'],
])("reads a table: %s", (_, text) => {
  expect(parseCsv(text)).toMatchObject([
    { variables: [{ name: "x" }, { name: "y" }], good: [[1n, 2n]], bad: [[-3n, 4n]] },
  ]);
});

it.each([
  ["x,label\n1,good\n\n2,good\n1,bad", "the state (1) is labelled good in row 2 and bad in row 5"],
  ["x;label\n1.000;good", 'row 2, column 1: "1.000" is not a plain integer'],
  ["x,label\n1,maybe", 'row 2, column 2: the label "maybe"'],
  ["dtinv_version,x,label\n2,1,good", "version 2 is newer"],
])("refuses %j", (text, message) => expect(() => parseCsv(text)).toThrow(message));

it("learns Figure 1's invariant from its own sample", async () => {
  const problem = read(
    "var x, y: Int; assume x == 0 && y != 0; while (y != 0) { if (y < 0) { x--; y++; } else { x++; y--; } } assert x != 0;",
  );
  const [table] = parseCsv(toCsv(problem.system, (await sampleStates(problem, { preset: "paper" })).points));
  expect((await learnFormula(table)).text).toBe("x + y != 0");
});

it("keeps loops apart, and names that clash with its own columns", async () => {
  const problem = read(
    "int main() { int label = 0; while (label < 2) label++; for (int k = 0; k < 1; k++); assert(label == 2); }",
  );
  const tables = parseCsv(toCsv(problem.system, (await sampleStates(problem)).points));
  expect(tables.map(({ variables, good }) => [variables.map(({ name }) => name), good.length])).toEqual([
    [["label_1"], 3],
    [["label_1", "k"], 2],
  ]);
});
