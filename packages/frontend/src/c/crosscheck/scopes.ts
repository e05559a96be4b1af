// Which variables a trace shows.
import type { CFunction, Expression, Place, Scope, TypedProgram } from "../typed/program.js";
import { isPermanent, isReadOnly, type Variable } from "../typed/types.js";
import { allStatements, operandsOf, partsOf } from "../typed/walk.js";

/** Variables by the names that they have at some place. */
export type Visible = ReadonlyMap<string, Variable>;

/** The variables that a function's body declares or names, in order. */
export function variablesIn({ body }: CFunction): Set<Variable> {
  const found = new Set<Variable>();
  const visit = (node: Expression | Place): void => {
    if (node.kind === "variable") found.add(node.variable);
    operandsOf(node).forEach(visit);
  };
  for (const statement of allStatements(body)) {
    if (statement.kind === "declare") found.add(statement.variable);
    partsOf(statement).forEach(visit);
  }
  return found;
}

/** Whether a variable is worth a place in a trace. A constant table says nothing about a run. */
function isShown(variable: Variable): boolean {
  const { name, storage, type } = variable;
  if (storage === "temporary" || storage === "literal" || storage === "result") return false;
  return /^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(name) && !(isPermanent(variable) && isReadOnly(type));
}

function byName(variables: Iterable<Variable>): Map<string, Variable> {
  return new Map([...variables].filter(isShown).map((variable) => [variable.name, variable]));
}

/** The variables that a trace shows at the places of one program. A global that no function names is left out. */
export class Scopes {
  private readonly used: ReadonlyMap<CFunction, ReadonlySet<Variable>>;
  private readonly globals: ReadonlySet<Variable>;

  constructor({ functions }: TypedProgram) {
    this.used = new Map(functions.map((each) => [each, variablesIn(each)]));
    const all = [...this.used.values()].flatMap((own) => [...own]);
    this.globals = new Set(all.filter(({ storage }) => storage === "global"));
  }

  atLoop(scope: Scope): Visible {
    return byName(
      [...scope.variables().values()].filter((each) => each.storage !== "global" || this.globals.has(each)),
    );
  }

  /** A function's parameters, and the variables that it names which outlive a call. */
  atCall(callee: CFunction): Visible {
    const lasting = [...(this.used.get(callee) ?? [])].filter(isPermanent);
    return byName([
      ...callee.parameters,
      ...lasting.filter(({ name }) => !callee.parameters.some((each) => each.name === name)),
    ]);
  }

  /** At a function's entry, every global, since its contract and its callees may name any. */
  atEntry({ parameters }: CFunction, { permanents }: TypedProgram): Visible {
    const globals = [...permanents.keys()].filter(({ storage }) => storage === "global");
    return byName([...globals, ...parameters]);
  }

  /** Anywhere in a function. Of two variables with one name, the later one that exists hides the other. */
  inside(callee: CFunction, exists: (variable: Variable) => boolean): Visible {
    const own = [...(this.used.get(callee) ?? [])].filter(({ storage }) => storage !== "global");
    return byName([...this.globals, ...callee.parameters, ...own].filter(exists));
  }
}
