// Parts of a contract in the words of the function's body, where a parameter may have changed.
import { placeOf } from "../lower/logic/reads.js";
import { wholeOf } from "../lower/logic/terms.js";
import type { View } from "../lower/logic/view.js";
import type { Activation } from "../lower/state/activation.js";
import { addressesOf } from "../lower/state/pointers.js";
import { HERE, type Location, type State, type Term } from "../typed/logic.js";
import type { CFunction } from "../typed/program.js";
import { type CType, isScalar } from "../typed/types.js";
import { mapLocation, mapParts, subtermsOf } from "../typed/walk-logic.js";

/** A term of the entry's contract, as a loop of its body can say it. Without `keepsOld`, `\old(e)` becomes `e`. */
export function inBody(activation: Activation, term: Term, keepsOld = true): Term {
  const { entry, exit } = activation.context.callee as CFunction;
  const named = (state: State): State => (state === exit ? HERE : state);
  const reword = (part: Term, isOld: boolean): Term => {
    if (part.kind === "variable" && part.variable.storage === "parameter") {
      const isChanged = activation.objectOf(part.variable)?.root.leaves.some((leaf) => leaf.isChanged);
      return isChanged && !isOld
        ? { kind: "at", operand: part, state: entry, type: part.type, position: part.position }
        : part;
    }
    if (part.kind === "at") {
      const isDropped = part.isImplicit || part.state === exit || (part.state === entry && !keepsOld);
      return isDropped ? reword(part.operand, isOld) : { ...part, operand: reword(part.operand, part.state === entry) };
    }
    const inner = mapParts(part, (each) => reword(each, isOld));
    return inner.kind === "apply" ? { ...inner, states: inner.states?.map(named) } : inner;
  };
  return reword(term, false);
}

/** A location of the entry's `assigns`, likewise. The scalars that it is made of are read at the entry. */
export function locationInBody(view: View, { lvalue, spans }: Location): Location {
  const { entry } = view.activation.context.callee as CFunction;
  const mayChange = (place: Term): boolean => {
    const leaves = addressesOf(placeOf(wholeOf(view, place))).flatMap(({ aim }) => aim.region.leaves);
    return leaves.some(({ isChanged }) => isChanged);
  };
  const atEntry = (term: Term): Term => {
    const isRead = ["variable", "target", "member", "element"].includes(term.kind) && isScalar(term.type as CType);
    const isSteady = (part: Term): boolean =>
      !spans.some(({ variable }) => part.kind === "bound" && part.variable === variable);
    if (isRead && subtermsOf(term).every(isSteady) && mayChange(term))
      return { kind: "at", operand: term, state: entry, type: term.type, position: term.position };
    return term.kind === "at" && !term.isImplicit
      ? term
      : term.kind === "address"
        ? { ...term, lvalue: mapParts(term.lvalue, atEntry) }
        : mapParts(term, atEntry);
  };
  return mapLocation({ lvalue, spans }, (term) => (term === lvalue ? mapParts(term, atEntry) : atEntry(term)));
}
