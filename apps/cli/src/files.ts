import { mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describeFault, UsageError } from "./terminal.js";

const PROGRAM = /\.(c|i|spl|smt2|sl)$/i;

/** Whether a path names a folder. */
export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Whether `-o` names a folder, which need not exist yet. */
export function namesFolder(output: string | undefined): boolean {
  return output !== undefined && output !== "-" && (isFolder(output) || /[\\/]$/.test(output));
}

/** The files below a folder whose names match, in a fixed order. Hidden folders and links to folders are left out. */
export function filesBelow(folder: string, pattern: RegExp = PROGRAM): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(
    ({ name }) => !name.startsWith(".") && name !== "node_modules",
  );
  return entries
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) =>
      entry.isDirectory()
        ? filesBelow(join(folder, entry.name), pattern)
        : pattern.test(entry.name)
          ? [join(folder, entry.name)]
          : [],
    );
}

/** Replaces each folder by the programs in it. One that has none, or cannot be read, stays, and gets its own error. */
export function expand(paths: readonly string[]): string[] {
  return paths.flatMap((path) => {
    try {
      const found = isFolder(path) ? filesBelow(path) : [];
      return found.length > 0 ? found : [path];
    } catch {
      return [path];
    }
  });
}

/** All of standard input. */
export async function readStandardInput(): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  for await (const chunk of process.stdin) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Whether two paths name one existing file. */
export function isSameFile(left: string, right: string): boolean {
  try {
    const [a, b] = [statSync(left), statSync(right)];
    return a.isFile() && a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}

/** Writes a file, making its folder if need be. */
export function save(path: string, contents: string | Uint8Array): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, contents);
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${describeFault(error)}`);
  }
}
