import {
  type Candidate,
  type CFile,
  type Counterexample,
  describeLine,
  type LoopSite,
  type Outcome,
  type Position,
  type Problem,
} from "@dtinv/core";
import { stringify } from "yaml";
import { toCExpression } from "./c-expression.js";
import { Inexpressible } from "./errors.js";
import { invariantsByLoop } from "./loops.js";
import { cProgramOf, failureOf, proofOf } from "./needs.js";
import { provedSpecification, violationOf } from "./specification.js";

/** What a witness says about where it comes from. */
export interface Provenance {
  readonly file: string;
  /** The SHA-256 of the file's bytes, in hexadecimal. */
  readonly sha256: string;
  readonly version: string;
  readonly uuid: string;
  readonly created: Date;
}

const MOST_WAYPOINTS = 100_000;

type Locate = (position: Position) => object;

function violationSequence(text: string, { choices }: Counterexample, target: Position, locate: Locate): object[] {
  const calls = choices.map(({ choices: block, repeat }) => ({
    block: block.filter(({ site }) => site.kind === "call" && site.name !== "klee_make_symbolic"),
    repeat,
  }));
  if (calls.reduce((count, { block, repeat }) => count + block.length * repeat, 0) > MOST_WAYPOINTS)
    throw new Inexpressible(`the run makes more than ${MOST_WAYPOINTS} choices`);
  const returns = calls.flatMap(({ block, repeat }) =>
    Array.from({ length: block.length > 0 ? repeat : 0 }, () => block).flat(),
  );
  const waypoints = returns.map(({ site: { name, position, end = position }, value, text: literal }) => {
    if (!end.file && text[end.offset] !== ")")
      throw new Inexpressible(
        `the call of "${name}" at ${describeLine(end)} is made by a macro, so no waypoint can point at it`,
      );
    return {
      type: "function_return",
      action: "follow",
      location: locate(end),
      constraint: { value: `\\result == ${literal ?? value}`, format: "acsl_expression" },
    };
  });
  return [...waypoints, { type: "target", action: "follow", location: locate(target) }].map((waypoint) => ({
    segment: [{ waypoint }],
  }));
}

/**
 * Where a loop's invariant holds, in the format's terms. A `loop_invariant` holds just before the test, and ours for a
 * `do` holds before the body, so it is one of that place.
 */
function placeOf({ form, position, testsLast, firstStatement }: LoopSite): { type: string; position: Position } {
  const where = `the loop at ${describeLine(position)}`;
  if (form === "macro") throw new Inexpressible(`${where} is made by a macro, so no invariant can point at it`);
  if (form === "goto") return { type: "location_invariant", position };
  if (!testsLast) return { type: "loop_invariant", position };
  if (!firstStatement) throw new Inexpressible(`the body of ${where} starts with no plain statement in braces`);
  return { type: "location_invariant", position: firstStatement };
}

function invariantSet({ system }: Problem, c: CFile, invariants: Candidate, locate: Locate): object[] {
  const entry = (type: string, position: Position, within: string | undefined, value: string): object => ({
    invariant: { type, location: { ...locate(position), function: within }, value, format: "c_expression" },
  });
  const loops = invariantsByLoop(system, invariants)
    .filter(({ site }) => site.form !== "library")
    .map(({ site, variables, formula, lost }) => {
      const { type, position } = placeOf(site);
      if (lost.length > 0)
        throw new Inexpressible(
          `the invariant at ${describeLine(site.position)} needs "${lost[0]}", which is not in scope there`,
        );
      return entry(type, position, site.function, toCExpression(formula, variables, c.dataModel));
    });
  if (loops.length > 0) return loops;
  // The format asks for one invariant or more.
  const start = c.functions.find(({ name }) => name === "main")?.firstStatement;
  if (!start) throw new Inexpressible("it must hold an invariant, and main starts with no statement to put one at");
  return [entry("location_invariant", start, "main", "1")];
}

/** A witness in SV-COMP's YAML format 2.0: an invariant set or a violation sequence. */
export function toWitness(
  problem: Problem,
  outcome: Outcome | undefined,
  { file, sha256, version, uuid, created }: Provenance,
): string {
  const program = cProgramOf(problem);
  const { c } = program;
  const locate = ({ file: included, line, column }: Position): object => {
    if (included) throw new Inexpressible(`it would have to point into the included file ${included}`);
    return { file_name: file, line, column };
  };
  const run = outcome?.verdict === "unsafe" ? failureOf(outcome) : undefined;
  const violation = run?.assertion && violationOf(run.assertion);
  const task = {
    input_files: [file],
    input_file_hashes: Object.fromEntries([[file, sha256]]),
    specification: violation?.specification ?? provedSpecification(program),
    data_model: c.dataModel,
    language: "C",
  };
  const entry = {
    entry_type: violation ? "violation_sequence" : "invariant_set",
    metadata: {
      format_version: "2.0",
      uuid,
      creation_time: created.toISOString().replace(/\.\d+/, ""),
      producer: { name: "dtinv", version },
      task,
    },
    content: violation
      ? violationSequence(problem.text, run, violation.target, locate)
      : invariantSet(problem, c, proofOf(outcome), locate),
  };
  return stringify([entry], {
    defaultStringType: "QUOTE_DOUBLE",
    defaultKeyType: "PLAIN",
    lineWidth: 0,
    aliasDuplicateObjects: false,
  });
}
