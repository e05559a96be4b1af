// The C library, written in C. docs/typed-program.md lists the intrinsics, whose names start with `__dtinv_`.
import { HEAP } from "./bodies/heap.js";
import { MEMORY } from "./bodies/memory.js";

const SOURCES: ReadonlyMap<string, string> = new Map(Object.entries({ ...HEAP, ...MEMORY }));

/** A C file that defines a function of the library, if it has a body. */
export function librarySource(name: string): string | undefined {
  const source = SOURCES.get(name);
  return source && `typedef __SIZE_TYPE__ size_t;\n${source}\n`;
}
