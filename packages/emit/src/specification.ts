// The words of SV-COMP's properties, for what a verdict says.
import type { Assertion, CFile, Check, Position, Program, Statement } from "@dtinv/core";
import { Inexpressible } from "./errors.js";

const NO_OVERFLOW = "G ! overflow";
const VALID_DEREFERENCES = "G valid-deref";
const NO_ERROR_LABEL = "G ! label(ERROR)";
/** A dereference is valid only if it makes none of these errors. */
const DEREFERENCE_CHECKS: readonly Check[] = ["bounds", "null", "lifetime"];

/** The C library's `assert` fails by a call of its own. */
function neverCalls(name: string): string {
  return `G ! call(${name === "assert" ? "__assert_fail" : name}())`;
}

/** What a failure violates, and where the statement, the full expression or the call that does so starts. */
export function violationOf({ kind, call, label, statement, position }: Assertion): {
  specification: string;
  target: Position;
} {
  const target = statement ?? position;
  if (kind === "overflow") return { specification: NO_OVERFLOW, target };
  if (kind === "bounds" || kind === "null") return { specification: VALID_DEREFERENCES, target };
  // This error is an invalid dereference or an invalid `free`, which are two properties.
  if (kind === "lifetime") return { specification: `${VALID_DEREFERENCES} && G valid-free`, target };
  if (kind === "division" || kind === "shift")
    throw new Inexpressible("no property of SV-COMP speaks of this run-time error");
  if (label) return { specification: NO_ERROR_LABEL, target: label };
  if (!call)
    throw new Inexpressible("the failing assertion is an ACSL comment, which no property of SV-COMP speaks of");
  return { specification: neverCalls(call.function), target: call.position };
}

function assertionsIn(statements: readonly Statement[]): Assertion[] {
  return statements.flatMap((statement) => {
    if (statement.kind === "if") return assertionsIn([...statement.whenTrue, ...statement.whenFalse]);
    if (statement.kind === "loop") return assertionsIn(statement.body);
    return statement.kind === "assert" ? [statement.assertion] : [];
  });
}

/** The property that holds if an assertion of the file never fails, if there is one. */
function propertyOf({ functions }: CFile, { call, label }: Assertion): string | undefined {
  if (label) return NO_ERROR_LABEL;
  if (!call) return undefined;
  // By SV-COMP's convention, this one fails by a call of `reach_error`.
  if (call.function === "__VERIFIER_assert") return neverCalls("reach_error");
  // Any other function that tests a condition is called in a safe run too.
  const tests = functions.some(({ name, role }) => name === call.function && role === "assert");
  return tests && call.function !== "assert" ? undefined : neverCalls(call.function);
}

/** All that a proof of a program shows and a property can say. */
export function provedSpecification({ body, procedures = [], c }: Program & { c: CFile }): string {
  const { property, checks = [] } = c;
  if (property) return property.kind === "no-overflow" ? NO_OVERFLOW : neverCalls(property.function);
  const assertions = assertionsIn([...body, ...procedures.flatMap((procedure) => procedure.body)]);
  const own = assertions.filter(({ kind }) => kind === undefined || kind === "annotation" || kind === "label");
  // A call of `reach_error` is an assertion in any file, so one that asserts nothing makes none.
  if (own.length === 0 && checks.length === 0) return neverCalls("reach_error");
  const proved = new Set(own.flatMap((assertion) => propertyOf(c, assertion) ?? []));
  if (checks.includes("overflow")) proved.add(NO_OVERFLOW);
  if (DEREFERENCE_CHECKS.every((check) => checks.includes(check))) proved.add(VALID_DEREFERENCES);
  if (proved.size === 0) throw new Inexpressible("no property of SV-COMP speaks of what is proved");
  return [...proved].join(" && ");
}
