import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  appendFileSync,
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { COMMAND, dtinv, reports, run } from "../benchmarks/src/common.js";
import { lacks } from "./tools.js";

const folder = mkdtempSync(join(tmpdir(), "dtinv test's "));
afterAll(() => rmSync(folder, { recursive: true }));
function file(name, contents) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}
const FIGURE = "examples/figure1.spl";
const hanging = file("hang.mjs", 'export default { learn() { console.log("noise"); for (;;); } };');

describe("dtinv FILE", () => {
  it("says in words that a loop needs no invariant, and keeps the formula in the JSON", async () => {
    const path = file("idle.c", "int main(void) {\n  while (unknown()) {}\n  int one = 1;\n  assert(one > 0);\n}");
    expect((await dtinv([path])).stdout).toContain("\n  loop at line 2: no invariant is needed\n");
    expect((await reports([path], []))[0].invariants[0].text).toBe("1");
  });

  it.each([
    [[FIGURE], 0, /^safe .*\n {2}loop at line 4: x \+ y != 0\n$/],
    [["examples/bug.c"], 1, /^unsafe .*\n {2}fails at line 13: assert\(balance >= 0\)\n {2}inputs:/],
    [["examples/bug.c", FIGURE, "missing.c"], 2, /^unsafe [\s\S]*\nsafe /],
    [[FIGURE, "--timeout", "soon"], 2, /^$/],
    [[FIGURE, "--learner", "oracle"], 2, /^$/],
    [
      [FIGURE, "--learner", "ice-tree,./examples/plugins/box-learner.js", "--json"],
      0,
      /"learners":\["ice-tree","box"\]/,
    ],
    [["check", FIGURE, "--invariant", "x + y > 0"], 3, /initiation .*: fails at line 4\n {4}to line 4: x = 0, y = -/],
    [["examples/clauses.smt2", "--emit", "model"], 0, /^sat\n\(define-fun queue /],
    [["--help"], 0, /Examples:/],
  ])("%j exits with %i", async (args, status, output) => {
    expect(await dtinv(args)).toMatchObject({ status, stdout: expect.stringMatching(output) });
  });

  it("shows an error with its line and a caret", async () => {
    const path = file("operand.c", "int main() {\n\tint p; p = 1 +;\n}\n");
    expect((await dtinv([path])).stderr).toBe(
      `${path}:2:16: error: expected an expression, but found ";"\n  \tint p; p = 1 +;\n  \t              ^\n`,
    );
  });

  it("reads standard input, and a folder, in which a bad file costs only itself", async () => {
    expect((await dtinv(["-", "--language", "spl"], { input: "assert 1 > 2;" })).status).toBe(1);
    file("batch/inner/limit.h", "#define LIMIT 3");
    for (const [name, text] of Object.entries({
      "a.c": "",
      "b.C": "\0\0\x01",
      "inner/c.c": '#include "limit.h"\nint main() { assert(LIMIT == 3); }',
    }))
      file(`batch/${name}`, text);
    expect((await reports([join(folder, "batch")], [])).map(({ verdict, reason }) => reason ?? verdict)).toEqual([
      "the file is empty",
      "the file is binary, not text",
      "safe",
    ]);
  });

  it("writes nothing where a format cannot express the result, and never over its input", async () => {
    const [path, output] = [file("kept.spl", "assert true;"), join(folder, "out.c")];
    expect(await dtinv([path, "--emit", "acsl", "-o", output])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("for C input only"),
    });
    expect((await dtinv([path, "--emit", "horn", "-o", path])).status).toBe(2);
    expect([existsSync(output), readFileSync(path, "utf8")]).toEqual([false, "assert true;"]);
  });

  it("ends a plug-in that hangs, and goes on with the batch", async () => {
    const [first, second] = await reports(
      [FIGURE, "examples/bug.c"],
      ["--learner", hanging, "--timeout", "4", "--jobs", "1"],
    );
    expect([first.verdict, second.verdict]).toEqual(["unknown", "unsafe"]);
    expect(first.reason).toBe(`the assertion at 12:1 is open: the time limit was reached in the learner ${hanging}`);
  });

  it("answers unknown when the heap runs out, and goes on", async () => {
    const greedy = file(
      "greedy.mjs",
      "export default { learn() { for (const kept = []; ; ) kept.push(new Array(1e5).fill(1.5)); } };",
    );
    const { stdout } = await run(process.execPath, [
      "--max-old-space-size=200",
      COMMAND,
      FIGURE,
      "examples/bug.c",
      "--json",
      "--learner",
      greedy,
      "--jobs",
      "1",
    ]);
    const results = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(results.map(({ verdict, reason }) => reason ?? verdict)).toEqual([
      expect.stringContaining("the memory ran out"),
      "unsafe",
    ]);
  });

  it("stops on Ctrl-C, and is quiet when its pipe closes", async () => {
    const child = spawn(process.execPath, [COMMAND, "examples/bug.c", FIGURE, "--learner", hanging]);
    await once(child.stdout, "data");
    child.kill("SIGINT");
    expect((await once(child, "exit"))[0]).toBe(130);
    expect((await run("sh", ["-c", '"$0" "$1" benchmarks/table1 | head -c 1', process.execPath, COMMAND])).stderr).toBe(
      "",
    );
  });
});

