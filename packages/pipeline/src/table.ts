import {
  type HornSystem,
  InputError,
  type Label,
  type Point,
  type State,
  uniqueNames,
  type Variable,
} from "@dtinv/core";
import Papa from "papaparse";

/** The labelled states of one loop. */
export interface StateTable {
  /** The value in the `loop` column, if there is one. */
  readonly loop?: string;
  readonly variables: readonly Variable[];
  readonly good: readonly State[];
  readonly bad: readonly State[];
  /** The columns that hold no number, such as notes. */
  readonly ignored?: readonly string[];
}

const LABEL_COLUMN = /^(label|class)$/i;
const LOOP_COLUMN = "loop";
/** A table without this column is of version 1. */
const VERSION_COLUMN = "dtinv_version";
const LABELS = new Map<string, Label>([
  ["1", "good"],
  ["true", "good"],
  ["good", "good"],
  ["0", "bad"],
  ["false", "bad"],
  ["bad", "bad"],
]);

/** Labelled points as CSV: a column per variable and then `label`, after a `loop` column if there are several loops. */
export function toCsv(
  { predicates }: HornSystem,
  points: readonly Pick<Point, "predicate" | "state" | "label">[],
): string {
  const labelled = points
    .filter(({ label }) => label)
    .sort((a, b) => a.predicate - b.predicate || Number(a.label === "bad") - Number(b.label === "bad"));
  const used = predicates.length === 1 ? [0] : [...new Set(labelled.map(({ predicate }) => predicate))];
  const names = [
    ...new Set(
      used.flatMap((index) => predicates[index].parameters.flatMap(({ name, sort }) => (sort === "Array" ? [] : name))),
    ),
  ];
  // A spreadsheet would run a cell that starts like a formula.
  const inert = (text: string): string => (/^[=+\-@\t\r]/.test(text) ? `'${text}` : text);
  const header = uniqueNames(
    names,
    (name) => LABEL_COLUMN.test(name) || name === LOOP_COLUMN || name === VERSION_COLUMN,
  ).map(inert);
  const slots = predicates.map(({ parameters }) =>
    names.map((name) => parameters.findIndex((each) => each.name === name)),
  );
  const rows = labelled.map(({ predicate, state, label }) => {
    const { name, parameters } = predicates[predicate];
    const cells = slots[predicate].map((slot) =>
      slot < 0 ? "" : parameters[slot].sort === "Bool" ? `${state[slot] !== 0n}` : `${state[slot]}`,
    );
    return [...(used.length > 1 ? [inert(name)] : []), ...cells, label];
  });
  return `${Papa.unparse([[...(used.length > 1 ? [LOOP_COLUMN] : []), ...header, "label"], ...rows], { newline: "\n" })}\n`;
}

interface Row {
  readonly number: number;
  readonly cells: readonly string[];
}

function fail({ number }: Row, column: number, message: string): never {
  throw new InputError(`row ${number}, column ${column + 1}: ${message}`);
}

/** The rows that hold a table: without blank ones, comments, or a title above the header. */
function rowsOf(text: string): Row[] {
  const sample = text.split(/\r\n?|\n/, 50);
  const count = (mark: string): number => sample.filter((line) => line.includes(mark)).length;
  const delimiter =
    /^sep=(.)/i.exec(text)?.[1] ??
    ["\t", ";", "|", ","].reduce((best, mark) => (count(mark) > count(best) + 1 || count(best) === 0 ? mark : best));
  const { data, errors } = Papa.parse<string[]>(text.replace(/\r\n?/g, "\n"), { delimiter, newline: "\n" });
  if (errors.length > 0) throw new InputError(`row ${(errors[0].row ?? 0) + 1}: ${errors[0].message.toLowerCase()}`);
  const rows = data
    .map((cells, index) => ({ number: index + 1, cells: cells.map((cell) => cell.trim()) }))
    .filter(({ cells }) => cells.some(Boolean) && !cells[0].startsWith("#"));
  return rows.slice(
    Math.max(
      0,
      rows.findIndex(({ cells }) => cells.filter(Boolean).length > 1),
    ),
  );
}

