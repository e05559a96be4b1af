import {
  all,
  type Clause,
  eq,
  FALSE,
  not,
  type Predicate,
  substitution,
  subterms,
  type Term,
  type Variable,
  variable,
  variableTerms,
} from "@dtinv/core";
import { DIVIDES_BY_ZERO, divisionsDefined } from "../division.js";
import { LIMITS } from "../limits.js";
import { asTerm, type Formula, isTerm, type Structure } from "./elaborate.js";
import type { Script } from "./expression.js";

type Application = Structure & { kind: "predicate" };

/** One way for an assertion to be false: its constraints and body hold, and its heads do not. */
interface Violation {
  readonly constraints: readonly Term[];
  readonly body: readonly Application[];
  readonly heads: readonly Application[];
}

/** The ways for a formula to have a truth value. */
function ways(script: Script, formula: Formula, truth: boolean, budget: { left: number }): Violation[] {
  if (isTerm(formula)) {
    const constraint = truth ? formula : not(formula);
    return constraint === FALSE ? [] : [{ constraints: [constraint], body: [], heads: [] }];
  }
  const tooMany = (): never => script.fail(formula, `this assertion splits into more than ${LIMITS.clauses} clauses`);
  if (--budget.left < 0) tooMany();
  if (formula.kind === "predicate")
    return [{ constraints: [], body: truth ? [formula] : [], heads: truth ? [] : [formula] }];
  if ("inner" in formula) {
    if (formula.kind === (truth ? "forall" : "exists")) {
      const term =
        asTerm(formula) ?? script.fail(formula, `this "${formula.kind}" is not allowed here in a Horn clause`);
      return ways(script, term, truth, budget);
    }
    return ways(script, formula.inner, truth !== (formula.kind === "negation"), budget);
  }
  const parts = formula.parts.map((part) => ways(script, part, truth, budget));
  if ((formula.kind === "any") === truth) return parts.flat();
  return parts.reduce(
    (product, part) =>
      product.length * part.length > LIMITS.clauses
        ? tooMany()
        : product.flatMap((a) =>
            part.map((b) => ({
              constraints: [...a.constraints, ...b.constraints],
              body: [...a.body, ...b.body],
              heads: [...a.heads, ...b.heads],
            })),
          ),
    [{ constraints: [], body: [], heads: [] }],
  );
}

/** Renumbers the variables so that the body's arguments come first, and drops those that do not occur. */
function toClause(
  { constraints, body, heads }: Violation,
  declared: readonly Variable[],
  predicates: readonly Predicate[],
): Clause {
  const variables: Variable[] = [];
  const images: Term[] = [];
  const equations: [Term, Term][] = [];
  for (const { predicate, values } of body) {
    values.forEach((value, i) => {
      const slot = variable(variables.length, value.sort);
      const direct = value.kind === "variable" && !images[value.index];
      variables.push(direct ? declared[value.index] : predicates[predicate].parameters[i]);
      if (direct) images[value.index] = slot;
      else equations.push([slot, value]);
    });
  }
  const used = subterms([...constraints, ...equations.map(([, value]) => value), ...(heads[0]?.values ?? [])]);
  for (const index of used.flatMap((term) => (term.kind === "variable" ? [term.index] : [])).sort((a, b) => a - b)) {
    images[index] ??= variable(variables.push(declared[index]) - 1, declared[index].sort);
  }
  const rename = substitution(images);
  const constraint = all([...equations.map(([slot, value]) => eq(slot, rename(value))), ...constraints.map(rename)]);
  const head = heads[0] && { predicate: heads[0].predicate, args: heads[0].values.map(rename) };
  const undefinedWhen = not(divisionsDefined([constraint, ...(head?.args ?? [])]));
  return {
    variables,
    body: body.map(({ predicate }) => predicate),
    constraint,
    head,
    caveats: undefinedWhen === FALSE ? [] : [{ when: undefinedWhen, reason: DIVIDES_BY_ZERO }],
  };
}

/** The Horn clauses that say the same as an asserted formula. */
export function clausesOf(
  script: Script,
  at: { offset: number },
  text: string,
  formula: Formula,
  variables: readonly Variable[],
  predicates: readonly Predicate[],
): Clause[] {
  const position = script.locate(at.offset);
  return ways(script, formula, false, { left: 20 * LIMITS.clauses }).map((violation) => {
    if (violation.heads.length > 1)
      script.fail(violation.heads[1], "a clause with several predicates in its head is not a Horn clause");
    const clause = toClause(violation, variables, predicates);
    const inputs = clause.body.length === 0 ? variableTerms(clause.variables) : [];
    return {
      ...clause,
      position,
      assertion: clause.head ? undefined : { position, text },
      choices: inputs.map((value, i) => ({
        site: { kind: "free", name: clause.variables[i].name, position, layout: clause.variables[i].layout },
        value,
        when: all([]),
      })),
    };
  });
}
