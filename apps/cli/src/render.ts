import { describeLine } from "@dtinv/core";
import {
  type AssertionReport,
  type BranchReport,
  type CallReport,
  type ConditionReport,
  type CounterexampleReport,
  describeCall,
  describeCertificate,
  describeChanges,
  describeCrossCheck,
  describePredicate,
  describeTrivial,
  type FunctionReport,
  type InvariantReport,
  type Report,
  RUN_TIME_ERRORS,
  type ValuesReport,
} from "@dtinv/emit";
import { inert, paint } from "./terminal.js";

const COLOURS = { safe: "green", unsafe: "red", unknown: "yellow", error: "red" } as const;
const SHOWN_AT_EACH_END = 6;
const CALLS_AT_EACH_END = 12;
/** A deeper call is shown at this depth, with its own as a number. */
const DEEPEST_INDENT = 12;
const SHOWN_OPEN = 5;
const SHOWN_INPUTS = 16;
const EXCERPT_RADIUS = 70;

const CONDITIONS = {
  initiation: "holds on entry",
  consecution: "is kept by each iteration",
  safety: "implies the assertions",
};

function values(state: ValuesReport): string {
  return (
    Object.entries(state.values)
      .map(([name, value]) => `${name} = ${value}`)
      .join(", ") || "(no variables)"
  );
}

function formulas(report: Report, list: readonly InvariantReport[], indent: string, isProof: boolean): string[] {
  const program = report.language === "c" || report.language === "spl";
  return list
    .filter(({ role, text }) => role !== "call" || text !== "1")
    .map((each) => {
      const subject = program ? describePredicate(each) : `${each.predicate}(${each.variables.join(", ")})`;
      const words = program && isProof ? describeTrivial(each) : undefined;
      return `${indent}${subject}: ${words ?? each.text}${each.variant ? `; variant ${each.variant}` : ""}`;
    });
}

/** The first and the last nodes of a tree of calls, each indented by its depth. */
function callTree(calls: readonly CallReport[]): string[] {
  const skipped = calls.length > 2 * CALLS_AT_EACH_END ? calls.slice(CALLS_AT_EACH_END, -CALLS_AT_EACH_END) : [];
  const lineOf = (call: CallReport): string =>
    `    ${"  ".repeat(Math.min(call.depth, DEEPEST_INDENT))}${call.depth > DEEPEST_INDENT ? `[${call.depth}] ` : ""}${describeCall(call)}`;
  const lines = calls.filter((call) => !skipped.includes(call)).map(lineOf);
  const more = skipped.reduce((count, { omitted = 0 }) => count + 1 + omitted, 0);
  return more > 0 ? lines.toSpliced(CALLS_AT_EACH_END, 0, `    ... ${more} more ...`) : lines;
}

function failureOf(assertion: AssertionReport): string {
  return `fails at ${assertion.file ? `${assertion.file}, ` : ""}line ${assertion.line}${assertion.check ? `, column ${assertion.column}` : ""}: ${assertion.check ? RUN_TIME_ERRORS[assertion.check] : assertion.text}`;
}

function failingRun(
  report: Report,
  { inputs, omittedInputs, assertion, steps, states, branches, calls, failure }: CounterexampleReport,
): string[] {
  const program = report.language === "c" || report.language === "spl";
  const tests = (list: readonly BranchReport[]): string[] =>
    list.length > 0 ? [`      ${list.map((test) => `${describeLine(test)} ${test.taken}`).join(", ")}`] : [];
  const shown =
    states.length > 2 * SHOWN_AT_EACH_END
      ? [...states.slice(0, SHOWN_AT_EACH_END), ...states.slice(-SHOWN_AT_EACH_END)]
      : states;
  const path = shown.flatMap((state, i) => {
    const skipped = state.step - (shown[i - 1]?.step ?? 0) - 1;
    // A state of a C program may have whole arrays, which is too much to repeat.
    const text =
      report.language === "c" && i > 0 ? describeChanges(shown[i - 1], state) || "(no change)" : values(state);
    return [
      ...(skipped > 0 ? [`    ... ${skipped} more steps ...`] : tests(state.branches)),
      `    ${program ? describeLine(state) : state.predicate}: ${text}`,
    ];
  });
  const last = failure ? describeChanges(shown.at(-1), failure) : "";
  const more = omittedInputs + inputs.slice(SHOWN_INPUTS).reduce((count, { repeat = 1 }) => count + repeat, 0);
  const given = inputs
    .slice(0, SHOWN_INPUTS)
    .map(
      ({ name, line, file, value, repeat }) =>
        `    ${describeLine({ line, file })}: ${name} = ${value}${repeat ? ` (${repeat} times)` : ""}`,
    );
  return [
    `  ${failureOf(assertion)}`,
    ...(given.length > 0 ? ["  inputs:", ...given, ...(more > 0 ? [`    ... and ${more} more`] : [])] : []),
    calls ? `  ${program ? "calls" : "derivation"}:` : `  path (${steps} ${steps === 1 ? "step" : "steps"}):`,
    ...(calls ? callTree(calls) : path),
    ...tests(branches),
    ...(last ? [`    ${describeLine(assertion)}: ${last}`] : []),
    `    ${describeLine(assertion)}: ${assertion.check ? RUN_TIME_ERRORS[assertion.check] : "the assertion fails"}`,
  ];
}