function valueAt(row: Row, column: number): bigint {
  const cell = row.cells[column] ?? "";
  if (/^(true|false)$/i.test(cell)) return cell.toLowerCase() === "true" ? 1n : 0n;
  // A spreadsheet rounds numbers of twelve digits or more when it writes them with an exponent.
  if (/^[+-]?\d+(\.\d+)?e[+-]?\d+$/i.test(cell) && Number.isInteger(Number(cell)) && Math.abs(Number(cell)) < 1e11)
    return BigInt(Number(cell));
  // "1.000" may be one or a thousand, so three zeros are not taken as decimals.
  const whole = /^'?([+\-\u2212]?\d+)(?:[.,](?:0{1,2}|0{4,}))?$/.exec(cell);
  return whole
    ? BigInt(whole[1].replace("−", "-"))
    : fail(
        row,
        column,
        cell
          ? `"${cell.slice(0, 40)}" is not a plain integer; write it without separators or decimals`
          : "the value is missing",
      );
}

/** Reads a table of labelled states, also as a spreadsheet saves it. The label is the column named so, or else the last. */
export function parseCsv(text: string): StateTable[] {
  const all = rowsOf(text);
  if (all.length === 0) throw new InputError("the table is empty");
  const headed = !all[0].cells.filter(Boolean).every((cell) => /^[+-]?\d/.test(cell) || LABELS.has(cell.toLowerCase()));
  const header = headed
    ? all[0].cells.map((cell) => cell.replace(/^'(?=[=+\-@])/, ""))
    : all[0].cells.map((cell, i) => cell && `x${i + 1}`);
  const rows = all.slice(Number(headed)).filter(({ cells }) => `${cells}` !== `${all[0].cells}` || !headed);
  const named = header.findIndex((name) => LABEL_COLUMN.test(name));
  const [label, version] = [named >= 0 ? named : header.findLastIndex(Boolean), header.indexOf(VERSION_COLUMN)];
  const loop = header.findIndex(
    (name, i) => name.toLowerCase() === LOOP_COLUMN && rows.some(({ cells }) => !/^[+-]?\d+$/.test(cells[i] ?? "")),
  );
  const repeated = header.findIndex((name, i) => name && header.indexOf(name) < i);
  if (repeated >= 0) fail(all[0], repeated, `the name "${header[repeated]}" stands twice`);
  if (rows.length === 0) throw new InputError("the table has no rows of states");
  const groups = new Map<string | undefined, Row[]>();
  for (const row of rows) {
    const extra = row.cells.findIndex((cell, i) => cell && !header[i]);
    if (extra >= 0) fail(row, extra, "this column has no name");
    if (version >= 0 && row.cells[version] !== "1")
      fail(row, version, `version ${row.cells[version]} is newer than this dtinv reads`);
    groups.get(row.cells[loop])?.push(row) ?? groups.set(row.cells[loop], [row]);
  }
  const isText = (i: number): boolean =>
    ![label, loop, version].includes(i) && rows.every(({ cells }) => !/\d|^(true|false)$/i.test(cells[i] ?? ""));
  const ignored = header.filter((name, i) => name && isText(i));
  return [...groups].map(([name, members]) => {
    const columns = [...header.keys()].filter(
      (i) =>
        header[i] &&
        !ignored.includes(header[i]) &&
        ![label, loop, version].includes(i) &&
        (loop < 0 || members.some(({ cells }) => cells[i])),
    );
    const variables = columns.map(
      (i): Variable => ({
        name: header[i],
        sort: members.every(({ cells }) => /^(true|false)$/i.test(cells[i] ?? "")) ? "Bool" : "Int",
      }),
    );
    const states = new Map<string, { state: State; label: Label; row: number }>();
    for (const row of members) {
      const found =
        LABELS.get((row.cells[label] ?? "").toLowerCase().replace(/[.,]0+$/, "")) ??
        fail(row, label, `the label "${row.cells[label] ?? ""}" is none of 1/0, true/false and good/bad`);
      const state = columns.map((i) => valueAt(row, i));
      const earlier = states.get(`${state}`) ?? { state, label: found, row: row.number };
      if (earlier.label !== found)
        throw new InputError(
          `the state (${state.join(", ")}) is labelled ${earlier.label} in row ${earlier.row} and ${found} in row ${row.number}`,
        );
      states.set(`${state}`, earlier);
    }
    const [good, bad] = ["good", "bad"].map((wanted) =>
      [...states.values()].filter((each) => each.label === wanted).map(({ state }) => state),
    );
    return { loop: name, variables, good, bad, ignored };
  });
}
