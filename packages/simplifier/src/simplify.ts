import {
  Algebra,
  countAtoms,
  distinctBy,
  negationNormalForm,
  polynomialKey,
  sizeOf,
  type Term,
  TermIds,
} from "@dtinv/core";
import { complement, type End, EVERYTHING, type IntegerSet, intersect, simplestWithin, unite } from "./intervals.js";
import { type Literal, type Shape, toShape, toTerm, truth } from "./shape.js";

/** What is known of each quantity at one place in a formula. */
type Context = ReadonlyMap<string, IntegerSet>;

/** A formula that is larger than this when written out is returned as it is. */
const LARGEST = 100_000;
const MOST_PASSES = 6;

const identities = new WeakMap<Shape, string>();

function identity(shape: Shape): string {
  let text = identities.get(shape);
  text ??=
    shape.kind === "literal"
      ? `${shape.key}∈${shape.set.join(";")}`
      : `${shape.kind}(${shape.parts.map(identity).sort()})`;
  identities.set(shape, text);
  return text;
}

/** The values that a literal's quantity can take: what the context says of it, and of each of its terms. */
function possible({ key, subject }: Literal, context: Context, algebra: Algebra): IntegerSet {
  const own = context.get(key) ?? EVERYTHING;
  if ("kind" in subject) return intersect(own, [[0n, 1n]]);
  const total: [End, End] = [0n, 0n];
  for (const [monomial, factor] of subject) {
    let set = context.get(polynomialKey(new Map([[monomial, 1n]]))) ?? EVERYTHING;
    const [term] = algebra.factors(monomial);
    const modulus = monomial.length === 1 && (term.kind === "mod" || term.kind === "rem") ? term.args[1] : undefined;
    if (modulus?.kind === "constant" && modulus.value > 0n)
      set = intersect(set, [[term.kind === "mod" ? 0n : 1n - modulus.value, modulus.value - 1n]]);
    if (set.length === 0) return [];
    const ends = [set[0][0], set[set.length - 1][1]];
    for (const side of [0, 1]) {
      const [sum, end] = [total[side], ends[factor > 0n ? side : 1 - side]];
      total[side] = typeof sum === "bigint" && typeof end === "bigint" ? sum + factor * end : EVERYTHING[0][side];
    }
  }
  return intersect(own, [total]);
}

/** Rewrites `(a ∧ b) ∨ (a ∧ c)` as `a ∧ (b ∨ c)`, and its dual, for the part that most share. */
function factor(kind: "and" | "or", parts: readonly Shape[]): readonly Shape[] {
  const dual = kind === "and" ? "or" : "and";
  const members = (part: Shape): readonly Shape[] => (part.kind === dual ? part.parts : [part]);
  const holders = new Map<string, { shared: Shape; parts: Shape[] }>();
  for (const part of parts) {
    for (const shared of distinctBy(members(part), identity)) {
      const entry = holders.get(identity(shared)) ?? { shared, parts: [] };
      entry.parts.push(part);
      holders.set(identity(shared), entry);
    }
  }
  const [best] = [...holders].sort(([, a], [, b]) => b.parts.length - a.parts.length);
  if (!best || best[1].parts.length < 2) return parts;
  const [key, { shared, parts: group }] = best;
  const rests = group.map(
    (part): Shape => ({ kind: dual, parts: members(part).filter((member) => identity(member) !== key) }),
  );
  return [
    { kind: dual, parts: [shared, { kind, parts: rests }] },
    ...factor(
      kind,
      parts.filter((part) => !group.includes(part)),
    ),
  ];
}

function reduce(shape: Shape, context: Context, algebra: Algebra): Shape {
  if (shape.kind === "literal") {
    const known = possible(shape, context, algebra);
    if (intersect(known, shape.set).length === 0) return truth(false);
    return intersect(known, complement(shape.set)).length === 0
      ? truth(true)
      : { ...shape, set: simplestWithin(shape.set, known) };
  }
  const { kind } = shape;
  const conjunction = kind === "and";
  const flat = (parts: readonly Shape[]): Shape[] =>
    parts.flatMap((part) => (part.kind === kind ? flat(part.parts) : [part]));
  const literals = new Map<string, Literal>();
  const others: Shape[] = [];
  for (const part of flat(shape.parts)) {
    if (part.kind !== "literal") others.push(part);
    else {
      const earlier = literals.get(part.key);
      literals.set(
        part.key,
        earlier ? { ...part, set: (conjunction ? intersect : unite)(earlier.set, part.set) } : part,
      );
    }
  }
  // Each part matters only where the literals before it do not decide the whole. Single terms go first, as they bound sums.
  const isSum = ({ subject }: Literal): number => Number(!("kind" in subject) && subject.size > 1);
  const inner = new Map(context);
  const reduced = new Map<Shape, Shape>();
  for (const literal of [...literals.values()].sort((a, b) => isSum(a) - isSum(b))) {
    reduced.set(literal, reduce(literal, inner, algebra));
    inner.set(
      literal.key,
      intersect(inner.get(literal.key) ?? EVERYTHING, conjunction ? literal.set : complement(literal.set)),
    );
  }
  const parts = flat([
    ...[...literals.values()].map((literal) => reduced.get(literal) as Shape),
    ...others.map((part) => reduce(part, inner, algebra)),
  ]);
  if (parts.some((part) => part.kind !== "literal" && part.parts.length === 0)) return truth(!conjunction);
  const factored = factor(kind, parts);
  return factored.length === 1 ? factored[0] : { kind, parts: factored };
}

/** A formula with the same meaning and no more atoms: bounds merged, implied atoms dropped, equalities and disequalities found. */
export function simplify(formula: Term): Term {
  const normal = negationNormalForm(formula);
  if (sizeOf(normal) > LARGEST) return formula;
  const algebra = new Algebra();
  let shape = toShape(normal, algebra, new TermIds());
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const before = identity(shape);
    shape = reduce(shape, new Map(), algebra);
    if (identity(shape) === before) break;
  }
  const result = toTerm(reduce(shape, new Map(), algebra), algebra);
  return countAtoms(result) <= countAtoms(formula) ? result : formula;
}
