// The arguments of `main`: a row of pointers that ends in a null one, and one row that holds all the strings and ends in a zero.
// A proof covers every order of the strings, and so also the one in which a string that is overrun comes last.
import { and, eq, implies, not, type Term, TRUE } from "@dtinv/core";
import { type Address, shifted } from "../../memory/addresses.js";
import { Linear } from "../../memory/linear.js";
import { Extents } from "../state/extents.js";
import { addressesOf, type Pointer, whenKind } from "../state/pointers.js";
import type { Slots } from "../state/slots.js";

/** What is sure of a pointer that is read from the row, as long as the program leaves the row alone. */
export function whenGivenToMain(slots: Slots, address: Address, held: Pointer): Term {
  const { region: leaf } = address;
  if (!leaf.object.isArgument || leaf.isChanged || leaf.isBytes) return TRUE;
  const extents = new Extents(slots);
  const size = Linear.of(leaf.unit);
  const hasNext = extents.whenInObject(shifted(address, size), size);
  const inText = addressesOf(held).map(({ aim, when }) => implies(when, extents.whenInObject(aim, Linear.of(1n))));
  return implies(extents.whenInObject(address, size), and(eq(hasNext, not(whenKind(held, "null"))), ...inText));
}
