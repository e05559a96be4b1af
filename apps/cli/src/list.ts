import { FORMATS } from "@dtinv/emit";
import { STAGES } from "@dtinv/pipeline";
import type { Flags } from "./options.js";
import { print, UsageError } from "./terminal.js";

/** Whether a stage is given as the path of a module rather than by name. */
export function isModulePath(text: string): boolean {
  return /[\\/]|\.[cm]?js$/.test(text);
}

/** Refuses a name that is not built in, before any file is read. */
export function checkStageNames({ learner = [], features = [], sampler }: Flags): void {
  const wanted = [
    ["learner", STAGES.learners, learner],
    ["feature set", STAGES.features, features],
    ["sampler", STAGES.samplers, [sampler]],
  ] as const;
  for (const [kind, known, names] of wanted) {
    const unknown = names.find((name) => name !== undefined && !isModulePath(name) && !Object.hasOwn(known, name));
    if (unknown !== undefined)
      throw new UsageError(
        `there is no ${kind} "${unknown}"; give one of ${Object.keys(known).join(", ")}, or the path of a module`,
      );
  }
}

/** Prints the built-in stages and the output formats. */
export function list({ json }: { json?: boolean }): void {
  const formats = Object.fromEntries(Object.entries(FORMATS).map(([name, { description }]) => [name, description]));
  const sections = {
    "Learners (--learner)": STAGES.learners,
    "Features (--features)": STAGES.features,
    "Samplers (--sampler)": STAGES.samplers,
    "Formats (--emit)": formats,
  };
  const text = Object.entries(sections).map(([title, entries]) =>
    [title, ...Object.entries(entries).map(([name, what]) => `  ${name.padEnd(14)}${what}`)].join("\n"),
  );
  print(
    json
      ? `${JSON.stringify({ schemaVersion: 1, ...STAGES, formats })}\n`
      : `${text.join("\n\n")}\n\nA learner, a feature set or a sampler can also be the path of an ES module.\n`,
  );
}
