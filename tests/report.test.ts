// The command on a folder, and on the functions of one file at once.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { COMMAND, dtinv, inTemporary, run } from "../benchmarks/src/common.js";
import { lacks } from "./tools.js";

const doubling = (name, factor = 2) => `/*@ requires 0 <= n <= 1000; ensures \\result == ${factor} * n; */
int ${name}(int n) { int s = 0; for (int i = 0; i < n; i++) s += 2; return s; }\n`;
const STUCK = 'export default { name: "stuck", learn() { for (;;); } };';

function withFiles(files, work) {
  return inTemporary((cwd) => {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    return work(cwd);
  });
}

it("gives each function of a folder a line, and sums them up", () => {
  const files = {
    "a.c": doubling("twice") + doubling("thrice", 3),
    "b.c": `${doubling("other")}int lookup(int) __attribute__((pure));\n/*@ ensures \\result >= 0; */ int find(int k) { return lookup(k); }`,
    "c.c": `${doubling("fine")}/*@ ensures \\true; */ void odd(void) { pthread_create(0, 0, 0, 0); }`,
  };
  return withFiles(files, async (cwd) => {
    const { stdout, stderr, status } = await dtinv([".", "--timeout", "10"], { cwd });
    expect(status).toBe(3);
    expect(stdout).toMatch(/ {2}twice: safe\n {2}thrice: unsafe, fails at line 3: .*3 \* n/);
    expect(stdout).toMatch(
      /find: unknown, .*\n {4}open at line 4: .*\\result >= 0.*\n {4}Give a body, .* for "lookup"/,
    );
    expect(stdout).toMatch(/fine: safe\n {2}odd: error, /);
    expect(stderr.split("\n\n").at(-1).split("\n")).toEqual([
      "error    c.c: odd",
      "unknown  b.c: find, 1 open",
      "unsafe   a.c: thrice, at line 3",
      "For all that is known of one, run its file with --entry FUNCTION.",
      "6 functions: 3 safe, 1 unsafe, 1 unknown, 1 error",
      "3 files: 1 unsafe, 1 unknown, 1 error",
      "",
    ]);
  });
});

it("has the same results for a file's functions with one worker and with three", () => {
  const text = Array.from({ length: 40 }, (_, i) => doubling(`f${i}`, i === 37 ? 3 : 2)).join("");
  return withFiles({ "a.c": text }, async (cwd) => {
    const reportWith = async (jobs) => {
      const { stats, ...report } = JSON.parse((await dtinv(["a.c", "--json", "--jobs", jobs], { cwd })).stdout);
      return report;
    };
    const alone = await reportWith("1");
    expect(alone.functions.map(({ verdict }) => verdict).filter((each) => each !== "safe")).toEqual(["unsafe"]);
    expect(await reportWith("3")).toEqual(alone);
  });
});

it("lets a second worker take the functions behind one that hangs", () => {
  const plain = (name) => `/*@ ensures \\result == 1; */ int ${name}(void) { return 1; }\n`;
  return withFiles({ "a.c": doubling("first") + plain("second") + plain("third"), "stuck.mjs": STUCK }, async (cwd) => {
    const flags = ["--json", "--jobs", "2", "--timeout", "12", "--learner", "./stuck.mjs"];
    const { verdict, functions } = JSON.parse((await dtinv(["a.c", ...flags], { cwd })).stdout);
    expect([verdict, ...functions.map((each) => each.verdict)]).toEqual(["unknown", "unknown", "safe", "safe"]);
  });
});

it.skipIf(lacks("python3"))("shows progress on a terminal, and nowhere else", () =>
  withFiles({ "a.c": doubling("first"), "stuck.mjs": STUCK }, async (cwd) => {
    const args = [COMMAND, "a.c", "--timeout", "4", "--learner", "./stuck.mjs"];
    const onTerminal = ["-c", "import pty, sys; pty.spawn(sys.argv[1:])", process.execPath, ...args];
    expect((await run("python3", onTerminal, { cwd })).stdout).toMatch(/a\.c: [\d.]+ s, function 1 of 1 \(first\)/);
    expect((await run(process.execPath, args, { cwd })).stderr).toBe("");
  }),
);
