import { InputError, type Problem } from "@dtinv/core";
import { placeOf, type Report } from "@dtinv/emit";
import { decode, languageOfName, type ParseOptions, parse } from "@dtinv/frontend";

/** A file's text, or its bytes in any encoding that `decode` knows. */
export type Source = string | Uint8Array;

/** How to read an input. */
export interface ReadOptions extends ParseOptions {
  /** The name to report. Its extension gives the language, unless `language` does. */
  readonly file?: string;
}

/** The text of a source. */
export function textOf(source: Source): string {
  return typeof source === "string" ? source.replace(/^\ufeff/, "") : decode(source).text;
}

/** Parses a source. */
export function read(source: Source, options: ReadOptions = {}): Problem {
  return parse(textOf(source), { ...options, language: options.language ?? languageOfName(options.file ?? "") });
}

const LONGEST_EXCERPT = 4000;

/** The text of a file that a position names, if it can be had. */
function textAt(name: string, { link = [], project = [], readInclude }: ReadOptions): string | undefined {
  const { text } = [...link, ...project].find(({ file }) => file === name) ?? {};
  try {
    if (text === undefined) return readInclude?.(name, name)?.text;
    return textOf(typeof text === "string" ? text : text());
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The report for bad input. Any other error is thrown again. */
export function errorReport(
  error: unknown,
  source: Source | undefined,
  { file = "input", ...options }: ReadOptions,
  totalSeconds = 0,
): Report {
  if (!(error instanceof InputError)) throw error;
  const { position, message } = error;
  const head = { schemaVersion: 1, file, verdict: "error" } as const;
  const tail = { warnings: [], stats: { totalSeconds } };
  if (!position) return { ...head, reason: message, ...tail };
  const whole = position.file === undefined ? source && textOf(source) : textAt(position.file, options);
  const start = position.offset - position.column + 1;
  const text = whole ? /^[^\r\n]*/.exec(whole.slice(start, start + position.column + LONGEST_EXCERPT))?.[0] : undefined;
  const reason = `${position.file ? `${position.file}:` : ""}${position.line}:${position.column}: ${message}`;
  return { ...head, reason, position: { ...placeOf(position), text }, ...tail };
}
