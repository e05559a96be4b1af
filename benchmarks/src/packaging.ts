// Checks that each package works alone, and that the command installs from a tarball and from git.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { inParallel, inTemporary, ROOT, run } from "./common.js";

interface Manifest {
  readonly name: string;
  readonly dependencies?: Record<string, string>;
  readonly packageManager: string;
}

const manifestOf = (folder: string): Manifest => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
const INSTALL = ["install", "--no-audit", "--no-fund", "--prefer-offline"];

async function must(cwd: string, program: string, ...args: string[]): Promise<string> {
  const { status, stdout, stderr } = await run(program, args, { cwd, timeout: 600_000 });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed in ${cwd}:\n${stdout}${stderr}`);
  return stdout;
}

function emptyProject(parent: string, name: string): string {
  const folder = join(parent, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module", "private": true }');
  return folder;
}

/** The README's first example must pass `tsc` as TypeScript and, under Node, print what its `//=>` comments say. */
async function checkExample(source: string, project: string): Promise<void> {
  const example = /```js\n(.*?)```/s.exec(readFileSync(join(source, "README.md"), "utf8"))?.[1] ?? "";
  const expected = Array.from(example.matchAll(/\/\/=> (.*)/g), ([, line]) => `${line}\n`).join("");
  for (const extension of ["js", "ts"]) writeFileSync(join(project, `example.${extension}`), example);
  const printed = await must(project, process.execPath, "example.js");
  if (!expected || printed !== expected)
    throw new Error(`the example of ${source} printed\n${printed}and not\n${expected}`);
  await must(
    project,
    join(ROOT, "node_modules/.bin/tsc"),
    "--strict",
    "--noEmit",
    "--module",
    "nodenext",
    "--target",
    "es2023",
    "example.ts",
  );
}

async function checkCommand(project: string): Promise<void> {
  const command = join(project, "node_modules/.bin/dtinv");
  copyFileSync(join(ROOT, "examples/nested.c"), join(project, "nested.c"));
  if (!(await must(project, command, "nested.c")).startsWith("safe"))
    throw new Error("the installed command did not prove nested.c");
  const server = spawn(command, ["serve", "--port", "0"], { cwd: project });
  try {
    const [url] = /http\S+/.exec(`${await once(server.stdout, "data", { signal: AbortSignal.timeout(30_000) })}`) ?? [];
    const page = await (await fetch(`${url}`)).text();
    for (const path of [/assets\/[\w-]+\.js/.exec(page)?.[0], "z3/z3-built.js", "z3/z3-built.wasm"]) {
      const { ok, headers } = await fetch(`${url}${path}`, { method: "HEAD" });
      if (!ok || headers.get("Cross-Origin-Embedder-Policy") !== "require-corp")
        throw new Error(`the installed command does not serve ${path}`);
    }
  } finally {
    server.kill();
  }
}

await inTemporary(async (scratch) => {
  const libraries = readdirSync(join(ROOT, "packages")).map((name) => join(ROOT, "packages", name));
  const cli = join(ROOT, "apps/cli");
  const tarball = (name: string): string => join(scratch, `${name.replace(/\W/g, "")}.tgz`);
  await inParallel([...libraries, cli], 2, async (folder) => {
    const out = tarball(manifestOf(folder).name);
    await must(folder, "npx", "--yes", manifestOf(ROOT).packageManager, "pack", "--out", out);
    await must(ROOT, join(ROOT, "node_modules/.bin/publint"), "run", out, "--strict");
  });
  await inParallel(libraries, 2, async (folder) => {
    const { name, dependencies = {} } = manifestOf(folder);
    const project = emptyProject(scratch, name.replace(/\W/g, ""));
    await must(
      project,
      "npm",
      ...INSTALL,
      ...[name, ...Object.keys(dependencies).filter((each) => each.startsWith("@dtinv/"))].map(tarball),
    );
    await checkExample(folder, project);
    console.log(`${name}: publint is clean, and its example runs under Node and passes tsc`);
  });
  for (const [how, what] of [
    ["a tarball", tarball("dtinv")],
    ["git", `git+${pathToFileURL(ROOT.replace(/[\\/]$/, ""))}`],
  ]) {
    const project = emptyProject(scratch, how);
    await must(project, "npm", ...INSTALL, what);
    await checkCommand(project);
    console.log(`dtinv from ${how}: proves a C file and serves the web app`);
  }
});
