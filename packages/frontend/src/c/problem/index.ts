// Makes the problem for a function that has been lowered.
import {
  type Assertion,
  all,
  conjuncts,
  hasArrays,
  type Problem,
  type Program,
  variablesOf,
  type Wording,
} from "@dtinv/core";
import { allStatements, NO_ASSERTION } from "../../program/builder.js";
import { atHead, programToHorn } from "../../program/clauses.js";
import { withSecondReading } from "../crosscheck/index.js";
import type { Code, Station } from "../lower/code/code.js";
import type { Lowered } from "../lower/index.js";
import { describeFile } from "./file.js";
import { Vocabulary } from "./formulas.js";
import { guessesAt } from "./guesses/index.js";
import { scriptOf } from "./script.js";
import type { Source } from "./source.js";

/** Whether a program asserts anything of the file's own. */
export function asserts({ body, procedures }: Lowered): boolean {
  const isOwn = ({ kind }: Assertion): boolean => kind === undefined || kind === "annotation" || kind === "label";
  const statements = [...body, ...procedures.flatMap((procedure) => procedure.body)];
  return allStatements(statements).some((each) => each.kind === "assert" && isOwn(each.assertion));
}

/** The file's own loop invariants, as far as they speak of what each loop has. */
function annotationsOf(stations: readonly (Station | undefined)[], program: Program): Wording[][] {
  return program.heads.map(({ variables }, predicate) =>
    (stations[predicate]?.hints ?? []).map(({ formula, clause }) => {
      const parts = conjuncts(formula).filter((part) =>
        [...variablesOf(part)].every((each) => variables.includes(each)),
      );
      return { formula: atHead(program, predicate, all(parts)), text: clause.text, position: clause.start };
    }),
  );
}

function assumptionsOf({ facts, output }: Code): string[] {
  const unproved = [...facts.task.reliesOn].filter(({ origin }) => origin !== "file");
  return [
    ...(output.rules.checks.has("overflow") ? [] : ["The proof assumes no signed overflow."]),
    ...output.assumptions,
    ...unproved.map(({ name }) => `The proof assumes the contract of "${name}", which has no body.`),
  ];
}

export function problemOf(source: Source, lowered: Lowered): Problem {
  const { code, body, procedures } = lowered;
  const { output, facts, inputs } = code;
  const { entry, approach } = facts.task;
  // Reading a formula later may declare more variables, which are none of the program's.
  const { system, program } = programToHorn([...output.builder.variables], body, procedures);
  const byHead = new Map(code.stations.map((station) => [station.head as unknown, station]));
  const stations = program.heads.map(({ head }) => byHead.get(head));
  const vocabularies: Vocabulary[] = [];
  const vocabularyAt = (predicate: number): Vocabulary => {
    vocabularies[predicate] ??= new Vocabulary(
      code,
      stations[predicate] as Station,
      program,
      system.predicates[predicate],
      predicate,
    );
    return vocabularies[predicate];
  };
  const hasInvariants = code.stations.some(({ loop }) => loop?.clauses.invariants.length);
  const annotations = hasInvariants ? annotationsOf(stations, program) : undefined;
  const isByContract = approach.start === "contract";
  const isModular = isByContract && approach.style === "modular";
  const hasGoal = asserts(lowered) || output.rules.checks.size > 0 || (isByContract && entry.contract !== undefined);
  let guesses: Wording[][] | undefined;
  const guess = (): Wording[][] => {
    guesses ??= program.heads.map((_, i) => [
      ...(annotations?.[i] ?? []),
      ...guessesAt(code, program, vocabularyAt(i)),
    ]);
    return guesses;
  };
  const problem: Problem = {
    language: "c",
    text: source.text,
    system,
    program: { ...program, c: describeFile(source, code) },
    warnings: [...new Set([...source.program.warnings, ...output.warnings]), ...(hasGoal ? [] : [NO_ASSERTION])],
    assumptions: assumptionsOf(code),
    hints: annotations?.map((own) => all(own.map(({ formula }) => formula))),
    annotations,
    guesses: isModular && hasArrays(system) && procedures.length === 0 ? guess : undefined,
    parseFormula: (text, predicate) => vocabularyAt(predicate).read(text),
  };
  const subject = { program: source.program, entry, isByContract, trustsContracts: isModular };
  return withSecondReading({ ...subject, scriptOf: (counterexample) => scriptOf(inputs, counterexample) }, problem);
}
