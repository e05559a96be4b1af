import { hasBits, isNonlinear, subterms, type Term, toSmt } from "@dtinv/core";

/** A term as text, with the names of its variables. */
export interface Prepared {
  readonly text: string;
  readonly names: readonly string[];
  readonly nonlinear: boolean;
  readonly bits: boolean;
}

/** A function that prints each term once. Every solver has its own, so that no two share anything. */
export function preparer(readable: (term: Term) => Term): (term: Term) => Prepared {
  const prepared = new WeakMap<Term, Prepared>();
  return (term) => {
    let entry = prepared.get(term);
    if (!entry) {
      const names = subterms([term]).flatMap((part) => (part.kind === "variable" ? [toSmt(part)] : []));
      const bits = hasBits([term]);
      const asked = readable(term);
      entry = { text: bits ? "" : toSmt(asked), names: [...new Set(names)], nonlinear: isNonlinear([asked]), bits };
      prepared.set(term, entry);
    }
    return entry;
  };
}

/** By the first letter of a variable. */
const SORTS: Readonly<Record<string, string>> = { i: "Int", b: "Bool", t: "Bool", m: "(Array Int Int)" };

/** The commands that declare some variables. */
export function declarations(names: Iterable<string>): string {
  return Array.from(names, (name) => `(declare-const ${name} ${SORTS[name[0]]})`).join("");
}
