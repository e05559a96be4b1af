// The description of a C program, as one of its files sees it.
import type { CFile, FunctionInfo, OtherFile, Problem } from "@dtinv/core";
import { cProgramOf } from "./needs.js";

/** One file of a program. The maps of `c` hold its loops. */
export interface FileView {
  readonly text: string;
  readonly c: CFile;
}

const NO_LOOPS = { loopAnnotations: undefined, loopClauses: undefined, unnamedWrites: undefined };

/** The file that a position names, or else the verified one. */
export function viewOf(problem: Problem, file: string | undefined): FileView {
  const { c } = cProgramOf(problem);
  const other: OtherFile | undefined = file === undefined ? undefined : c.others?.get(file);
  if (file === undefined) return { text: problem.text, c };
  const { text, unit, ...loops } = other ?? { text: "", writes: new Map() };
  return { text, c: { ...c, ...NO_LOOPS, ...loops, ...unit } };
}

/** The files that are compiled by themselves. The verified one has no name. */
export function unitsOf({ others = new Map() }: CFile): (string | undefined)[] {
  return [undefined, ...[...others].flatMap(([file, { unit }]) => (unit ? file : []))];
}

/** A compiled file's own functions and headers, with the positions that they would have if it were the verified one. */
export function asVerified(c: CFile, unit: string | undefined, functions: readonly FunctionInfo[]): CFile {
  const local = <Thing extends Pick<FunctionInfo, "position">>(thing: Thing): Thing =>
    thing.position && thing.position.file === unit
      ? { ...thing, position: { ...thing.position, file: undefined } }
      : thing;
  return { ...c, headers: c.headers.map(local), functions: functions.filter((info) => info.unit === unit).map(local) };
}
