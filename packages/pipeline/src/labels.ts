// Which loops an invariant that a person gives is for.
import type { Position, Predicate } from "@dtinv/core";

/** The start of an invariant that names a loop by its place: `7:` or `tally.c:7:`. */
export interface Label {
  readonly text: string;
  readonly line: number;
  readonly file?: string;
}

export function labelOf(invariant: string): Label | undefined {
  const [text, file, line] = /^\s*(?:([^:?\n]+\.\w+):)?(\d+)\s*:/.exec(invariant) ?? [];
  return text === undefined ? undefined : { text, file, line: Number(line) };
}

/** A recursive function's line stands for its summary. What its calls keep to is given by the predicate's name. */
export function placeOfPredicate({ position, procedure }: Predicate): Position | undefined {
  return procedure?.role === "call" ? undefined : position;
}

/** The labels of some places, each once. */
export function labelsOf(places: readonly Position[]): string[] {
  return [...new Set(places.map(({ file, line }) => (file === undefined ? `${line}` : `${file}:${line}`)))];
}

/**
 * Those of some places that a label names. The end of a path is enough. A bare line is in the verified file, unless that
 * has no loop there.
 */
export function placesNamed({ file, line }: Label, places: readonly Position[], verified = ""): Position[] {
  const onLine = places.filter((place) => place.line === line);
  if (file !== undefined) return onLine.filter((place) => `/${place.file ?? verified}`.endsWith(`/${file}`));
  const own = onLine.filter((place) => place.file === undefined);
  return own.length > 0 ? own : onLine;
}
