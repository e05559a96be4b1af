import type { CFile } from "@dtinv/core";

/** Text to put at an offset, in place of what runs up to `end`. */
export interface Edit {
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

/** A comment before the token at an offset: on lines of its own if the token starts its line, and otherwise inline. */
export function annotation(source: string, offset: number, clauses: readonly string[]): Edit {
  const indent = source.slice(
    Math.max(source.lastIndexOf("\n", offset - 1), source.lastIndexOf("\r", offset - 1)) + 1,
    offset,
  );
  if (!/^[ \t]*$/.test(indent)) return { offset, text: `/*@ ${clauses.join(" ")} */ ` };
  return { offset, text: `/*@ ${clauses.join(`\n${indent}    `)} */\n${indent}` };
}

/** Adds clauses to a comment that the file has, given the offsets of its start and its end. */
export function intoAnnotation(
  source: string,
  [start, end]: readonly [number, number],
  where: "start" | "end",
  clauses: readonly string[],
): Edit {
  const isBlock = source[start + 1] === "*";
  const indent = /[ \t]*$/.exec(source.slice(Math.max(0, start - 200), start))?.[0];
  const separator = isBlock && /[\r\n]/.test(source.slice(start, end)) ? `\n${indent}   ` : "";
  if (where === "start")
    return { offset: start + "/*@".length, text: clauses.map((clause) => ` ${clause}${separator}`).join("") };
  const close = isBlock ? source.slice(0, end - "*/".length).replace(/[@\s]*$/, "").length : end;
  return { offset: close, text: clauses.map((clause) => `${separator} ${clause}`).join("") };
}

/** The built-in headers that come with a verifier, and the standard one that gives other tools their types. */
const STAND_INS = new Map([
  ["seahorn/seahorn.h", "stdbool.h"],
  ["klee/klee.h", "stdint.h"],
  ["smack.h", "limits.h"],
]);

const CBMC_CLAUSES = ["__CPROVER_loop_invariant", "__CPROVER_assigns", "__CPROVER_decreases"];

/** Hides what only one verifier reads, unless a condition of the preprocessor holds: its header, or its loop clauses. */
export function hideVerifierSyntax(source: string, { headers }: CFile, condition: string): Edit[] {
  const includes = headers.flatMap(({ name, position }) => {
    if (!STAND_INS.has(name) || position.file) return [];
    const end = position.offset + (/^[^\r\n]*/.exec(source.slice(position.offset))?.[0].length ?? 0);
    return [
      { offset: position.offset, text: `#if ${condition}\n` },
      { offset: end, text: `\n#else\n#include <${STAND_INS.get(name)}>\n#endif` },
    ];
  });
  const clauses = CBMC_CLAUSES.filter((name) => source.includes(name)).map((name) => ({
    offset: 0,
    text: `#if !(${condition})\n#define ${name}(...)\n#endif\n`,
  }));
  return [...clauses, ...includes];
}
