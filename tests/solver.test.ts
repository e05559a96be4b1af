import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { COMMAND, dtinv, reports } from "../benchmarks/src/common.js";
import { lacks } from "./tools.js";

const folder = mkdtempSync(join(tmpdir(), "dtinv solver's "));
afterAll(() => rmSync(folder, { recursive: true }));
function script(name, body) {
  writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return join(folder, name);
}
const FIGURE = "examples/figure1.spl";
const SAFE = ["phases.c", "division.c", "maximum.c", "ring.c", "gcd.c", "find.c"].map((name) => `examples/${name}`);

/** A process that has ended but that nothing has waited for yet counts as gone. */
function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

describe.each(["z3", "cvc5"])("--solver %s", (solver) => {
  it.skipIf(lacks(solver))("gives the verdicts of the bundled solver", async () => {
    const found = await reports([...SAFE, "examples/bug.c"], ["--solver", solver]);
    expect(found.map(({ verdict }) => verdict)).toEqual([...SAFE.map(() => "safe"), "unsafe"]);
  });

  it.skipIf(lacks(solver))("takes arrays that are filled with a variable, or with different values", async () => {
    const filled = (claim) => `#include <string.h>
      int main(void) { unsigned char pad[40], v = unknown() & 15; memset(pad, v, sizeof pad);
        for (int at = 0; at < 40; at++) assert(${claim}); }`;
    const constant = (value) => `((as const (Array Int Int)) ${value})`;
    const linked = `(declare-fun p ((Array Int Int) Int) Bool)
      (assert (forall ((i Int)) (p (store ${constant(1)} i 2) i)))
      (assert (forall ((a (Array Int Int)) (i Int)) (=> (and (p a i) (> i 5)) (p a (- i 1)))))
      (assert (forall ((a (Array Int Int)) (i Int)) (=> (and (p a i) (= a (store ${constant(3)} i 2))) false)))
      (check-sat)`;
    const inputs = { "safe.c": filled("pad[at] == v"), "unsafe.c": filled("pad[at] != 6"), "linked.smt2": linked };
    const paths = Object.entries(inputs).map(([name, text]) => {
      writeFileSync(join(folder, name), text);
      return join(folder, name);
    });
    const found = await reports(paths, ["--solver", solver]);
    expect(found.map(({ verdict }) => verdict)).toEqual(["safe", "unsafe", "safe"]);
  });

  it.skipIf(lacks(solver))("is known under any name, and can serve the certifier alone", async () => {
    const log = join(folder, `${solver}.log`);
    const wrapper = script(
      `wrapper-${solver.length}`,
      `if [ "$1" = ${solver === "z3" ? "-in" : "--lang=smt2"} ]; then tee "${log}" | ${solver} "$@"; fi`,
    );
    const [report] = await reports([FIGURE], ["--certifier", wrapper]);
    expect(report.verdict).toBe("safe");
    await expect.poll(() => readFileSync(log, "utf8").match(/\(check-sat/g)?.length).toBe(report.certificate.clauses);
  });
});

describe("a solver", () => {
  it("that is missing is an error, whichever way it is named", async () => {
    const byFlag = await dtinv([FIGURE, "--solver", "no-such-solver"]);
    expect([byFlag.status, byFlag.stderr]).toEqual([
      2,
      expect.stringContaining('"no-such-solver" of --solver is not installed'),
    ]);
    const env = { ...process.env, DTINV_SOLVER: "./nothing" };
    expect((await dtinv([FIGURE], { env })).stderr).toContain("DTINV_SOLVER");
    expect((await dtinv([FIGURE, "--solver", "bundled"], { env })).status).toBe(0);
  });

  const answering = (text) =>
    `read -r line; echo '(:name "Z3")'; echo dtinv-done; while read -r line; do echo '${text}'; echo dtinv-done; done`;
  it.each([
    ["dies", "exit 9", "the solver ended (status 9)"],
    ["hangs", "exec sleep 100", "the time limit was reached"],
    ["floods", "exec yes unsat", "far more than any answer"],
    ["is none", "while read -r line; do echo unsat; echo dtinv-done; done", "does not answer as Z3 or cvc5"],
    ["prints nonsense", answering("unsatisfactory"), "gave no answer"],
    ["reports an error", answering('(error "out of memory")'), "the solver failed"],
  ])("that %s gives unknown", async (name, body, reason) => {
    const [report] = await reports(
      [FIGURE],
      ["--solver", script(name, body), "--timeout", name === "hangs" ? "2" : "30"],
    );
    expect(report).toMatchObject({ verdict: "unknown", reason: expect.stringContaining(reason) });
  });

  it.skipIf(!existsSync("/proc")).each(["SIGINT", "SIGKILL"])(
    "and its own children end when dtinv gets %s",
    async (signal) => {
      const pids = join(folder, `${signal}.pids`);
      const stubborn = script(signal, `trap '' INT TERM HUP; sleep 100 & echo $$ $! >> "${pids}"; wait`);
      const child = spawn(process.execPath, [COMMAND, FIGURE, "--solver", stubborn]);
      const started = () => (existsSync(pids) ? readFileSync(pids, "utf8").trim().split(/\s+/) : []);
      await expect.poll(() => started().filter(isRunning).length, { timeout: 20_000 }).toBe(4);
      child.kill(signal);
      await once(child, "exit");
      await expect.poll(() => started().filter(isRunning), { timeout: 20_000 }).toEqual([]);
    },
  );
});
