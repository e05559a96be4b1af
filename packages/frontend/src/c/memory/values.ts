import { integerOperation, wrap } from "../typed/arithmetic.js";
import type { Expression, Place } from "../typed/program.js";
import { type CType, isBool, type Member, type PointerType, type ScalarType } from "../typed/types.js";
import {
  type Address,
  type Aim,
  bytesOf,
  FOREIGN,
  locate,
  type Misfit,
  memberAt,
  movable,
  NULL,
  retargeted,
  shifted,
  stepsOffGrid,
} from "./addresses.js";
import { addressesIn } from "./aims.js";
import type { Facts } from "./facts.js";
import { Linear } from "./linear.js";
import type { Context } from "./objects.js";
import type { Region } from "./regions.js";

/** What is known of a scalar: a congruence of a number, or where a pointer may lead. */
export type Value = Linear | readonly Aim[];

export function aimsOf(value: Value): readonly Aim[] {
  return value instanceof Linear ? [] : value;
}

export function numberOf(value: Value): Linear {
  return value instanceof Linear ? value : Linear.any();
}

/** The size of a type, with any values for its variable lengths. */
export function anySizeOf(type: CType): Linear {
  return bytesOf(type, () => Linear.any());
}

function isSameInteger(first: CType, second: CType): boolean {
  return (
    first.kind === "integer" &&
    second.kind === "integer" &&
    first.bits === second.bits &&
    first.signed === second.signed
  );
}

/** A number as the lowering will see it: a constant, or else any. */
function plainly(expression: Expression): Linear {
  return expression.kind === "constant" ? Linear.of(expression.value) : Linear.any();
}

/**
 * A conversion to this many bits keeps a congruence modulo any power of two that the size of an element can be. Wrapping
 * may break any other, so the lowering checks those.
 */
const NARROWEST_KEEPING = 32;

/** How a store treats its place. The first value of a global or of a parameter is no change. */
export type Writing = "first" | "constant" | "any";

/** Follows the values of one context's expressions, and notes each access. */
export class Values {
  constructor(
    readonly facts: Facts,
    readonly context: Context,
  ) {}

  /** An address that has been found, or nothing once its misfit has been noted. */
  fitted<Found extends { readonly kind: string }>(found: Found | Misfit): Found[] {
    if (found.kind !== "misfit") return [found as Found];
    this.facts.generalise(found as Misfit);
    return [];
  }

  /** Each address changed, and each other aim as it is. */
  private mapped(aims: readonly Aim[], change: (address: Address) => Address | Misfit): Aim[] {
    return aims.flatMap((aim): Aim[] => (aim.kind === "address" ? this.fitted(change(aim)) : [aim]));
  }

  member(record: readonly Aim[], member: Member): Aim[] {
    return this.mapped(record, (address) => memberAt(address, member));
  }

  element(array: readonly Aim[], bytes: Linear): Aim[] {
    return this.mapped(array, (address) => shifted(address, bytes));
  }

  /** Pointers that are moved by some objects of a size. `exact` is the best that is known of their number. */
  moved(aims: readonly Aim[], size: Linear, count: Linear, exact = count): Aim[] {
    return this.mapped(aims, (given) => {
      const address = movable(given);
      return shifted(address, size.times(stepsOffGrid(address, size) ? exact : count));
    });
  }

  retargeted(aims: readonly Aim[], { target }: PointerType): Aim[] {
    for (const { region } of addressesIn(aims)) this.facts.giveType(region.object, target);
    return this.mapped(aims, (address) => retargeted(address, target));
  }

  /** The addresses of an access, anchored at their leaves. */
  private located(aims: readonly Aim[], type: ScalarType, shift: number | undefined): Address[] {
    const found = addressesIn(aims).flatMap((address) => this.fitted(locate(address, type, shift)));
    const isPunned = ({ region }: Address): boolean =>
      (type.kind === "floating") !== (region.type.kind === "floating" && !region.isBytes);
    if (found.some(isPunned)) this.facts.raise(this.facts, "showsFloats");
    return found;
  }

  read(aims: readonly Aim[], type: ScalarType, shift?: number): Value {
    const { facts } = this;
    const found = this.located(aims, type, shift);
    for (const { region } of found) facts.raise(region, "isRead");
    if (type.kind === "pointer") {
      const unknown = aims.includes(FOREIGN) ? [NULL, FOREIGN] : [];
      return [...found.flatMap(({ region }) => facts.pointersIn(region)), ...unknown];
    }
    for (const { region } of found) facts.letEscape(region.aims);
    const leaf = aims.length === 1 ? found[0]?.region : undefined;
    // Only a variable that nothing else can reach is sure to hold what was assigned to it.
    const isPrivate = leaf?.object.variable && !leaf.parent && !leaf.object.isPermanent && !leaf.object.isPointedTo;
    return (
      (isPrivate && isSameInteger(leaf.type, type) && !facts.startsArbitrary(leaf.object) && leaf.number) ||
      Linear.any()
    );
  }

  write(aims: readonly Aim[], type: ScalarType, value: Value, writing: Writing, shift?: number): void {
    const { facts } = this;
    for (const { region } of this.located(aims, type, shift)) {
      facts.admit(region, region.isBytes ? aimsOf(value).filter((aim) => aim !== NULL) : aimsOf(value));
      facts.noteWrite(region, isSameInteger(region.type, type) ? numberOf(value) : undefined);
      this.noteChange(region, writing);
    }
    if (aims.includes(FOREIGN)) this.writeUnknown(aimsOf(value));
  }

