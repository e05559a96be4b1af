import { type Assertion, type FunctionInfo, type Position, TRUE } from "@dtinv/core";
import { spell } from "../../../tokens.js";
import { isChoiceSource } from "../../conventions.js";
import { libraryFunction } from "../../library/functions.js";
import type { AcslClause } from "../annotations/clauses.js";
import { assertionOf, type Behaviours, premiseOf } from "../lower/contract.js";
import type { Lowering } from "../lower/lowering.js";
import { isLibrary } from "../roles.js";
import type { FunctionSymbol } from "../syntax.js";

function says({ keyword, formula }: AcslClause, wanted: string, text: string): boolean {
  return keyword === wanted && spell(formula).trim() === text;
}

/** Whether a function of the library always returns. */
function isSureToReturn(callee: FunctionSymbol): boolean {
  const known = isLibrary(callee) ? libraryFunction(callee.name) : undefined;
  return known !== undefined && known.stops === undefined;
}

/** What a contract promises about the way in which its function ends: `terminates` and `exits`. */
export class Ending {
  constructor(
    private readonly lowering: Lowering,
    private readonly clauses: readonly AcslClause[],
    private readonly behaviours: Behaviours,
  ) {}

  /** The clause that asks for the function to end, if one does. */
  get termination(): Assertion | undefined {
    const found = this.clauses.find(
      (clause) => clause.keyword === "terminates" && !says(clause, "terminates", "\\false"),
    );
    return found && assertionOf(found, found.position);
  }

  /** Keeps a proof from passing a call that may not end as promised. */
  checkCall(callee: FunctionSymbol, role: FunctionInfo["role"], isByContract: boolean, position: Position): void {
    const { lowering } = this;
    const general = callee.contracts
      .flatMap(({ clauses }) => clauses)
      .filter(({ behaviours }) => behaviours.length === 0);
    const promises = (keyword: string, text: string): boolean => general.some((clause) => says(clause, keyword, text));
    const isOpaque = isByContract || (role === "choice" && !isChoiceSource(callee.name) && !isSureToReturn(callee));
    if (isOpaque && this.termination && !promises("terminates", "\\true"))
      lowering.leaveOpenIf(TRUE, position, `calls "${callee.name}", which does not promise to terminate`);
    const mayExit = role === "exit" || (isOpaque && !promises("exits", "\\false"));
    if (!mayExit) return;
    const limits = this.clauses.filter((clause) => clause.keyword === "exits" && !says(clause, "exits", "\\true"));
    for (const clause of limits) {
      const applies = premiseOf(clause, this.behaviours) ?? TRUE;
      lowering.leaveOpenIf(applies, position, `calls "${callee.name}", which may break an "exits"`);
    }
  }
}
