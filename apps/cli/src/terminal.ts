import { styleText } from "node:util";

/** The exit status for each verdict. With several files, the highest counts. */
export const EXIT = { safe: 0, unsafe: 1, error: 2, unknown: 3, bug: 70 } as const;

/** A mistake in how the command was called. */
export class UsageError extends Error {}

/** Text from a file, with anything that a terminal would act on replaced. */
export function inert(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]/gu, "\ufffd");
}

/** Colours text if a stream is a terminal that wants colour. */
export function paint(
  stream: NodeJS.WriteStream,
  style: "green" | "red" | "yellow" | "dim" | "bold",
  text: string,
): string {
  return stream.isTTY && stream.hasColors() ? styleText(style, text, { validateStream: false }) : text;
}

/** Writes a line to standard error. */
export function complain(message: string): void {
  status("");
  process.stderr.write(`${inert(message)}\n`);
}

let showing = false;

/** Shows one line of progress on a terminal, in place of the last. An empty text removes it. */
export function status(text: string): void {
  if (!process.stderr.isTTY || (!text && !showing)) return;
  process.stderr.write(
    `\r\x1b[K${inert(text)
      .replaceAll("\n", " ")
      .slice(0, (process.stderr.columns || 80) - 1)}`,
  );
  showing = text !== "";
}

/** Writes to standard output. */
export function print(text: string | Uint8Array): void {
  status("");
  process.stdout.write(text);
}

/** Ends the process once its output is written, whatever its workers are doing. */
export function finish(code: number): void {
  status("");
  process.stdout.write("", () => process.stderr.write("", () => process.exit(code)));
}

/** Why a file operation failed, as a phrase. */
export function describeFault(error: unknown): string {
  const known = new Map([
    ["ENOENT", "no such file or folder"],
    ["EACCES", "permission denied"],
    ["EISDIR", "it is a folder"],
    ["ENOTDIR", "no such file or folder"],
  ]);
  return (
    known.get((error as NodeJS.ErrnoException).code ?? "") ?? (error instanceof Error ? error.message : String(error))
  );
}
