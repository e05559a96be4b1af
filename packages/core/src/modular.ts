import { apply, int, mod, type Term } from "./term.js";

/** `term mod modulus`, without the inner reductions of sums and products that the outer one makes needless. */
export function wrapped(term: Term, modulus: bigint): Term {
  const done = new Map<Term, Term>();
  const strip = (part: Term): Term => {
    let result = done.get(part);
    if (result) return result;
    result = part;
    if (part.kind === "add" || part.kind === "mul") result = apply(part.kind, part.args.map(strip));
    else if (
      part.kind === "mod" &&
      part.args[1].kind === "constant" &&
      part.args[1].value > 0n &&
      part.args[1].value % modulus === 0n
    ) {
      result = strip(part.args[0]);
    } else if (part.kind === "constant" && part.value * 2n > modulus && part.value < modulus)
      result = int(part.value - modulus);
    done.set(part, result);
    return result;
  };
  return mod(strip(term), modulus);
}
