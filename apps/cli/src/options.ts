import { existsSync } from "node:fs";
import { CHECKS, type Check, EVERY_CHECK, type Language } from "@dtinv/core";
import type { Format } from "@dtinv/emit";
import { type Command, InvalidArgumentError, Option } from "commander";

/** The flags that the commands on programs share. */
export interface Flags {
  readonly json?: boolean;
  readonly timeout: number;
  readonly seed: number;
  readonly preset?: "default" | "paper";
  readonly learner?: readonly string[];
  readonly features?: readonly string[];
  readonly sampler?: string;
  /** As given, and from `locateSolvers` on, the path of a program or nothing for the bundled solver. */
  readonly solver?: string;
  readonly certifier?: string;
  readonly crossCheck?: boolean;
  readonly watch?: boolean;
  readonly language?: Language;
  readonly dataModel?: "LP64" | "ILP32";
  /** The path of a property file, or a property's name. */
  readonly property?: string;
  readonly checks?: readonly Check[];
  readonly entry?: string;
  readonly define?: readonly string[];
  readonly undefine?: readonly string[];
  readonly include?: readonly string[];
  readonly includeDir?: readonly string[];
  readonly link?: readonly string[];
  /** The path of a compilation database, or of its folder. */
  readonly project?: string;
  readonly emit?: Format;
  readonly output?: string;
  readonly jobs?: number;
  readonly invariant?: readonly string[];
  readonly rounds?: number;
}

/** A parser for a whole number in a range. */
export function whole(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `It must be a whole number ${most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `of at least ${least}`}.`,
    );
  };
}

/** Parses a time limit. The largest is what a timer can hold. */
export function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= 2_000_000) return Number(text);
  throw new InvalidArgumentError("It must be a number of seconds above 0 and at most 2000000.");
}

/** Collects an option that may be repeated. */
export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

/** Collects a comma-separated option that may be repeated. */
export function listed(text: string, earlier: readonly string[] = []): string[] {
  const items = text.split(",").map((item) => item.trim());
  if (items.includes("")) throw new InvalidArgumentError("It must be a list separated by commas.");
  return [...earlier, ...items];
}

/** Parses `--learner`. The last one given counts, and a file's name may have a comma in it. */
function learners(text: string): string[] {
  return existsSync(text) ? [text] : listed(text);
}

/** Parses `--checks`. */
export function checks(text: string, earlier: readonly Check[] = []): Check[] {
  const names = listed(text, earlier);
  if (!names.every((name) => name === "all" || EVERY_CHECK.includes(name as Check)))
    throw new InvalidArgumentError(`It must be all, or a list of ${EVERY_CHECK.join(", ")}.`);
  const wanted = names.includes("all") ? [...names, ...CHECKS] : names;
  return EVERY_CHECK.filter((check) => wanted.includes(check));
}

const LANGUAGES = new Map<string, Language>([
  ["c", "c"],
  ["spl", "spl"],
  ["horn", "horn"],
  ["smt2", "horn"],
  ["sygus", "sygus"],
  ["sl", "sygus"],
]);

function language(text: string): Language {
  const found = LANGUAGES.get(text.toLowerCase());
  if (!found) throw new InvalidArgumentError("It must be c, spl, horn (or smt2) or sygus (or sl).");
  return found;
}

/** Adds the flags that say how to read a program. */
export function withInputFlags(command: Command): Command {
  return command
    .optionsGroup("Input:")
    .option("--language <name>", "c, spl, horn or sygus (default: by extension, then by content)", language)
    .addOption(new Option("--data-model <model>", "the width of C's long (default: LP64)").choices(["LP64", "ILP32"]))
    .option("--property <file.prp>", "verify SV-COMP's unreach-call or no-overflow, and not the assertions")
    .option(
      "--checks <all|list>",
      `also rule out run-time errors: ${CHECKS.join(", ")} (these are all), lifetime`,
      checks,
    )
    .option("--entry <function>", "verify only this C function, with any arguments that its requires allow")
    .option("-D, --define <name[=value]>", "define a C macro", repeated)
    .option("-U, --undefine <name>", "undefine a C macro", repeated)
    .option("-I, --include-dir <folder>", "look here for #include, before the standard headers", repeated)
    .option("--include <file>", "include a file before the first line", repeated)
    .option("--link <file>", "another C file of the same program", repeated)
    .option("-p, --project <path>", "a compile_commands.json or its folder: each file's flags, and other files' bodies")
    .on("option:define", (definition: string) => {
      // All of -U is applied after all of -D, and the later of the two must win.
      const undefines: string[] | undefined = command.getOptionValue("undefine");
      const name = definition.split(/[=(]/)[0];
      command.setOptionValue(
        "undefine",
        undefines?.filter((each) => each !== name),
      );
    });
}

/** Adds the time limit and the choice of solvers. */
export function withSearchFlags(command: Command): Command {
  return command
    .optionsGroup("Search:")
    .option("--timeout <seconds>", "wall time per file, start-up included", seconds, 60)
    .option("--solver <z3|cvc5|path>", "an installed solver in place of the bundled Z3 (or set DTINV_SOLVER)")
    .option("--certifier <z3|cvc5|path>", "another solver for the final proof alone, as a second opinion");
}

/** Adds the flag that leaves out the interpreter. */
export function withCrossCheckFlag(command: Command): Command {
  return command.option("--no-cross-check", "do not hold a verdict on C against the interpreter");
}

/** Adds the flags that choose stages. */
export function withStageFlags(command: Command, ...kinds: readonly ("learner" | "sampler")[]): Command {
  withSearchFlags(command).option("--seed <n>", "the same seed gives the same result", whole(0), 0);
  if (kinds.includes("learner")) {
    command
      .option("--learner <name,./module.js,...>", "see `dtinv list`; several take turns", learners)
      .option("--features <name,./module.js,...>", "see `dtinv list`", listed);
  }
  if (kinds.includes("sampler")) {
    command
      .option("--sampler <name|./module.js>", "see `dtinv list`")
      .addOption(new Option("--preset <name>", "paper is Algorithm 1 as published").choices(["default", "paper"]));
  }
  return command;
}
