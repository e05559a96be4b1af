import { type Counterexample, type Outcome, type Position, type Problem, toInfix, type Variable } from "@dtinv/core";
import { stringify } from "yaml";
import { Inexpressible } from "./errors.js";
import { invariantsByLoop } from "./loops.js";
import { cProgramOf, proofOf } from "./needs.js";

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

/** An invariant is over mathematical integers, so an unsigned variable is widened before C computes with it. */
function widened({ name, range }: Variable): string {
  return !range || range[1] < 2n ** 31n ? name : `((${range[1] < 2n ** 32n ? "long long" : "__int128"})${name})`;
}

function violation({ choices, assertion }: Counterexample, locate: (position: Position) => object): object[] {
  const calls = choices.map(({ choices: block, repeat }) => ({
    block: block.filter(({ site }) => site.kind === "call"),
    repeat,
  }));
  if (calls.reduce((count, { block, repeat }) => count + block.length * repeat, 0) > MOST_WAYPOINTS)
    throw new Inexpressible(`the run makes more than ${MOST_WAYPOINTS} choices`);
  const returns = calls.flatMap(({ block, repeat }) =>
    Array.from({ length: block.length > 0 ? repeat : 0 }, () => block).flat(),
  );
  const waypoints = returns.map(({ site, value }) => ({
    type: "function_return",
    action: "follow",
    location: locate(site.end ?? site.position),
    constraint: { value: `\\result == ${value}`, format: "acsl_expression" },
  }));
  return [...waypoints, { type: "target", action: "follow", location: locate(assertion?.position as Position) }].map(
    (waypoint) => ({ segment: [{ waypoint }] }),
  );
}

/** A witness in SV-COMP's YAML format 2.0: an invariant set or a violation sequence. */
export function toWitness(
  problem: Problem,
  outcome: Outcome | undefined,
  { file, sha256, version, uuid, created }: Provenance,
): string {
  const { c } = cProgramOf(problem);
  const locate = ({ file: included, line, column }: Position): object => {
    if (included) throw new Inexpressible(`it would have to point into the included file ${included}`);
    return { file_name: file, line, column };
  };
  const invariants = (): object[] =>
    invariantsByLoop(problem.system, proofOf(outcome)).map(({ site, variables, formula, lost }) => {
      if (lost.length > 0)
        throw new Inexpressible(
          `the invariant at line ${site.position.line} needs "${lost[0]}", which is not in scope there`,
        );
      const value = toInfix(formula, variables.map(widened), { booleans: ["0", "1"] });
      const type = site.form === "goto" ? "location_invariant" : "loop_invariant";
      return {
        invariant: {
          type,
          location: { ...locate(site.position), function: site.function },
          value,
          format: "c_expression",
        },
      };
    });
  const task = {
    input_files: [file],
    input_file_hashes: Object.fromEntries([[file, sha256]]),
    specification: "G ! call(reach_error())",
    data_model: c.dataModel,
    language: "C",
  };
  const entry = {
    entry_type: outcome?.verdict === "unsafe" ? "violation_sequence" : "invariant_set",
    metadata: {
      format_version: "2.0",
      uuid,
      creation_time: created.toISOString().replace(/\.\d+/, ""),
      producer: { name: "dtinv", version },
      task,
    },
    content: outcome?.verdict === "unsafe" ? violation(outcome.counterexample, locate) : invariants(),
  };
  return stringify([entry], {
    defaultStringType: "QUOTE_DOUBLE",
    defaultKeyType: "PLAIN",
    lineWidth: 0,
    aliasDuplicateObjects: false,
  });
}
