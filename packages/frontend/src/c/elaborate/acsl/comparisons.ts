import type { Formula, Link, Of } from "../../parse/acsl/index.js";
import { BOOLEAN, type Term } from "../../typed/logic.js";
import { type Context, fail } from "./context.js";
import { ofOneKind, refuseOperands } from "./operators.js";
import { elaborateInteger, elaborateValue } from "./term.js";
import { asInteger, asPointer, decayed, isBoolean, isNull, isPointer, isSameType, joined } from "./values.js";

function isEquality({ relation }: Link): boolean {
  return relation === "==" || relation === "!=";
}

function isWhole({ type }: Term): boolean {
  return type.kind === "array" || type.kind === "record";
}

/** The operands of some comparisons, as all of one kind. Two arrays are equal if their cells are. */
function comparable(context: Context, operands: readonly Term[], links: readonly Link[]): readonly Term[] {
  const refuse = (): never => refuseOperands(links[0].relation, links[0].position);
  const areEqualities = links.every(isEquality);
  if (areEqualities && operands.every(isWhole))
    return operands.every(({ type }) => isSameType(type, operands[0].type)) ? operands : refuse();
  const scalars = operands.map((operand) => decayed(context.machine, operand));
  const pointer = scalars.find(isPointer);
  if (!pointer) return areEqualities ? ofOneKind(context, scalars) : scalars.map(asInteger);
  return scalars.map((each) => {
    if (isPointer(each)) return each;
    return isNull(each) ? asPointer(each, pointer.type) : refuse();
  });
}

function compared(context: Context, operands: readonly Term[], links: readonly Link[]): Term {
  if (links.length === 0) return operands[0];
  const { position } = links[0];
  const unequal = links.find(({ relation }) => relation === "!=");
  if (unequal && links.length > 1)
    fail('"!=" cannot be part of a chain of comparisons; add parentheses', unequal.position);
  // Each link decides for itself whether it compares numbers or truth values.
  if (operands.some(isBoolean) && links.length > 1) {
    const pairs = links.map((link, index) => compared(context, operands.slice(index, index + 2), [link]));
    return joined("&&", pairs, position);
  }
  const operators = links.map(({ relation }) => relation);
  return { kind: "compare", type: BOOLEAN, operands: comparable(context, operands, links), operators, position };
}

/** A row with a formula in it, such as `!done == x < 5`, as C reads it: equalities bind more loosely than orders. */
function comparedAsInC(context: Context, operands: readonly Term[], links: readonly Link[]): Term {
  const cuts = [...links.keys()].filter((index) => isEquality(links[index]));
  const ordered = (from: number, to: number): Term =>
    compared(context, operands.slice(from, to + 1), links.slice(from, to));
  let left = ordered(0, cuts[0] ?? links.length);
  for (const [number, cut] of cuts.entries())
    left = compared(context, [left, ordered(cut + 1, cuts[number + 1] ?? links.length)], [links[cut]]);
  return left;
}

export function elaborateChain(context: Context, { operands, relations }: Of<"chain">): Term {
  const terms = operands.map((operand) => elaborateValue(context, operand));
  return context.mayBeC && terms.some(isBoolean)
    ? comparedAsInC(context, terms, relations)
    : compared(context, terms, relations);
}

/** `\in`, as the comparisons that it stands for. */
export function elaborateMembership(context: Context, { element, set, position }: Of<"in">): Term {
  const term = elaborateValue(context, element);
  const within = (part: Formula): Term => {
    if (part.kind === "set") {
      const isNested = (member: Formula): boolean => member.kind === "set" || member.kind === "range";
      const equals = (member: Formula): Term =>
        compared(context, [term, elaborateValue(context, member)], [{ relation: "==", position }]);
      return joined(
        "||",
        part.members.map((member) => (isNested(member) ? within(member) : equals(member))),
        position,
      );
    }
    if (part.kind !== "range") return fail("ACSL's \\in is supported only on a range or on a list in braces", position);
    const [first, last] = [part.first, part.last].map((end) => (end ? [elaborateInteger(context, end)] : []));
    const operands = [...first, asInteger(term), ...last];
    const links = operands.slice(1).map((): Link => ({ relation: "<=", position }));
    return links.length > 0 ? compared(context, operands, links) : joined("&&", [], position);
  };
  return within(set);
}
