// The command ships as bundles: they start faster than a tree of modules, and install without the workspace.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
const shared = {
  bundle: true,
  platform: "node",
  format: "esm",
  target: "node20",
  outdir: "dist",
  mainFields: ["module", "main"],
  define: { VERSION: JSON.stringify(JSON.parse(readFileSync("package.json", "utf8")).version) },
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
};
await build({ ...shared, entryPoints: { main: "src/main.ts" }, splitting: true });
await build({ ...shared, entryPoints: { worker: "src/worker/main.ts" } });
// `dtinv serve` takes Z3's files from the installed z3-solver, so they are not packed twice.
cpSync("../web/dist", "dist/web", { recursive: true, filter: (path) => !/[\\/]z3$/.test(path) });
// The web worker is a classic script, unlike the rest of this package.
writeFileSync("dist/web/worker/package.json", '{ "type": "commonjs" }\n');
