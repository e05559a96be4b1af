import {
  all,
  divide,
  eq,
  ge,
  gt,
  implies,
  int,
  ite,
  le,
  lt,
  mul,
  ne,
  neg,
  not,
  type Sort,
  some,
  sum,
  type Term,
} from "@dtinv/core";

/** A built-in operator. `same` takes operands of either sort, all alike. */
export interface Signature {
  readonly sort: Sort | "same";
  readonly least: number;
  readonly most?: number;
  build(args: readonly Term[]): Term;
}

const chain = (sort: Signature["sort"], link: (left: Term, right: Term) => Term): Signature => ({
  sort,
  least: 2,
  build: (args) => all(args.slice(1).map((arg, i) => link(args[i], arg))),
});

const absolute = (term: Term): Term => ite(ge(term, int(0)), term, neg(term));

/** SMT-LIB's integer and Boolean operators, but for `ite`. */
export const OPERATORS: ReadonlyMap<string, Signature> = new Map<string, Signature>([
  ["+", { sort: "Int", least: 1, build: sum }],
  [
    "-",
    {
      sort: "Int",
      least: 1,
      build: ([first, ...rest]) => (rest.length > 0 ? sum([first, ...rest.map(neg)]) : neg(first)),
    },
  ],
  ["*", { sort: "Int", least: 1, build: (args) => args.reduce((a, b) => mul(a, b)) }],
  ["div", { sort: "Int", least: 2, build: (args) => args.reduce((a, b) => divide("div", a, b)) }],
  ["mod", { sort: "Int", least: 2, most: 2, build: ([a, b]) => divide("mod", a, b) }],
  // Z3's extension: the sign is the divisor's.
  [
    "rem",
    {
      sort: "Int",
      least: 2,
      most: 2,
      build: ([a, b]) => ite(ge(b, int(0)), divide("mod", a, b), neg(divide("mod", a, b))),
    },
  ],
  ["abs", { sort: "Int", least: 1, most: 1, build: ([a]) => absolute(a) }],
  ["<", chain("Int", lt)],
  ["<=", chain("Int", le)],
  [">", chain("Int", gt)],
  [">=", chain("Int", ge)],
  ["=", chain("same", eq)],
  ["iff", chain("Bool", eq)],
  [
    "distinct",
    {
      sort: "same",
      least: 2,
      most: 1000,
      build: (args) => all(args.flatMap((a, i) => args.slice(i + 1).map((b) => ne(a, b)))),
    },
  ],
  ["not", { sort: "Bool", least: 1, most: 1, build: ([a]) => not(a) }],
  ["and", { sort: "Bool", least: 0, build: all }],
  ["or", { sort: "Bool", least: 0, build: some }],
  ["xor", { sort: "Bool", least: 2, build: (args) => args.reduce((a, b) => ne(a, b)) }],
  ...["=>", "implies"].map((name): [string, Signature] => [
    name,
    {
      sort: "Bool",
      least: 2,
      build: (args) => args.reduceRight((conclusion, premise) => implies(premise, conclusion)),
    },
  ]),
]);

/** What to call a name that belongs to an unsupported theory. */
export function theoryOf(name: string): string | undefined {
  if (/^(\d+\.\d*|\/|to_real|to_int|is_int)$/.test(name)) return "reals";
  return /^(#[xb]|bv[a-z0-9]|concat$|extract$)/.test(name) ? "bit-vectors" : undefined;
}
