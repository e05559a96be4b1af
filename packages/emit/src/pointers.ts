import {
  all,
  apply,
  eq,
  evaluate,
  indices,
  int,
  isComparison,
  isScalar,
  ite,
  not,
  openIn,
  some,
  type Term,
  type Variable,
  variable,
  variablesOf,
} from "@dtinv/core";

/**
 * A formula in which each pointer's choice of object is written with addresses, as in `p == &x`. The addresses become
 * further variables, so the names come with it.
 */
export function withAddresses(formula: Term, variables: readonly Variable[]): { formula: Term; names: string[] } {
  const names = variables.map(({ name, pointer }) => pointer?.subject ?? name);
  if (!variables.some(({ pointer }) => pointer)) return { formula, names };
  const testOf = (index: number, address: string): Term => {
    const slot = names.indexOf(address, variables.length);
    return eq(variable(index), variable(slot >= 0 ? slot : names.push(address) - 1));
  };
  const testsOf = (index: number): Term[] => {
    const addresses = variables[index].pointer?.addresses ?? [];
    const isOther = (): Term => all(addresses.filter(Boolean).map((address) => not(testOf(index, address))));
    return addresses.map((address) => (address ? testOf(index, address) : isOther()));
  };
  const done = new Map<Term, Term>();
  const rewrite = (term: Term): Term => {
    if (term.kind === "variable" && variables[term.index].pointer) {
      const tests = testsOf(term.index);
      return indices(tests.length)
        .map(int)
        .reduceRight((rest, number, i) => ite(tests[i], number, rest));
    }
    if (!("args" in term)) return term;
    const result = done.get(term) ?? asTests(term) ?? apply(term.kind, term.args.map(rewrite));
    done.set(term, result);
    return result;
  };
  /** A comparison of one pointer with numbers, as the addresses that it allows or those that it rules out. */
  const asTests = (term: Term): Term | undefined => {
    const [index, ...others] =
      isComparison(term) && isScalar([term]) && openIn(term).length === 0 ? variablesOf(term) : [];
    if (index === undefined || others.length > 0 || !variables[index].pointer) return undefined;
    const tests = testsOf(index);
    const allowed = tests.filter((_, number) =>
      evaluate(
        term,
        variables.map(() => BigInt(number)),
      ),
    );
    const testFor = (address: string): Term | undefined =>
      tests[variables[index].pointer?.addresses.indexOf(address) ?? -1];
    const [nullTest, otherTest] = [testFor("NULL"), testFor("")];
    const isShorter =
      2 * allowed.length === tests.length && nullTest ? allowed.includes(nullTest) : 2 * allowed.length <= tests.length;
    const listsAllowed = otherTest ? !allowed.includes(otherTest) : isShorter;
    return listsAllowed ? some(allowed) : all(tests.filter((test) => !allowed.includes(test)).map(not));
  };
  return { formula: rewrite(formula), names };
}
