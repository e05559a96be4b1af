import type { Term } from "../../typed/logic.js";
import type { Expression, Place, TypedProgram } from "../../typed/program.js";
import { allStatements, expressionsOf, operandsOf, partsOf } from "../../typed/walk.js";
import { subtermsOf } from "../../typed/walk-logic.js";

/** The integers that the user's functions, their annotations and the initialisers spell. */
export function constantsOf({ functions, permanents }: TypedProgram): bigint[] {
  const found = new Set<bigint>([0n]);
  const pending: (Expression | Place)[] = [];
  const terms: Term[] = [];
  for (const { body, contract } of functions) {
    for (const statement of allStatements(body)) {
      pending.push(...partsOf(statement));
      if (statement.kind === "claim") terms.push(statement.clause.term);
    }
    if (!contract) continue;
    const assumes = contract.behaviours.flatMap((behaviour) => behaviour.assumes);
    for (const { term } of [...contract.requires, ...contract.ensures, ...assumes]) terms.push(term);
  }
  for (const [{ storage }, initialiser = []] of permanents)
    for (const statement of storage === "literal" ? [] : initialiser) pending.push(...expressionsOf(statement));
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind === "constant" && node.type.kind === "integer") found.add(node.value);
    if (node.type.kind === "array" && typeof node.type.length === "bigint") found.add(node.type.length);
    pending.push(...operandsOf(node));
  }
  for (const term of terms.flatMap(subtermsOf)) if (term.kind === "constant") found.add(term.value);
  return [...found];
}
