import type { Solver } from "@dtinv/core";
import { createSolver, type Z3Module } from "./z3.js";

/** The part of WebAssembly's interface that is used. It is declared here since neither Node's types nor the DOM's are. */
declare const WebAssembly: {
  instantiate(
    bytes: ArrayBuffer | Uint8Array,
    imports: object,
  ): Promise<{ instance: { exports: Record<string, unknown> }; module: object }>;
};

interface Table {
  readonly length: number;
  get(index: number): unknown;
}

/** Z3 makes most of its calls through a table, and its loader asks the engine for the entry each time. Remembering them is much quicker. */
function rememberEntries(table: Table): void {
  const entries = new Array<unknown>(table.length).fill(undefined);
  const get = table.get.bind(table);
  table.get = (index) => {
    entries[index] ??= get(index);
    return entries[index];
  };
}

/** Starts Z3 from the function that `z3-built.js` gives and the bytes of `z3-built.wasm`. `options` go to that function. */
export function startZ3(
  start: (options: object) => Promise<Z3Module>,
  bytes: ArrayBuffer | Uint8Array,
  options: object = {},
): Promise<Z3Module> {
  return new Promise((resolve, reject) => {
    const instantiateWasm = (imports: object, receive: (instance: object, module: object) => void): object => {
      const received = WebAssembly.instantiate(bytes, imports).then(({ instance, module }) => {
        const table = instance.exports.__indirect_function_table;
        if (table) rememberEntries(table as Table);
        receive(instance, module);
      });
      received.catch(reject);
      return {};
    };
    start({ printErr: () => undefined, ...options, instantiateWasm }).then(resolve, reject);
  });
}

let loading: Promise<Z3Module> | undefined;

async function loadFromPackage(): Promise<Z3Module> {
  // Computed names keep bundlers from pulling in the module, which works only unbundled, and Node's own.
  const [script, binary] = ["js", "wasm"].map((extension) => `z3-solver/build/z3-built.${extension}`);
  const [{ readFileSync }, { createRequire }] = await Promise.all(
    ["fs", "module"].map((name) => import(/* @vite-ignore */ `node:${name}`)),
  );
  const require = createRequire((import.meta as { url: string }).url);
  const onAbort = (): void => {
    loading = undefined;
  };
  return startZ3(require(script), readFileSync(require.resolve(binary)), { onAbort });
}

/** Loads the module from the z3-solver package, once. A browser fetches its files itself and calls `startZ3`. */
export function loadZ3(): Promise<Z3Module> {
  loading ??= loadFromPackage();
  return loading;
}

/** A new solver. Z3 is loaded on the first call. */
export async function openSolver(): Promise<Solver> {
  return createSolver(await loadZ3());
}
