import { apply, bool, int, not, variable } from "@dtinv/core";
import fc from "fast-check";

/** Random terms over the integers 0 to 2 and the Boolean 3. Divisors are constants. */
export function arbitraryTerms({ products = false, moduli = [2n, 3n, 5n, -3n] } = {}) {
  const constant = fc.bigInt(-6n, 6n).map(int);
  const depth = { maxDepth: 3, depthIdentifier: "term" };
  return fc.letrec((tie) => ({
    integer: fc.oneof(
      depth,
      fc.oneof(
        fc.nat(2).map((index) => variable(index)),
        fc.nat(2).map((index) => variable(index)),
        constant,
      ),
      fc.tuple(tie("integer"), tie("integer")).map((args) => apply("add", args)),
      fc.tuple(products ? tie("integer") : constant, tie("integer")).map((args) => apply("mul", args)),
      fc
        .tuple(fc.constantFrom("div", "mod", "mod", "quot", "rem"), tie("integer"), fc.constantFrom(...moduli))
        .map(([kind, term, by]) => apply(kind, [term, int(by)])),
      fc.tuple(tie("atom"), tie("integer"), tie("integer")).map((args) => apply("ite", args)),
    ),
    atom: fc
      .tuple(fc.constantFrom("le", "le", "eq"), tie("integer"), tie("integer"))
      .map(([kind, ...args]) => apply(kind, args)),
    bound: fc
      .tuple(fc.constantFrom("le", "le", "eq"), fc.subarray([0, 1, 2], { minLength: 1, maxLength: 2 }), constant)
      .map(([kind, some, c]) =>
        apply(kind, [
          apply(
            "add",
            some.map((i) => variable(i)),
          ),
          c,
        ]),
      ),
    formula: fc.oneof(
      { maxDepth: 4, depthIdentifier: "formula" },
      fc.oneof(
        { weight: 6, arbitrary: tie("bound") },
        { weight: 3, arbitrary: tie("atom") },
        fc.constant(variable(3, "Bool")),
        fc.boolean().map(bool),
      ),
      tie("formula").map(not),
      fc
        .tuple(fc.constantFrom("and", "or"), fc.array(tie("formula"), { minLength: 2, maxLength: 4 }))
        .map(([kind, args]) => apply(kind, args)),
      fc
        .tuple(fc.constantFrom("and", "or"), fc.array(tie("formula"), { minLength: 2, maxLength: 3 }))
        .map(([kind, args]) => apply(kind, args)),
      fc.tuple(tie("formula"), tie("formula")).map((args) => apply("eq", args)),
    ),
  }));
}

/** Every state whose integers are among some values. */
export function grid(values) {
  return values.flatMap((x) =>
    values.flatMap((y) => values.flatMap((z) => [0n, 1n].map((b) => [x, y, z, b].map(BigInt)))),
  );
}
