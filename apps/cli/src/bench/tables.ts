import Papa from "papaparse";
import { inert, paint } from "../terminal.js";
import type { Row } from "./results.js";

/** The columns of every summary. PAR-2 is the mean time, with twice the limit charged for each run not solved. */
export const COLUMNS = [
  "suite",
  "config",
  "runs",
  "solved",
  "wrong",
  "crash",
  "refused",
  "median s",
  "PAR-2 s",
  "median atoms",
];
export const WRONG_COLUMN = COLUMNS.indexOf("wrong");

function median(values: readonly number[]): number | undefined {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted.length > 0 ? (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2 : undefined;
}

function summarise(suite: string, config: string, rows: readonly Row[]): string[] {
  const count = (outcome: Row["outcome"]): string => `${rows.filter((row) => row.outcome === outcome).length}`;
  const solved = rows.filter(({ outcome }) => outcome === "solved");
  const par2 =
    rows.reduce((total, { outcome, seconds, timeout }) => total + (outcome === "solved" ? seconds : 2 * timeout), 0) /
    rows.length;
  return [
    suite,
    config,
    `${rows.length}`,
    count("solved"),
    count("wrong"),
    count("crash"),
    count("refused"),
    median(solved.map(({ seconds }) => seconds))?.toFixed(2) ?? "",
    par2.toFixed(2),
    `${median(solved.flatMap(({ stats }) => stats?.atomsPerPredicate ?? [])) ?? ""}`,
  ];
}

/** The distinct values of a field, sorted. */
export function valuesOf(rows: readonly Row[], field: "suite" | "config"): string[] {
  return [...new Set(rows.map((row) => row[field]))].sort();
}

/** A line for each suite and configuration, and totals if there are several suites. */
export function summary(rows: readonly Row[]): string[][] {
  const suites = valuesOf(rows, "suite");
  const groups = [
    ...suites.map((suite) => [suite, rows.filter((row) => row.suite === suite)] as const),
    ...(suites.length > 1 ? [["all", rows] as const] : []),
  ];
  return groups.flatMap(([suite, own]) =>
    valuesOf(own, "config").map((config) =>
      summarise(
        suite,
        config,
        own.filter((row) => row.config === config),
      ),
    ),
  );
}

/** A sentence for each wrong verdict. */
export function wrongVerdicts(rows: readonly Row[]): string[] {
  return rows
    .filter(({ outcome }) => outcome === "wrong")
    .map(
      (row) =>
        `${row.config} (seed ${row.seed}) calls ${row.suite}/${row.task} ${row.verdict}, but it is ${row.expected}`,
    );
}

/** A sentence for each run in which the search and the interpreter disagree. */
function disagreements(rows: readonly Row[]): string[] {
  return rows
    .filter(({ crossCheck }) => crossCheck === "disagreed")
    .map((row) => `${row.config} (seed ${row.seed}) reads ${row.suite}/${row.task} in two ways that disagree`);
}

/** Whether any run was wrong, crashed or disagreed with itself. */
export function hasFaults(rows: readonly Row[]): boolean {
  return rows.some(
    ({ outcome, crossCheck }) => outcome === "wrong" || outcome === "crash" || crossCheck === "disagreed",
  );
}

export function textTable(rows: readonly Row[], stream?: NodeJS.WriteStream): string {
  const table = [COLUMNS, ...summary(rows)].map((cells) => cells.map(inert));
  const widths = COLUMNS.map((_, i) => Math.max(...table.map((cells) => cells[i].length)));
  const red = (text: string): string => (stream ? paint(stream, "red", text) : text);
  const lines = table.map((cells, row) => {
    const line = cells.map((cell, i) => (i < 2 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))).join("  ");
    return row > 0 && cells[WRONG_COLUMN] !== "0" ? red(`${line}  <- WRONG`) : line;
  });
  const faults = [
    ...wrongVerdicts(rows).map((sentence) => `WRONG: ${sentence}`),
    ...disagreements(rows).map((sentence) => `BUG: ${sentence}`),
  ];
  return `${[...lines, ...faults.map((sentence) => red(inert(sentence)))].join("\n")}\n`;
}

export function csvTable(rows: readonly Row[]): string {
  return `${Papa.unparse([COLUMNS, ...summary(rows)], { newline: "\n", escapeFormulae: true })}\n`;
}

const LATEX = new Map([
  ["\\", "\\textbackslash{}"],
  ["~", "\\textasciitilde{}"],
  ["^", "\\textasciicircum{}"],
  ["<", "\\textless{}"],
  [">", "\\textgreater{}"],
  ["|", "\\textbar{}"],
  ["[", "{[}"],
]);

export function latexTable(rows: readonly Row[]): string {
  const literal = (text: string): string =>
    text.replace(/[\\~^<>|[&%$#_{}]/g, (character) => LATEX.get(character) ?? `\\${character}`);
  const line = (cells: readonly string[]): string =>
    `${cells.map((cell, i) => (i === WRONG_COLUMN && Number(cell) > 0 ? `\\textbf{${cell}!}` : literal(cell))).join(" & ")} \\\\`;
  return [
    `\\begin{tabular}{ll${"r".repeat(COLUMNS.length - 2)}}`,
    "\\hline",
    line(COLUMNS),
    "\\hline",
    ...summary(rows).map(line),
    "\\hline",
    "\\end{tabular}",
    "",
  ].join("\n");
}
