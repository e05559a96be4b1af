import {
  type Algebra,
  add,
  and,
  distinctTerms,
  divide,
  eq,
  ge,
  gt,
  implies,
  int,
  isDivision,
  le,
  lt,
  mul,
  ne,
  neg,
  or,
  sub,
  subterms,
  type Term,
} from "@dtinv/core";

/** Each pair of multiples of a divisor gives several lemmas, so only so many are compared. */
const MOST_MULTIPLES = 7;

/** What a division by a variable means, wherever the divisor is not zero. */
function definitionOf(division: Term & { args: readonly Term[] }): { quotient: Term; formula: Term } {
  const [dividend, divisor] = division.args;
  const isEuclidean = division.kind === "div" || division.kind === "mod";
  const quotient = divide(isEuclidean ? "div" : "quot", dividend, divisor);
  const remainder = divide(isEuclidean ? "mod" : "rem", dividend, divisor);
  const zero = int(0);
  const isSmall = or(
    and(lt(remainder, divisor), lt(neg(divisor), remainder)),
    and(gt(remainder, divisor), gt(neg(divisor), remainder)),
  );
  const sign = isEuclidean
    ? ge(remainder, zero)
    : and(implies(ge(dividend, zero), ge(remainder, zero)), implies(le(dividend, zero), le(remainder, zero)));
  return {
    quotient,
    formula: implies(ne(divisor, zero), and(eq(dividend, add(mul(divisor, quotient), remainder)), isSmall, sign)),
  };
}

/** That a multiple of a divisor is zero or lies at least the divisor's size away from it. */
function spacing(divisor: Term, count: Term): Term {
  const zero = int(0);
  const product = mul(divisor, count);
  const beyond = (direction: typeof ge, limit: Term): Term =>
    and(implies(gt(count, zero), direction(product, limit)), implies(lt(count, zero), direction(neg(product), limit)));
  return and(
    implies(eq(count, zero), eq(product, zero)),
    implies(gt(divisor, zero), beyond(ge, divisor)),
    implies(lt(divisor, zero), beyond(le, divisor)),
  );
}

/** What some premises multiply a divisor by, constants included. */
function cofactorsOf(divisor: Term, premises: readonly Term[], algebra: Algebra): Term[] {
  const [unknown, ...others] = algebra.polynomial(divisor).keys();
  if (others.length > 0 || unknown?.length !== 1) return [];
  const products = subterms(premises).filter(({ kind }) => kind === "mul");
  return products.flatMap((product) =>
    [...algebra.polynomial(product)].flatMap(([monomial, value]) => {
      if (!monomial.includes(unknown)) return [];
      return monomial === unknown
        ? int(value < 0n ? -value : value)
        : mul(...algebra.factors(monomial.replace(unknown, "")));
    }),
  );
}

/** Truths about the divisions by a variable in some premises, which let linear reasoning compare their quotients. */
export function quotientLemmas(premises: readonly Term[], algebra: Algebra): Term[] {
  const divisions = distinctTerms(
    subterms(premises).filter((term) => isDivision(term) && term.args[1].kind !== "constant"),
  ).filter(isDivision);
  const definitions = divisions.map(definitionOf);
  const spacings = distinctTerms(divisions.map(({ args }) => args[1])).flatMap((divisor) => {
    const isOwn = (_: unknown, i: number): boolean => algebra.difference(divisions[i].args[1], divisor).size === 0;
    const quotients = distinctTerms(definitions.filter(isOwn).map(({ quotient }) => quotient));
    const multiples = distinctTerms([...quotients, int(0), ...cofactorsOf(divisor, premises, algebra)]).slice(
      0,
      MOST_MULTIPLES,
    );
    return multiples
      .slice(0, quotients.length)
      .flatMap((quotient, i) =>
        multiples
          .slice(i + 1)
          .flatMap((other) => [-1, 0, 1].map((offset) => spacing(divisor, add(sub(quotient, other), int(offset))))),
      );
  });
  return [...definitions.map(({ formula }) => formula), ...spacings];
}
