import type { CFile } from "@dtinv/core";

/** Text to put at an offset, in place of what runs up to `end`. */
export interface Edit {
  /** Set if it is for another file than the verified one. */
  readonly file?: string;
  readonly offset: number;
  readonly end?: number;
  readonly text: string;
  /** Set if it closes what an earlier edit has opened. At one offset, such edits go in reverse, so that they nest. */
  readonly closes?: boolean;
}

/** Applies edits. Inserted lines end as the file's own do. */
export function applyEdits(source: string, edits: readonly Edit[]): string {
  const newline = /\r\n?|\n/.exec(source)?.[0] ?? "\n";
  const ordered = [...edits.filter(({ closes }) => closes).reverse(), ...edits.filter(({ closes }) => !closes)];
  let [result, done] = ["", 0];
  for (const { offset, end = offset, text } of ordered.sort((a, b) => a.offset - b.offset)) {
    result += source.slice(done, Math.max(done, offset)) + text.replaceAll("\n", newline);
    done = Math.max(done, end);
  }
  return result + source.slice(done);
}

/** What stands before an offset on its line, if that is only blanks. */
function indentAt(source: string, offset: number): string | undefined {
  const before = source.slice(0, offset);
  const indent = before.slice(Math.max(before.lastIndexOf("\n"), before.lastIndexOf("\r")) + 1);
  return /^[ \t]*$/.test(indent) ? indent : undefined;
}

/** A comment before the token at an offset: on lines of its own if the token starts its line, and otherwise inline. */
function comment(source: string, offset: number, opening: string, lines: readonly string[]): Edit {
  if (lines.length === 0) return { offset, text: "" };
  const indent = indentAt(source, offset);
  if (indent === undefined) return { offset, text: `${opening} ${lines.join(" ")} */ ` };
  return { offset, text: `${opening} ${lines.join(`\n${indent}    `)} */\n${indent}` };
}

/** An ACSL comment before the token at an offset. */
export function annotation(source: string, offset: number, clauses: readonly string[]): Edit {
  return comment(source, offset, "/*@", clauses);
}

/** A comment for the reader before the token at an offset. */
export function remark(source: string, offset: number, sentence: string): Edit {
  return comment(source, offset, "/*", [sentence]);
}

/** Adds clauses to an ACSL comment that the file has: at its start, or at the offset where one of its clauses ends. */
export function intoAnnotation(
  source: string,
  [start, end]: readonly [number, number],
  where: "start" | number,
  clauses: readonly string[],
): Edit {
  const isBlock = source[start + 1] === "*";
  const hasLines = isBlock && /[\r\n]/.test(source.slice(start, end));
  const separator = hasLines ? `\n${indentAt(source, start) ?? ""}   ` : "";
  if (where === "start")
    return { offset: start + "/*@".length, text: clauses.map((clause) => ` ${clause}${separator}`).join("") };
  return { offset: where, text: clauses.map((clause) => `${separator} ${clause}`).join("") };
}

/** The built-in headers that come with a verifier, and the standard one that gives other tools their types. */
const STAND_INS = new Map([
  ["seahorn/seahorn.h", "stdbool.h"],
  ["klee/klee.h", "stdint.h"],
  ["smack.h", "limits.h"],
]);

/** A directive goes on past the end of its line behind a backslash, and inside a block comment. */
const DIRECTIVE = /^(?:\/\/(?:\\\r?\n|[^\r\n])*|\/\*[\s\S]*?\*\/|\\\r?\n|[^\r\n])*/;

/** Hides what only one verifier reads, unless a condition of the preprocessor holds: its header, or its loop clauses. */
export function hideVerifierSyntax(source: string, { headers, cbmcKeywords = [] }: CFile, condition: string): Edit[] {
  const includes = headers.flatMap(({ name, position }) => {
    if (!STAND_INS.has(name) || position.file) return [];
    const end = position.offset + (DIRECTIVE.exec(source.slice(position.offset))?.[0].length ?? 0);
    return [
      { offset: position.offset, text: `#if ${condition}\n` },
      { offset: end, text: `\n#else\n#include <${STAND_INS.get(name)}>\n#endif` },
    ];
  });
  const clauses = cbmcKeywords.map((name) => ({
    offset: 0,
    text: `#if !(${condition})\n#define ${name}(...)\n#endif\n`,
  }));
  return [...clauses, ...includes];
}
