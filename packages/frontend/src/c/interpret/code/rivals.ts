import type { CFunction, Place, Statement } from "../../typed/program.js";
import { isPermanent } from "../../typed/types.js";
import { allStatements } from "../../typed/walk.js";

const verdicts = new WeakMap<CFunction, boolean>();

/** Whether a place lies in a variable that no other part can name: a temporary, or in a callee any of its own. */
function isPrivate(place: Place, isInCallee: boolean): boolean {
  if (place.kind === "member") return isPrivate(place.record, isInCallee);
  if (place.kind === "element") return isPrivate(place.array, isInCallee);
  if (place.kind === "target") return false;
  return isInCallee ? !isPermanent(place.variable) : place.variable.storage === "temporary";
}

function calleeInterferes(callee: CFunction): boolean {
  const known = verdicts.get(callee);
  if (known !== undefined) return known;
  // A function that comes back to itself may never return.
  verdicts.set(callee, true);
  const verdict = (callee.contract !== undefined && callee.origin !== "file") || mayInterfere(callee.body, true);
  verdicts.set(callee, verdict);
  return verdict;
}

function interferes(statement: Statement, isInCallee: boolean): boolean {
  switch (statement.kind) {
    case "assign":
      return !isPrivate(statement.place, isInCallee);
    case "copy":
    case "fill":
    case "scramble":
      return !isPrivate(statement.to, isInCallee);
    case "call":
      return statement.callee.kind !== "function" || calleeInterferes(statement.callee.callee);
    case "outside":
      return !statement.mayKeep && statement.writes !== "nothing";
    case "label":
      return statement.scope !== undefined;
    case "goto":
      return !isInCallee;
    case "assume":
    case "exit":
    case "free":
    case "loop":
    case "refuse":
      return true;
    case "declare":
    case "release":
    case "allocate":
    case "measure":
    case "choose":
    case "approximate":
    case "unordered":
    case "assert":
    case "claim":
    case "check":
    case "doubt":
    case "note":
    case "if":
    case "mark":
      return false;
  }
}

/** Whether one of some `unordered` parts could keep another from failing, by ending the run or by what it writes. */
export function mayInterfere(statements: readonly Statement[], isInCallee = false): boolean {
  return allStatements(statements).some((statement) => interferes(statement, isInCallee));
}
