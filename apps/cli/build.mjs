// The command ships as bundles with their compiled code: they start faster than a tree of modules, and install without the workspace.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
const shared = {
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20",
  outdir: "dist",
  mainFields: ["module", "main"],
  external: ["z3-solver"],
  define: {
    VERSION: JSON.stringify(JSON.parse(readFileSync("package.json", "utf8")).version),
    // Libraries use this only to make a `require`, which takes a path as well.
    "import.meta.url": "__filename",
  },
};
await build({ ...shared, entryPoints: { load: "src/load.ts" } });
writeFileSync("dist/thread.js", 'require("./load.js").loadBundle("worker");\n');

/** Without this, a bundle that writes no witness would hold the whole of `yaml` all the same. */
const pureYaml = {
  name: "pure-yaml",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^yaml$/ }, async ({ path, resolveDir, kind, pluginData }) =>
      pluginData
        ? undefined
        : { ...(await bundler.resolve(path, { resolveDir, kind, pluginData: true })), sideEffects: false },
    ),
};
const BUNDLES = { main: "src/main.ts", convert: "src/convert.ts", worker: "src/worker/main.ts" };
await build({
  ...shared,
  entryPoints: BUNDLES,
  plugins: [pureYaml],
  minifyWhitespace: true,
  lineLimit: 200,
  banner: { js: '(function (module, require, __filename, __dirname, loadBundle, importModule) { "use strict";' },
  footer: { js: "})" },
});
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
for (const name of Object.keys(BUNDLES)) {
  // `load.ts` reads a bundle as Latin-1, which is quickest. esbuild escapes other characters except in regular expressions.
  const source = readFileSync(`dist/${name}.js`, "utf8").replace(/[\u0080-\uffff]/g, escaped);
  writeFileSync(`dist/${name}.js`, source);
  // Every function is compiled now. The flag has to be as usual again before the code is saved.
  setFlagsFromString("--no-lazy");
  const script = new Script(source, { filename: `dtinv/dist/${name}.js` });
  setFlagsFromString("--lazy");
  writeFileSync(`dist/${name}.js.cache`, script.createCachedData());
}
// `dtinv serve` takes Z3's files from the installed z3-solver, so they are not packed twice.
cpSync("../web/dist", "dist/web", { recursive: true, filter: (path) => !/[\\/]z3$/.test(path) });
