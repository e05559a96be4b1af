import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** The JSON that `folder` keeps under a name, which is made if it is missing. Without a folder, nothing is kept. */
export async function cached<Value>(
  folder: string | undefined,
  name: string,
  make: () => Promise<Value>,
): Promise<Value> {
  if (folder === undefined) return make();
  const path = join(folder, `${name}.json`);
  if (existsSync(path)) return JSON.parse(readFileSync(path, "utf8"));
  const value = await make();
  // A run that is stopped must not leave half a file under the real name.
  const draft = `${path}.${process.pid}`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(draft, JSON.stringify(value));
  renameSync(draft, path);
  return value;
}
