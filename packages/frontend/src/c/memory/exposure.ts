import type { CFunction, Expression, Place, TypedProgram } from "../typed/program.js";
import { isPermanent, type Variable } from "../typed/types.js";
import { allStatements, operandsOf, partsOf } from "../typed/walk.js";

function variableUnder(place: Place): Variable | undefined {
  if (place.kind === "target") return undefined;
  return place.kind === "variable"
    ? place.variable
    : variableUnder(place.kind === "member" ? place.record : place.array);
}

/** The globals whose addresses the file's other functions take. Those may have run before the entry, and handed them to anyone. */
export function handedOut({ functions }: TypedProgram, entry: CFunction): Set<Variable> {
  const found = new Set<Variable>();
  const visit = (node: Expression | Place): void => {
    const variable = node.kind === "address" ? variableUnder(node.place) : undefined;
    if (variable && isPermanent(variable)) found.add(variable);
    operandsOf(node).forEach(visit);
  };
  for (const { body } of functions.filter((each) => each !== entry))
    allStatements(body).flatMap(partsOf).forEach(visit);
  return found;
}
