import { openIn } from "./binders.js";
import type { Variable } from "./horn.js";
import { apply, constant, int, type Operator, type Sort, type Term, variable } from "./term.js";

/** Bound variables index a list, so their numbers must stay modest. */
const MOST_BINDERS = 10_000_000n;

/** No type of C has more bits than this, with a sign. */
const WIDEST = 129n;

const THREE_INTEGERS: readonly Sort[][] = [["Int", "Int", "Int"]];
const TWO_INTEGERS: readonly Sort[][] = [["Int", "Int"]];

/** The sorts of each operator's operands. One sort alone stands for any number of operands. */
const SIGNATURES: Readonly<Record<Operator, readonly (Sort | readonly Sort[])[]>> = {
  add: ["Int"],
  mul: ["Int"],
  and: ["Bool"],
  or: ["Bool"],
  not: [["Bool"]],
  eq: [...TWO_INTEGERS, ["Bool", "Bool"], ["Array", "Array"]],
  ite: [
    ["Bool", "Int", "Int"],
    ["Bool", "Bool", "Bool"],
    ["Bool", "Array", "Array"],
  ],
  le: TWO_INTEGERS,
  div: TWO_INTEGERS,
  mod: TWO_INTEGERS,
  quot: TWO_INTEGERS,
  rem: TWO_INTEGERS,
  bitand: THREE_INTEGERS,
  bitor: THREE_INTEGERS,
  bitxor: THREE_INTEGERS,
  shl: TWO_INTEGERS,
  shr: TWO_INTEGERS,
  select: [["Array", "Int"]],
  store: [["Array", "Int", "Int"]],
  fill: [["Int"]],
  total: [["Array", "Int", "Int"]],
  forall: [["Int", "Bool"]],
  bound: [["Int"]],
};

/** A fresh, well-sorted copy of what claims to be a term over some variables. Throws a `TypeError` if it is none. */
export function checkedTerm(value: unknown, variables: readonly Variable[]): Term {
  const done = new Map<unknown, Term | undefined>();
  const copy = (item: unknown): Term => {
    if (typeof item !== "object" || item === null)
      throw new TypeError(`${typeof item === "string" ? "a string" : String(item)} is not a term`);
    if (done.has(item) && !done.get(item)) throw new TypeError("a term contains itself");
    const term = done.get(item) ?? rebuild(item);
    done.set(item, term);
    return term;
  };
  const rebuild = (item: object): Term => {
    done.set(item, undefined);
    const { kind, sort, value, index, args } = item as Record<string, unknown>;
    if (kind === "constant" && typeof value === "bigint" && (sort === "Int" || sort === "Bool"))
      return constant(value, sort);
    if (kind === "variable") {
      if (typeof index === "number" && variables[index] && variables[index].sort === sort)
        return variable(index, variables[index].sort);
      throw new TypeError(`there is no ${String(sort)} variable number ${String(index)}`);
    }
    const signatures = typeof kind === "string" && Object.hasOwn(SIGNATURES, kind) && SIGNATURES[kind as Operator];
    if (!signatures || !Array.isArray(args)) throw new TypeError("an object is not a term");
    const operands = Array.from(args, copy);
    const fits = (sorts: Sort | readonly Sort[]): boolean =>
      typeof sorts === "string"
        ? operands.every((arg) => arg.sort === sorts)
        : operands.map((arg) => arg.sort).join() === sorts.join();
    if (!signatures.some(fits)) throw new TypeError(`"${kind}" has the wrong operands`);
    const [first] = operands;
    if (kind === "bound" && (first.kind !== "constant" || first.value < 0n || first.value > MOST_BINDERS))
      throw new TypeError("a bound variable has no proper number");
    const width = /^bit/.test(kind) ? operands[2] : int(1);
    if (width.kind !== "constant" || width.value < 1n || width.value > WIDEST)
      throw new TypeError("a bit operation has no proper width");
    if (kind === "forall" && first.kind !== "bound") throw new TypeError("a quantifier binds no bound variable");
    return apply(kind as Operator, operands);
  };
  const term = copy(value);
  if (openIn(term).length > 0) throw new TypeError("a bound variable stands outside its quantifier");
  return term;
}
