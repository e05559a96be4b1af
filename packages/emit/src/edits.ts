import type { CFile } from "@dtinv/core";

/** Text to put at an offset, in place of what runs up to `end`. */
export interface Edit {
  readonly offset: number;
  readonly end?: number;
  readonly text: string;
}

/** Applies edits. Inserted lines end as the file's own do. */
export function applyEdits(source: string, edits: readonly Edit[]): string {
  const newline = /\r\n?|\n/.exec(source)?.[0] ?? "\n";
  let [result, done] = ["", 0];
  for (const { offset, end = offset, text } of edits.toSorted((a, b) => a.offset - b.offset)) {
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

/** Puts each `#include` of SeaHorn's header under a condition, since other tools do not have that header. */
export function guardSeahorn(source: string, { headers }: CFile, condition: string): Edit[] {
  return headers.flatMap(({ name, position }) => {
    if (name !== "seahorn/seahorn.h" || position.file) return [];
    const end = position.offset + (/^[^\r\n]*/.exec(source.slice(position.offset))?.[0].length ?? 0);
    return [
      { offset: position.offset, text: `#if ${condition}\n` },
      { offset: end, text: "\n#else\n#include <stdbool.h>\n#endif" },
    ];
  });
}
