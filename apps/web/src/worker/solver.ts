import { startZ3, type Z3Module } from "@dtinv/checker";

declare function importScripts(url: string): void;
declare function initZ3(options: object): Promise<Z3Module>;

let loading: Promise<Z3Module> | undefined;

async function load(folder: string, onProgress: (text: string, fraction?: number) => void): Promise<Z3Module> {
  if (!self.crossOriginIsolated)
    throw new Error("Z3 needs shared memory, which this browser gives only to pages on HTTPS or on localhost");
  const response = await fetch(`${folder}z3-built.wasm`);
  if (!response.ok || !response.body) throw new Error(`Z3 could not be fetched (status ${response.status})`);
  // A compressed response states its compressed length, which says nothing of how much is to come.
  const total = response.headers.has("Content-Encoding") ? 0 : Number(response.headers.get("Content-Length"));
  let received = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, controller) => {
      received += chunk.length;
      onProgress(`Loading Z3, ${(received / 1e6).toFixed(0)} MB`, total ? received / total : undefined);
      controller.enqueue(chunk);
    },
  });
  const wasmBinary = await new Response(response.body.pipeThrough(counter)).arrayBuffer();
  onProgress("Starting Z3");
  importScripts(`${folder}z3-built.js`);
  return startZ3(initZ3, wasmBinary, {
    mainScriptUrlOrBlob: `${folder}z3-built.js`,
    locateFile: (name: string) => folder + name,
  });
}

/** Z3's module, fetched once per worker. */
export function loadSolver(folder: string, onProgress: (text: string, fraction?: number) => void): Promise<Z3Module> {
  loading ??= load(folder, onProgress);
  return loading;
}
