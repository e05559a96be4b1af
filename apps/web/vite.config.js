import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { defineConfig } from "vite";

/** Z3's two files work only as they are, so they are copied and not bundled. */
const solverFiles = {
  name: "solver-files",
  generateBundle() {
    for (const name of ["z3-built.js", "z3-built.wasm"]) {
      const source = readFileSync(createRequire(import.meta.url).resolve(`z3-solver/build/${name}`));
      this.emitFile({ type: "asset", fileName: `z3/${name}`, source });
    }
  },
};

export default defineConfig({
  base: "./",
  plugins: [solverFiles],
  define: { VERSION: JSON.stringify(JSON.parse(readFileSync("../cli/package.json", "utf8")).version) },
  // A classic script, since only those can load Z3 with `importScripts`.
  worker: { format: "iife", rolldownOptions: { output: { entryFileNames: "worker/[name]-[hash].js" } } },
  build: { chunkSizeWarningLimit: 1000, reportCompressedSize: false },
});
