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
