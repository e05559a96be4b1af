import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { fromFragment, toPin, toSession } from "../apps/web/src/session.js";
import { dtinv, inTemporary, reports, run } from "../benchmarks/src/common.js";

/** Every key of a value, at any depth, with the type of what it holds. Variables' names are data, and no keys. */
function shapeOf(value, path = "") {
  if (Array.isArray(value)) return value.flatMap((item) => shapeOf(item, `${path}[]`));
  if (typeof value !== "object") return [`${path}: ${typeof value}`];
  if (/\.(values|arrays|arguments|results)$/.test(path))
    return [`${path}: object`, ...Object.values(value).flatMap((item) => shapeOf(item, `${path}.*`))];
  return Object.entries(value).flatMap(([key, item]) => shapeOf(item, `${path}.${key}`));
}

/** Does some work in a project that has the built packages installed. */
function inProject(work) {
  return inTemporary((project) => {
    mkdirSync(join(project, "node_modules/@dtinv"), { recursive: true });
    for (const name of readdirSync("packages"))
      symlinkSync(resolve("packages", name), join(project, "node_modules/@dtinv", name));
    return work(project);
  });
}

/** Today's help for each command, which all releases are compared with. */
const helps = new Map();

it("takes variables' names for data, and what they hold for part of the shape", () => {
  const shapeWith = (name, array) =>
    shapeOf({
      values: { [name]: "1" },
      arguments: { [name]: "1" },
      results: { [name]: "1" },
      arrays: { [name]: array },
    });
  expect(shapeWith("a", { omitted: 0 })).toEqual(shapeWith("values", { omitted: 1 }));
  expect(shapeWith("a", { omitted: 0 })).not.toEqual(shapeWith("a", { skipped: 0 }));
});

describe.each(readdirSync("tests/released").filter((name) => !name.includes(".")))("the release %s", (commit) => {
  const path = (name) => `tests/released/${commit}/${name}`;
  const text = (name) => readFileSync(path(name), "utf8");
  const json = (name) => JSON.parse(text(name));

  it("keeps its exported values and types", () =>
    inProject(async (project) => {
      const lines = Object.entries(json("exports.json")).flatMap(([name, { values, types }]) => [
        `import * as of_${name.replace("-", "_")} from "@dtinv/${name}";`,
        ...values.split(" ").map((value) => `of_${name.replace("-", "_")}.${value};`),
        ...(types.match(/\w+/g) ?? []).map(
          (type) => `import type { ${type} as ${type}_${name.replace("-", "_")} } from "@dtinv/${name}";`,
        ),
      ]);
      writeFileSync(join(project, "uses.mts"), lines.join("\n"));
      const flags = ["--strict", "--noEmit", "--skipLibCheck", "--module", "nodenext", "--target", "es2023"];
      expect(await run(resolve("node_modules/.bin/tsc"), [...flags, "uses.mts"], { cwd: project })).toMatchObject({
        stdout: "",
        status: 0,
      });
    }));

  it.each(readdirSync(path("programs")))("still runs the program %s", (name) =>
    inProject(async (project) => {
      cpSync(path(`programs/${name}`), join(project, name));
      const expected = Array.from(text(`programs/${name}`).matchAll(/\/\/=> (.*)/g), ([, line]) => `${line}\n`).join(
        "",
      );
      expect(await run(process.execPath, [name], { cwd: project })).toMatchObject({ stdout: expected, status: 0 });
    }),
  );

  it.each(Object.entries(json("flags.json")))("keeps the flags of the command %j", async (command, flags) => {
    if (!helps.has(command)) helps.set(command, dtinv([command, "--help"].filter(Boolean)));
    const { stdout } = await helps.get(command);
    expect(stdout.split(/[\s,]+/)).toEqual(expect.arrayContaining(flags.split(" ")));
  });

  it.each(
    text("reports.jsonl")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  )("keeps the exit status and the JSON keys of $args", async ({ args, status, report }) => {
    const ran = await dtinv([...args, "--json"]);
    expect(ran.status).toBe(status);
    expect(shapeOf(JSON.parse(ran.stdout))).toEqual(expect.arrayContaining(shapeOf(report)));
  });

  it.each([
    ["examples/plugins/triple.spl", "--learner", "cart", "--features", path("plugins/ratio-features.js")],
    ["examples/plugins/triple.spl", "--learner", path("plugins/box-learner.js")],
    ["examples/figure1.spl", "--learner", path("plugins/learner.js")],
    ["examples/figure1.spl", "--sampler", path("plugins/sampler.js")],
  ])("still proves %s with %s %s", async (file, ...flags) => {
    expect(await reports([file], flags)).toMatchObject([{ verdict: "safe" }]);
  });

  it("opens its table of states and its bench results", async () => {
    const rows = text("states.csv").trim().split("\n").length - 1;
    const [{ good, bad }] = JSON.parse((await dtinv(["learn", path("states.csv"), "--json"])).stdout).formulas;
    expect(good + bad).toBe(rows);
    expect((await dtinv(["report", path("bench.jsonl"), "--format", "csv"])).stdout).toContain(
      "plugins,default,2,2,0,0,0,",
    );
  });

  it("opens its link, its saved session and its pin whole", () => {
    expect(fromFragment(text("link.txt").trim())).toMatchObject(json("session.json"));
    expect(toSession(json("session.json"))).toMatchObject(json("session.json"));
    expect(toPin(json("pin.json"))).toEqual(json("pin.json"));
  });
});
