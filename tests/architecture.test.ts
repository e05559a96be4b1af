import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";

const packages = readdirSync("packages");
const importsOf = (name) =>
  readdirSync(`packages/${name}/src`, { recursive: true })
    .filter((file) => file.endsWith(".ts") && !file.endsWith(".test.ts"))
    .flatMap((file) =>
      Array.from(
        readFileSync(`packages/${name}/src/${file}`, "utf8").matchAll(/(?:from|import)\s*\(?"([^"]+)"/g),
        ([, path]) => ({ file, path }),
      ),
    );

it.each(packages.filter((name) => name !== "pipeline"))("%s uses no package of ours but core", (name) => {
  const { dependencies = {} } = JSON.parse(readFileSync(`packages/${name}/package.json`, "utf8"));
  const leavesPackage = ({ file, path }) => path.split("../").length > file.split("/").length;
  expect(
    [...Object.keys(dependencies), ...importsOf(name).map(({ path }) => path)].filter((path) =>
      /^@dtinv\/(?!core$)/.test(path),
    ),
  ).toEqual([]);
  expect(importsOf(name).filter(leavesPackage)).toEqual([]);
});

it.each(packages)("%s imports nothing that a browser lacks", (name) => {
  expect(importsOf(name).filter(({ path }) => path.startsWith("node:"))).toEqual([]);
});

it("each changeset names only packages that exist", () => {
  const folders = ["apps/cli", ...packages.map((name) => `packages/${name}`)];
  const names = folders.map((folder) => JSON.parse(readFileSync(`${folder}/package.json`, "utf8")).name);
  const changesets = readdirSync(".changeset").map((file) => readFileSync(`.changeset/${file}`, "utf8"));
  const named = Array.from(changesets.join("\n").matchAll(/^"(.*)": (?:major|minor|patch)$/gm), ([, name]) => name);
  expect(named.filter((name) => !names.includes(name))).toEqual([]);
});

it("the manual counts the lines that a verdict rests on", () => {
  const [section] = /## What a verdict rests on[\s\S]*?\n## /.exec(readFileSync("docs/architecture.md", "utf8"));
  const sources = (path) =>
    path.endsWith(".ts") ? [path] : readdirSync(path, { recursive: true }).map((file) => `${path}/${file}`);
  const rows = Array.from(section.matchAll(/^\|(.*packages.*)\| *([\d,]+) *\|$/gm));
  expect(rows.length).toBeGreaterThan(4);
  for (const [, cells, stated] of rows) {
    const files = Array.from(cells.matchAll(/\(\.\.\/([^)]*)\)/g), ([, path]) => sources(path)).flat();
    const code = files.filter((file) => /(?<!\.test)\.ts$/.test(file)).map((file) => readFileSync(file, "utf8"));
    const lines = code.join("").split("\n").length;
    expect(Math.abs(Number(stated.replace(",", "")) / lines - 1), `${lines} lines in ${cells}`).toBeLessThan(0.1);
  }
});
