import { and, FALSE, int, ite, not, or, some, type Term, TRUE } from "@dtinv/core";
import { type Address, type Aim, isAlike } from "../../memory/addresses.js";
import { NUMBERS } from "../../memory/aims.js";
import { Linear } from "../../memory/linear.js";
import type { Operand } from "./numbers.js";

/** Where a pointer leads if a condition holds. */
export interface Target<To extends Aim = Aim> {
  readonly aim: To;
  readonly when: Term;
}

/** The value of a pointer. The conditions of its targets exclude each other. */
export type Pointer<To extends Aim = Aim> = readonly Target<To>[];

export type Value = Operand | Pointer;

export function isPointer(value: unknown): value is Pointer {
  return Array.isArray(value);
}

/** The pointer that is sure to lead to one place. */
export function pointerTo<To extends Aim>(aim: To): Pointer<To> {
  return [{ aim, when: TRUE }];
}

/** When a pointer leads to one of some kinds of place. */
export function whenKind(pointer: Pointer, ...kinds: Aim["kind"][]): Term {
  const matching = pointer.filter(({ aim }) => kinds.includes(aim.kind));
  return matching.length > 0 && matching.length === pointer.length ? TRUE : some(matching.map(({ when }) => when));
}

/** The targets that lie in objects. */
export function addressesOf(pointer: Pointer): Pointer<Address> {
  return pointer.filter((target): target is Target<Address> => target.aim.kind === "address");
}

/** The targets of a pointer, as far as a condition holds. */
export function under<To extends Aim>(condition: Term, pointer: Pointer<To>): Pointer<To> {
  return pointer.map(({ aim, when }) => ({ aim, when: and(condition, when) })).filter(({ when }) => when !== FALSE);
}

/** One term for each of some alternatives, as one term. The last needs no test. */
export function byCase<Case extends { readonly when: Term }>(cases: readonly Case[], term: (each: Case) => Term): Term {
  const terms = cases.map(term);
  return terms.length === 0 ? int(0) : terms.reduceRight((rest, own, i) => ite(cases[i].when, own, rest));
}

/** One of two numbers, in a form that keeps the congruence of both. */
export function chosen(condition: Term, whenTrue: Linear, whenFalse: Linear): Linear {
  if (whenTrue.minus(whenFalse).is(0n)) return whenTrue;
  const { constant, step } = whenTrue.join(whenFalse);
  const [first, second] = [whenTrue, whenFalse].map((number) => number.plus(-constant).quotient(step).term());
  return Linear.of(ite(condition, first, second))
    .times(step)
    .plus(constant);
}

/** Whether one target can stand for two, without an offset that fits fewer accesses than each of theirs. */
function canMerge(first: Aim, second: Aim): boolean {
  if (!isAlike(first, second)) return false;
  if (first.kind === "function" || second.kind === "function") return true;
  if (first.kind !== "address" || second.kind !== "address") return !first.offset && !second.offset;
  const { region } = first;
  const distance = first.offset.minus(second.offset);
  return distance.is(0n) || ((region.isArray || region.isBytes) && distance.remainder(region.unit).is(0n));
}

function mergedPair(first: Target, second: Target): Target {
  const when = or(first.when, second.when);
  if (first.aim.kind !== "address" || second.aim.kind !== "address") return { aim: first.aim, when };
  const sources = [...new Set([...(first.aim.sources ?? []), ...(second.aim.sources ?? [])])];
  const aim = { ...first.aim, sources: sources.length > 0 ? sources : undefined };
  for (const name of NUMBERS) aim[name] = chosen(first.when, first.aim[name], second.aim[name]);
  return { aim, when };
}

/** The same pointer with as few targets as it can have. */
export function merged(pointer: Pointer): Pointer {
  const targets: Target[] = [];
  for (const target of pointer) {
    const index = targets.findIndex(({ aim }) => canMerge(aim, target.aim));
    if (index < 0) targets.push(target);
    else targets[index] = mergedPair(targets[index], target);
  }
  return targets.length === 1 ? pointerTo(targets[0].aim) : targets;
}

/** The pointer that is one of two. */
export function either(condition: Term, whenTrue: Pointer, whenFalse: Pointer): Pointer {
  return merged([...under(condition, whenTrue), ...under(not(condition), whenFalse)]);
}

/** A pointer with each of its addresses changed. */
export function mapAddresses(pointer: Pointer, change: (address: Address) => Aim): Pointer {
  return pointer.map(({ aim, when }) => ({ aim: aim.kind === "address" ? change(aim) : aim, when }));
}

/** A pointer with each of its terms changed. */
export function mapTerms<To extends Aim>(pointer: Pointer<To>, change: (term: Term) => Term): Pointer<To> {
  return pointer.map(({ aim, when }) => {
    if (aim.kind !== "address") return { aim, when: change(when) };
    const changed: Address = { ...aim, ...Object.fromEntries(NUMBERS.map((name) => [name, aim[name].map(change)])) };
    return { aim: changed as To, when: change(when) };
  });
}

/** The terms that a pointer is made of. */
export function termsIn(pointer: Pointer): Term[] {
  return pointer.flatMap(({ aim, when }) => {
    if (aim.kind === "address") return [when, ...NUMBERS.map((name) => aim[name].term())];
    return aim.kind !== "function" && aim.offset ? [when, aim.offset.term()] : [when];
  });
}
