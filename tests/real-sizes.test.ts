// Run-time checks on code of the kinds and sizes that real projects have.
import { CHECKS } from "@dtinv/core";
import { verify } from "@dtinv/pipeline";
import { expect, it } from "vitest";

const HEADERS = "#include <assert.h>\n#include <stdlib.h>\nunsigned short nondet_ushort(void);\n";
const verdictOf = async (source, checks = CHECKS) =>
  (await verify(HEADERS + source, { language: "c", checks, timeout: 60 })).report.verdict;

const text = (name, last) =>
  `int ${name}_size = nondet_ushort(); char *${name} = malloc(${name}_size + 1); if (!${name}) return 0; ${name}[${name}_size] = ${last};`;

it.each([
  ["0", "safe"],
  ["1", "unsafe"],
])("two strings that end in %s are walked side by side: %s", async (last, verdict) => {
  const walk = "while (*left && *left == *right) left++, right++;";
  expect(await verdictOf(`int main() { ${text("left", last)} ${text("right", last)} ${walk} }`)).toBe(verdict);
});

it("proves a contract over 256 cells", async () => {
  const source = `/*@ requires \\valid(row + (0 .. 255)) && \\forall integer k; 0 <= k < 256 ==> row[k] < 100;
    ensures \\forall integer k; 0 <= k < 256 ==> row[k] <= 100; */
void raise_all(int *row) { for (int i = 0; i < 256; i++) row[i]++; }`;
  expect(await verdictOf(source)).toBe("safe");
});

it("knows that a character of main's arguments is the same at each read", async () => {
  const source = "int main(int count, char **words) { if (count > 1 && words[1][0] == 'x') assert(*words[1] > 0); }";
  expect(await verdictOf(source, [])).toBe("safe");
});

it.each([
  ["if (count > 1) for (char *at = words[1]; *at; at++);", "safe"],
  ["return words[count] != 0;", "safe"],
  ["if (count > 0) return *words[1];", "unknown"],
  ["if (count > 1) return words[1][1];", "unknown"],
  ["return words[count + 1L] != 0;", "unknown"],
])("checks main's arguments in %s", async (body, verdict) => {
  const source = `int main(int count, char **words) { ${body} return 0; }`;
  const { report } = await verify(source, {
    language: "c",
    checks: CHECKS,
    crossCheck: false,
    timeout: verdict === "safe" ? 60 : 2,
  });
  expect(report.verdict).toMatch(verdict === "safe" ? /^safe$/ : /^(unknown|unsafe)$/);
});
