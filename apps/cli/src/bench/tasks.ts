import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { InputError } from "@dtinv/core";
import { decode, parseProperty } from "@dtinv/frontend";
import Papa from "papaparse";
import { globSync } from "tinyglobby";
import { parse } from "yaml";
import { filesBelow, isFolder } from "../files.js";
import { complain, describeFault, UsageError } from "../terminal.js";

/** One program of a suite. */
export interface Task {
  readonly suite: string;
  /** The path within the suite, which stays the same when the suite moves. */
  readonly name: string;
  readonly path: string;
  readonly expected?: "safe" | "unsafe";
  readonly dataModel?: string;
  /** What to give `--property`. */
  readonly property?: string;
}

type Listed = Omit<Task, "suite">;

const VERDICTS = new Map<string, Task["expected"]>([
  ["safe", "safe"],
  ["true", "safe"],
  ["unsafe", "unsafe"],
  ["false", "unsafe"],
  ["open", undefined],
  ["unknown", undefined],
  ["", undefined],
]);

function fromListing(folder: string, listing: string): Listed[] {
  const text = decode(readFileSync(listing)).text.replace(/\r\n?/g, "\n");
  const { data, meta } = Papa.parse<Record<string, string | undefined>>(text, {
    delimiter: "\t",
    header: true,
    skipEmptyLines: "greedy",
    transform: (cell) => cell.trim(),
    transformHeader: (cell) => cell.trim().toLowerCase(),
  });
  if (!meta.fields?.includes("file") || !meta.fields.includes("expected"))
    throw new UsageError(`${listing} needs the columns "file" and "expected", separated by tabs`);
  return data.map(({ file = "", expected = "" }) => {
    if (!VERDICTS.has(expected.toLowerCase()))
      throw new UsageError(`${listing}: the verdict of ${file} is "${expected}", not safe, unsafe or open`);
    return { name: file, path: join(folder, file), expected: VERDICTS.get(expected.toLowerCase()) };
  });
}

interface TaskFile {
  readonly input_files?: string | string[];
  readonly properties?: { readonly property_file?: string; readonly expected_verdict?: boolean }[];
  readonly options?: { readonly data_model?: string };
}

/** What to give `--property` if a task file's entry is the reachability property. A missing file counts by its name. */
function reachabilityIn(path: string): string | undefined {
  if (!existsSync(path)) return basename(path) === "unreach-call.prp" ? "unreach-call" : undefined;
  try {
    return parseProperty(decode(readFileSync(path)).text).kind === "unreach-call" ? path : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The task of an SV-COMP task file, if it has the reachability property. */
function fromTaskFile(folder: string, file: string): Listed[] {
  try {
    const {
      input_files: patterns = [],
      properties = [],
      options,
    }: TaskFile = parse(decode(readFileSync(file)).text) ?? {};
    const cwd = dirname(file);
    const entry = properties
      .map(({ property_file: path = "?", expected_verdict: verdict }) => ({
        property: reachabilityIn(resolve(cwd, path)),
        verdict,
      }))
      .find(({ property }) => property);
    if ([patterns].flat().length === 0 || !entry) return [];
    // As in BenchExec, `*`, `?` and `[...]` are special, and parentheses and braces are not.
    const globs = [patterns].flat().map((pattern) => pattern.replace(/[(){}|+@]|^!/g, "\\$&"));
    const inputs = globSync(globs, { cwd, absolute: true, expandDirectories: false });
    if (inputs.length !== 1) throw new Error(`its input_files match ${inputs.length} files, and dtinv takes one`);
    return [
      {
        name: relative(folder, file).replaceAll(sep, "/"),
        path: inputs[0],
        expected: VERDICTS.get(`${entry.verdict}`),
        dataModel: options?.data_model,
        property: entry.property,
      },
    ];
  } catch (error) {
    complain(`${file}: skipped: ${describeFault(error).split("\n")[0]}`);
    return [];
  }
}

function listed(folder: string): Listed[] {
  if (!isFolder(folder)) throw new UsageError(`${folder} is not a folder`);
  if (existsSync(join(folder, "tasks.tsv"))) return fromListing(folder, join(folder, "tasks.tsv"));
  const described = filesBelow(folder, /\.ya?ml$/).flatMap((file) => fromTaskFile(folder, file));
  return described.length > 0
    ? described
    : filesBelow(folder).map((path) => ({ name: relative(folder, path).replaceAll(sep, "/"), path }));
}

/** The tasks of some folders. A folder without its own listing stands for the suites below it, if it has any. */
export function findTasks(folders: readonly string[]): Task[] {
  const inner = (folder: string): string[] =>
    isFolder(folder) && !existsSync(join(folder, "tasks.tsv"))
      ? filesBelow(folder, /^tasks\.tsv$/).map((path) => dirname(path))
      : [];
  const suites = [
    ...new Set(
      folders
        .flatMap((folder) => (inner(folder).length > 0 ? inner(folder) : [folder]))
        .map((folder) => resolve(folder)),
    ),
  ];
  return suites.flatMap((folder) => {
    const ambiguous = suites.some((other) => other !== folder && basename(other) === basename(folder));
    const tasks = listed(folder).map((task) => ({
      ...task,
      suite: ambiguous ? relative(".", folder) : basename(folder),
    }));
    if (tasks.length === 0) throw new UsageError(`${folder} holds no task`);
    return tasks;
  });
}
