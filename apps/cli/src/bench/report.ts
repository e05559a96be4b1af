import { extname } from "node:path";
import { isSameFile, save } from "../files.js";
import { print, UsageError } from "../terminal.js";
import { htmlPage } from "./html.js";
import { readRows } from "./results.js";
import { csvTable, hasFaults, latexTable, textTable } from "./tables.js";

/** The flags of `dtinv report`. */
export interface ReportFlags {
  readonly format?: "text" | "csv" | "latex" | "html";
  readonly output?: string;
}

const BY_EXTENSION = new Map<string, ReportFlags["format"]>([
  [".csv", "csv"],
  [".tex", "latex"],
  [".html", "html"],
]);

/** Summarises results files. Returns the exit status. */
export function report(
  files: readonly string[],
  { output, format = BY_EXTENSION.get(extname(output ?? "").toLowerCase()) ?? "text" }: ReportFlags,
): number {
  const rows = readRows(files);
  if (rows.length === 0) throw new UsageError(`there are no results in ${files.join(", ")}`);
  if (output && files.some((file) => isSameFile(file, output)))
    throw new UsageError(`-o would overwrite ${output}, which is an input`);
  const text =
    format === "text"
      ? textTable(rows, output ? undefined : process.stdout)
      : { csv: csvTable, latex: latexTable, html: htmlPage }[format](rows);
  if (output) save(output, text);
  else print(text);
  return Number(hasFaults(rows));
}
