import type { CFunction, Expression, Place, TypedProgram } from "../typed/program.js";
import { isPermanent, type Variable } from "../typed/types.js";
import { allStatements, operandsOf, partsOf } from "../typed/walk.js";

function variableUnder(place: Place): Variable | undefined {
  if (place.kind === "target") return undefined;
  return place.kind === "variable"
    ? place.variable
    : variableUnder(place.kind === "member" ? place.record : place.array);
}

const TAKERS = new WeakMap<TypedProgram, Map<Variable, Set<CFunction>>>();

/** For each global whose address is taken, the functions that take it. */
function takersIn(program: TypedProgram): Map<Variable, Set<CFunction>> {
  const known = TAKERS.get(program);
  if (known) return known;
  const takers = new Map<Variable, Set<CFunction>>();
  for (const taker of program.functions) {
    const visit = (node: Expression | Place): void => {
      const variable = node.kind === "address" ? variableUnder(node.place) : undefined;
      if (variable && isPermanent(variable)) takers.set(variable, (takers.get(variable) ?? new Set()).add(taker));
      operandsOf(node).forEach(visit);
    };
    allStatements(taker.body).flatMap(partsOf).forEach(visit);
  }
  TAKERS.set(program, takers);
  return takers;
}

/** The globals whose addresses the file's other functions take. Those may have run before the entry, and handed them to anyone. */
export function handedOut(program: TypedProgram, entry: CFunction): Set<Variable> {
  const others = [...takersIn(program)].filter(([, takers]) => takers.size > 1 || !takers.has(entry));
  return new Set(others.map(([variable]) => variable));
}
