import { expect, it } from "vitest";
import { runC } from "./run.js";

it("gives what main, or the chosen function, returns", () => {
  const text = "int base = 40; long other(void) { return -base; } int main(void) { return base + 2; }";
  expect(runC(text)).toEqual({ ending: "finished", result: 42n });
  expect(runC(text, { entry: "other" })).toEqual({ ending: "finished", result: -40n });
  expect(() => runC(text, { entry: "absent" })).toThrow("the file does not define absent");
});

it("names the assertion that fails", () => {
  const run = runC("int main(void) {\n  int x = 1;\n  assert(x == 2);\n}");
  expect(run).toMatchObject({ ending: "failed", assertion: "assert(x == 2)", position: { line: 3 } });
});

it("counts a run-time error as a failure only if it is checked", () => {
  const text = "int main(void) { int zero = 0; return 1 / zero; }";
  expect(runC(text).ending).toBe("undefined");
  expect(runC(text, { checks: ["division"] }).ending).toBe("failed");
});

it("gives up a run that does not end", () => {
  expect(runC("int main(void) { for (;;); }", { steps: 100 }).ending).toBe("exhausted");
});

it("says when a run rests on an approximation", () => {
  expect(runC("int main(void) { int x; return (long)&x > 4096; }").leansOn).toBeDefined();
});
