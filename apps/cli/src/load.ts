import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

/** The code that the build compiled. V8 turns it down if it is another version's, and then compiles the source as usual. */
function compiled(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** Runs one of the bundles beside this file, and gives what it exports. A compiled script cannot `import`, so it is handed that. */
export function loadBundle(name: "main" | "convert" | "worker"): unknown {
  const filename = join(__dirname, `${name}.js`);
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData: compiled(`${filename}.cache`) });
  const own = { exports: {} };
  script.runInThisContext()(own, require, filename, __dirname, loadBundle, (url: string) => import(url));
  return own.exports;
}
