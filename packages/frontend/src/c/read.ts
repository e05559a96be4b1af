// The phases that lead from the text of a C file to its typed program.
import { type Check, InputError } from "@dtinv/core";
import { elaborate, OptionalFault } from "./elaborate/index.js";
import { libraryDefines, librarySource } from "./library/bodies.js";
import { type Linkage, link } from "./link/linkage.js";
import { Project } from "./link/project.js";
import { readLinked, readVerified } from "./link/units.js";
import { parseUnit } from "./parse/index.js";
import type { Unit } from "./parse/syntax.js";
import { type COptions, Preprocessor } from "./preprocess/preprocess.js";
import { type DataModel, Machine } from "./typed/machine.js";
import type { Rules, TypedProgram } from "./typed/program.js";

/** The library's texts that have been parsed. Syntax is never changed, so all programs can share it. */
const LIBRARY_UNITS = new Map<string, Unit>();

function libraryUnit(name: string, model: DataModel, defines: readonly string[]): Unit | undefined {
  const key = [name, model, ...defines].join(" ");
  const known = LIBRARY_UNITS.get(key);
  const text = known ? undefined : librarySource(name);
  if (text === undefined) return known;
  // As an included file it has a name, which keeps its positions apart from the user's.
  const preprocessor = new Preprocessor(model, { defines, readInclude: () => ({ path: `<${name}>`, text }) });
  const unit = parseUnit(preprocessor.run('#include "library"\n'));
  LIBRARY_UNITS.set(key, unit);
  return unit;
}

function rulesOf({ dataModel = "LP64", property, checks = [] }: COptions): Rules {
  const implied: Check[] = property?.kind === "no-overflow" ? ["overflow"] : [];
  return { machine: new Machine(dataModel), property, checks: new Set([...checks, ...implied]) };
}

function elaborateLinked(linkage: Linkage, options: COptions): TypedProgram {
  const rules = rulesOf(options);
  let defines: readonly string[] | undefined;
  return elaborate(linkage, {
    rules,
    hasEntry: options.entry !== undefined,
    file: options.file ?? "input",
    parseLibrary: (name) => {
      defines ??= libraryDefines(
        linkage.units.flatMap(({ tokens }) => tokens),
        rules.checks,
      );
      return libraryUnit(name, rules.machine.model, defines);
    },
  });
}

function runPhases(text: string, options: COptions, preprocessor: Preprocessor): TypedProgram {
  const { link: linked = [], project: others = [] } = options;
  const given = [readVerified(text, preprocessor), ...linked.map((file) => readLinked(file, options, false))];
  const names = new Set([options.file, options.projectFile?.file, ...linked.map(({ file }) => file)]);
  const project = linked.length + others.length > 0 ? new Project(others, options, names) : undefined;
  for (;;) {
    try {
      return elaborateLinked(link(given, project, options), options);
    } catch (fault) {
      if (!(fault instanceof OptionalFault)) throw fault;
      project?.reject(fault.file, fault.error);
    }
  }
}

/** Reads a C file, or throws an `InputError`. A caller that wants to know what the file includes passes the preprocessor. */
export function readProgram(
  text: string,
  options: COptions = {},
  preprocessor = new Preprocessor(options.dataModel ?? "LP64", options),
): TypedProgram {
  try {
    return runPhases(text, options, preprocessor);
  } catch (error) {
    // The caller's stack may end before the limit on nesting is reached.
    if (!(error instanceof RangeError)) throw error;
    throw new InputError("the input nests too deeply", { line: 1, column: 1, offset: 0 });
  }
}