  noteChange(leaf: Region, writing: Writing): void {
    const { facts } = this;
    const isFirst = writing === "first" || (writing === "constant" && leaf.object.isPermanent);
    if (!isFirst) facts.raise(leaf, "isChanged");
    if (writing !== "constant" || leaf.object.instances === "many") facts.raise(leaf, "isVariable");
  }

  /** A write through a pointer that is not known, of a value that may hold some pointers. */
  writeUnknown(held: readonly Aim[]): void {
    const { facts } = this;
    facts.letEscape(held);
    for (const object of facts.escaped) if (object.isWritable) facts.scramble(object.root);
  }

  place(place: Place): readonly Aim[] {
    switch (place.kind) {
      case "variable":
        return [this.facts.addressOf(place.variable, this.context)];
      case "target":
        return aimsOf(this.of(place.pointer)).filter((aim) => aim.kind === "address" || aim === FOREIGN);
      case "member":
        return this.member(this.place(place.record), place.member);
      case "element":
        this.of(place.index);
        return this.element(this.place(place.array), anySizeOf(place.type).times(plainly(place.index)));
    }
  }

  /** A congruence of a count or a size, which is kept for the lowering. */
  measured(expression: Expression): Linear {
    const { facts, context } = this;
    const own = facts.numbers.get(context) ?? new Map<Expression, Linear>();
    const found = numberOf(this.of(expression));
    const joined = (own.get(expression) ?? found).join(found);
    facts.numbers.set(context, own.set(expression, joined));
    return joined;
  }

  /** Evaluates a scalar that is compared with zero. */
  test(expression: Expression): void {
    this.facts.outside.noteTest(aimsOf(this.of(expression)));
  }

  /** Notes that two pointers are compared. */
  compare(left: readonly Aim[], right: readonly Aim[], isEquality: boolean): void {
    const { outside } = this.facts;
    outside.compared.add(left, right);
    const sources = new Set(addressesIn([...left, ...right]).flatMap((address) => address.sources ?? [""]));
    // Two pointers that are made from one are null together, which changes nothing.
    const mayBeNullApart = sources.size > 1 || [...left, ...right].some(({ kind }) => kind !== "address");
    if (isEquality && mayBeNullApart) outside.noteTest([...left, ...right]);
  }

  private arithmetic({ operator, left, right, type }: Expression & { kind: "arithmetic" }): Linear {
    const [first, second] = [left, right].map((operand) => numberOf(this.of(operand)));
    if (type.kind !== "integer") return Linear.any();
    if (first.isConstant && second.isConstant) {
      const result = integerOperation(operator, first.constant, second.constant, type);
      return typeof result === "bigint" ? Linear.of(result) : Linear.any();
    }
    const isShort = second.isConstant && second.constant >= 0n && second.constant < type.bits;
    if (operator === "<<" && isShort) return first.times(1n << second.constant);
    if (operator === "*") return first.times(second);
    return operator === "+" ? first.plus(second) : operator === "-" ? first.minus(second) : Linear.any();
  }

  private converted({ operand, type }: Expression & { kind: "convert" }): Value {
    const value = this.of(operand);
    if (type.kind === "pointer") return value instanceof Linear ? [NULL, FOREIGN] : this.retargeted(value, type);
    this.facts.outside.noteTest(aimsOf(value));
    if (!isBool(type)) this.facts.letEscape(aimsOf(value));
    if (!(value instanceof Linear) || type.kind !== "integer" || operand.type.kind !== "integer") return Linear.any();
    if (value.isConstant) return Linear.of(wrap(value.constant, type));
    return type.bits < NARROWEST_KEEPING ? Linear.any() : value;
  }

  of(expression: Expression): Value {
    switch (expression.kind) {
      case "constant":
        return expression.type.kind === "pointer" ? [NULL] : Linear.of(expression.value);
      case "load": {
        const { place, type } = expression;
        return this.read(this.place(place), type, place.kind === "member" ? place.member.shift : undefined);
      }
      case "address":
        return expression.place.kind === "target" ? this.of(expression.place.pointer) : this.place(expression.place);
      case "function":
        return [{ kind: "function", callee: expression.callee }];
      case "unary":
        this.test(expression.operand);
        return Linear.any();
      case "arithmetic":
        return this.arithmetic(expression);
      case "compare":
      case "distance": {
        const isEquality = expression.kind === "compare" && /^[=!]=$/.test(expression.operator);
        this.compare(aimsOf(this.of(expression.left)), aimsOf(this.of(expression.right)), isEquality);
        return Linear.any();
      }
      case "logical":
        this.test(expression.left);
        this.test(expression.right);
        return Linear.any();
      case "conditional": {
        this.test(expression.condition);
        const [first, second] = [this.of(expression.whenTrue), this.of(expression.whenFalse)];
        return first instanceof Linear ? first.join(numberOf(second)) : [...first, ...aimsOf(second)];
      }
      case "move": {
        const { pointer, operator, count, type } = expression;
        const size = anySizeOf(type.target).times(operator === "+" ? 1n : -1n);
        return this.moved(aimsOf(this.of(pointer)), size, plainly(count), this.measured(count));
      }
      case "convert":
        return this.converted(expression);
    }
  }
}
