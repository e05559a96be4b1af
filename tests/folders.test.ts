// Folders form no circle of imports, not even of types.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { describe, expect, it } from "vitest";

const WORKSPACES = [
  ...["packages", "apps"].flatMap((kind) => readdirSync(kind).map((name) => `${kind}/${name}`)),
  "benchmarks",
];

/** Each import of one of a workspace's files by another, as the two paths. */
function importsIn(workspace) {
  const files = readdirSync(`${workspace}/src`, { recursive: true }).map((file) => `${workspace}/src/${file}`);
  return files
    .filter((file) => /(?<!\.test)\.ts$/.test(file))
    .flatMap((file) =>
      Array.from(readFileSync(file, "utf8").matchAll(/(?:from|import)\s*\(?"(\.[^"]+)\.js"/g), ([, path]) => [
        file,
        posix.join(file, "..", `${path}.ts`),
      ]),
    );
}

/** The two entries of one folder that an import joins. A folder stands for all that is in it, and ends in a slash. */
function siblingsOf(paths) {
  const [from, to] = paths.map((path) => path.split(/(?<=\/)/));
  const depth = from.findIndex((part, index) => part !== to[index]);
  return [from, to].map((parts) => parts.slice(0, depth + 1).join(""));
}

/** For each folder that imports lead out of and back into, the imports of a shortest such circle. */
function circlesOf(imports) {
  const edges = imports.map((paths) => ({ text: paths.join(" imports "), ends: siblingsOf(paths) }));
  const folders = new Set(edges.map(({ ends }) => ends[0]).filter((entry) => entry.endsWith("/")));
  return [...folders].flatMap((folder) => {
    const ways = new Map([[folder, []]]);
    for (const [entry, way] of ways) {
      for (const { text, ends } of edges.filter(({ ends }) => ends[0] === entry)) {
        if (ends[1] === folder) return [[...way, text]];
        if (!ways.has(ends[1])) ways.set(ends[1], [...way, text]);
      }
    }
    return [];
  });
}

it.each(WORKSPACES)("the folders of %s form no circle", (workspace) => {
  expect(circlesOf(importsIn(workspace))).toEqual([]);
});

describe("a circle", () => {
  const count = (...imports) => circlesOf(imports.map((each) => each.split(" "))).length;

  it("may join different files of its folders, at any depth", () => {
    expect(count("a/one.ts b/deep/one.ts", "b/two.ts a/two.ts")).toBe(2);
  });

  it("may pass through the files beside a folder", () => {
    expect(count("main.ts a/one.ts", "a/two.ts shared.ts", "shared.ts main.ts")).toBe(1);
  });

  it("is not made by a folder that uses one file beside it and is used by another", () => {
    expect(count("main.ts a/one.ts", "a/one.ts shared.ts", "main.ts shared.ts")).toBe(0);
  });
});