function condition({
  condition: name,
  status,
  line,
  file,
  clause,
  before,
  after,
  premises = [],
}: ConditionReport): string[] {
  return [
    `  ${name} (the invariant ${CONDITIONS[name]}): ${status}${line ? ` at ${describeLine({ line, file })}` : ""}`,
    ...(clause ? [`    ${describeLine(clause)}: ${clause.text}`] : []),
    ...(before ? [`    from ${describeLine(before)}: ${values(before)}`] : []),
    ...premises.slice(1).map((state) => `    and ${state.predicate}: ${values(state)}`),
    ...(after ? [`    to ${describeLine(after)}: ${values(after)}`] : []),
  ];
}

/** `file:line:column: error: message`, with the line and a caret. */
export function renderError({ file, reason = "", position, internal }: Report): string {
  if (!position) return `${file}: ${internal ? "internal error" : "error"}: ${reason}`;
  const { line, column, text } = position;
  const heading = `${position.file ?? file}:${line}:${column}: error: ${reason.slice(reason.indexOf(`${line}:${column}: `) + `${line}:${column}: `.length)}`;
  if (text === undefined) return heading;
  const from = column > 2 * EXCERPT_RADIUS ? column - EXCERPT_RADIUS : 0;
  const margin = text.slice(from, column - 1).replace(/[^\t]/gu, " ");
  return `${heading}\n  ${text.slice(from, column + EXCERPT_RADIUS)}\n  ${margin}^`;
}

/** The lines that support a verdict on a file or on one function. */
function support(
  report: Report,
  { verdict, reason, invariants, conditions = [], counterexample, open = [], advice = [] }: Report | FunctionReport,
): string[] {
  return [
    ...(reason ? [`  ${reason}`] : []),
    ...(invariants?.length === 0
      ? ["  no loop needs an invariant"]
      : formulas(report, invariants ?? [], "  ", verdict === "safe")),
    ...conditions.flatMap(condition),
    ...(counterexample ? failingRun(report, counterexample) : []),
    ...open.map((each) => `  not proved at ${describeLine(each)}: ${each.text}`),
    ...advice.map((sentence) => `  ${sentence}`),
  ];
}

/** The checks that are open, by their kinds, such as `bounds at line 3, line 9`. */
function openChecks(open: readonly AssertionReport[]): string[] {
  const byKind = new Map<string, Set<string>>();
  for (const each of open) {
    const kind = each.check ?? each.text;
    byKind.set(kind, (byKind.get(kind) ?? new Set<string>()).add(describeLine(each)));
  }
  const firstOf = (list: readonly string[]): string[] =>
    list.length > SHOWN_OPEN ? [...list.slice(0, SHOWN_OPEN), `and ${list.length - SHOWN_OPEN} more`] : [...list];
  return firstOf([...byKind].map(([kind, lines]) => `open at ${firstOf([...lines]).join(", ")}: ${kind}`));
}

/** A function among many: one line, and for an unknown one what is open and what would help. */
function inBrief({ name, verdict, reason, counterexample, open = [], advice = [] }: FunctionReport): string[] {
  const detail = counterexample ? failureOf(counterexample.assertion) : reason;
  const lines = [...openChecks(open), ...advice].map((line) => `    ${line}`);
  return [`  ${name}: ${verdict}${detail ? `, ${detail}` : ""}`, ...lines];
}

/** A verdict for a person, with what supports it. With `isOneOfMany`, each function gets little more than a line. */
export function render(report: Report, stream: NodeJS.WriteStream, isOneOfMany = false): string {
  const { verdict, file, stats, certificate, functions, assumptions = [] } = report;
  const { proved = [], facts = [] } = isOneOfMany && functions ? {} : report;
  const inFull = (each: FunctionReport): string[] => [
    `  ${each.name}: ${each.verdict}${each.unchanged ? " (unchanged)" : ""}`,
    ...support(report, each).map((line) => `  ${line}`),
  ];
  const byFunction = functions?.flatMap(isOneOfMany ? inBrief : inFull);
  const lines = [
    ...(byFunction ?? support(report, report)),
    ...proved.map((each) => `  proved at ${describeLine(each)}: ${each.text}`),
    ...(facts.length > 0 ? ["  proved on the way:", ...formulas(report, facts, "    ", false)] : []),
    ...(certificate?.method === "rewritten" ? [`  ${describeCertificate(certificate)}`] : []),
    ...(verdict === "safe" && report.checks
      ? [`  Also proved: no error of the kinds ${report.checks.join(", ")}.`]
      : []),
    ...assumptions.map(
      (sentence) =>
        `  ${sentence}${sentence.includes("no signed overflow") && !report.property ? " To prove that too, add --checks overflow." : ""}`,
    ),
    ...describeCrossCheck(report).map((sentence) => `  ${sentence}`),
  ];
  const heading = `${paint(stream, COLOURS[verdict], verdict)}  ${inert(file)}  ${paint(stream, "dim", `(${stats.totalSeconds.toFixed(2)} s)`)}`;
  return `${[heading, ...lines.map(inert)].join("\n")}\n`;
}