describe("dtinv bench", () => {
  const suite = dirname(file("suite/tasks.tsv", "file\texpected\ngood.spl\tsafe\n<b>&.spl\tsafe\nbad.spl\tunsafe\n"));
  for (const [name, text] of Object.entries({ good: "assert true;", "<b>&": "assert false;", bad: "assert false;" }))
    file(`suite/${name}.spl`, text);
  const rowsOf = (path) =>
    readFileSync(path, "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));

  it("resumes after a torn line with nothing lost or counted twice, and reports the wrong verdict", async () => {
    const results = join(folder, "results.jsonl");
    const args = ["bench", suite, "-o", results, "--config", "a_b=--learner cart", "--seeds", "0,1"];
    await dtinv([...args, "--shard", "1/2"]);
    expect(rowsOf(results)).toHaveLength(4);
    appendFileSync(results, '{"schemaVersion":1,"sui');
    expect(await dtinv(args)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("WRONG: a_b (seed 1) calls suite/<b>&.spl unsafe"),
    });
    expect(
      rowsOf(results)
        .map(({ outcome }) => outcome)
        .sort()
        .join(),
    ).toBe("solved,solved,solved,solved,wrong,wrong");
    const report = async (format) => (await dtinv(["report", results, "--format", format])).stdout;
    expect(await report("csv")).toContain("suite,a_b,6,4,2,0,0,");
    expect(await report("latex")).toContain("a\\_b & 6 & 4 & \\textbf{2!}");
    expect(await report("html")).toMatch(/class="wrong">Wrong: .*&#60;b&#62;&#38;[\s\S]*<polyline/);
    expect((await dtinv([...args, "--timeout", "5"])).stderr).toContain("another time limit");
  });

  it("gives the median of atoms over all proved predicates", async () => {
    const row = (task, outcome, atomsPerPredicate) =>
      JSON.stringify({
        schemaVersion: 1,
        suite: "s",
        task,
        config: "c",
        outcome,
        seconds: 1,
        timeout: 9,
        stats: { atomsPerPredicate },
      });
    const rows = [row("a", "solved", [1, 9, 4]), row("b", "solved", [7]), row("c", "wrong", [50])];
    const { stdout } = await dtinv(["report", file("atoms.jsonl", `${rows.join("\n")}\n`), "--format", "csv"]);
    expect(stdout).toMatch(/median atoms\n.*,5\.5\n/);
  });

  it.skipIf(lacks("z3"))("reads SV-COMP task files, runs a peer, and holds a memory limit", async () => {
    file("sv/p.c", "int main() { unsigned long x = -1; assert(x == 4294967295u); }");
    const sv = dirname(
      file(
        "sv/p.yml",
        "input_files: p.c\nproperties:\n  - property_file: ../unreach-call.prp\n    expected_verdict: true\noptions:\n  data_model: ILP32\n",
      ),
    );
    const outcomes = async (name, ...flags) => {
      await dtinv(["bench", sv, "-o", join(folder, name), ...flags]);
      return rowsOf(join(folder, name))
        .map(({ config, outcome }) => `${config} ${outcome}`)
        .sort();
    };
    expect(await outcomes("peers.jsonl", "--peers")).toEqual(["default solved", "z3 solved"]);
    expect(await outcomes("small.jsonl", "--memory", "20")).toEqual(["default memout"]);
  });

  it("takes input_files as a pattern, and verifies the task's property", async () => {
    file("glob/only (1).c", "#include <assert.h>\nint main() { int n = unknown(); assert(n); if (!n) reach_error(); }");
    file("glob/goal.prp", "CHECK( init(main()), LTL(G ! call(reach_error())) )");
    const task = file(
      "glob/t.yml",
      "input_files: 'on*(1).c'\nproperties:\n  - property_file: goal.prp\n    expected_verdict: true\n",
    );
    await dtinv(["bench", dirname(task), "-o", join(folder, "glob.jsonl")]);
    expect(rowsOf(join(folder, "glob.jsonl"))).toMatchObject([{ verdict: "safe", outcome: "solved" }]);
  });

  it.each([
    ["says nothing and runs the job", 'for last; do :; done; SLURM_ARRAY_TASK_ID=1 sh "$last" >/dev/null 2>&1', 0],
    ["says nothing and fails", "exit 1", 2],
  ])("knows what it means when sbatch %s", async (name, script, status) => {
    chmodSync(file(`${name}/sbatch`, `#!/bin/sh\n${script}\n`), 0o755);
    const env = { ...process.env, PATH: `${join(folder, name)}:${process.env.PATH}` };
    const flags = ["--slurm", "--shards=1", "--sbatch=--quiet", "-o", join(folder, `${name}.jsonl`)];
    expect((await dtinv(["bench", "examples/plugins", ...flags], { env })).status).toBe(status);
    expect(readFileSync(join(folder, `${name}.jsonl`), "utf8").includes('"solved"')).toBe(status === 0);
  });
});

describe("the tutorial", () => {
  const blocks = readFileSync("docs/extending.md", "utf8").matchAll(/^\$ (.*)\n((?:[^$`].*\n)*)/gm);
  const withoutTimes = (text) => text.replace(/ +\(\d+\.\d+ s\)/g, "");
  it.each(Array.from(blocks, ([, command, output]) => [command, output]))("%s", async (command, output) => {
    const { stdout } = await run("sh", ["-c", `dtinv() { "$NODE" "$DTINV" "$@"; }; ${command}`], {
      env: { ...process.env, NODE: process.execPath, DTINV: COMMAND },
    });
    expect(withoutTimes(stdout)).toBe(withoutTimes(output));
  });
});
