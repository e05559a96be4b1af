import type { Definition, Location, LogicVariable, Span, Term } from "../typed/logic.js";
import { type CType, isScalar, type PointerType } from "../typed/types.js";
import { partsOf } from "../typed/walk-logic.js";
import { type Aim, FOREIGN, NULL } from "./addresses.js";
import { addressesIn, admit } from "./aims.js";
import { Linear } from "./linear.js";
import { sourcesOf } from "./outside.js";
import { readRange } from "./ranges.js";
import { aimsOf, anySizeOf, type Values } from "./values.js";

/** For each bound pointer, where it may lead, and for each bound array or struct, where it may lie. */
type Bindings = ReadonlyMap<LogicVariable, readonly Aim[]>;

function plainly(term: Term): Linear {
  if (term.kind === "convert" && term.isImplicit) return plainly(term.operand);
  return term.kind === "constant" ? Linear.of(term.value) : Linear.any();
}

function isWholeValue({ kind }: Term["type"]): boolean {
  return kind === "array" || kind === "record";
}

/** Whether a span is sure to have a value. */
function isInhabited({ first, last }: Span): boolean {
  const length = first && last && plainly(last).minus(plainly(first));
  return !length || (length.isConstant && length.constant >= 0n);
}

/** Follows the pointers of one context's formulas, and notes each read. */
export class Formulas {
  /** For each recursive definition that is being followed, what its parameters have been given. */
  private readonly entered = new Map<Definition, Aim[][]>();

  /** How many labels stand around the term that is being followed. */
  private labels = 0;

  /** Set inside a part of a premise that is not sure to hold. */
  private isInPremise = false;

  /** The pointers that are compared. */
  readonly addresses: Aim[] = [];

  constructor(private readonly values: Values) {}

  private inOtherState<Result>(follow: () => Result): Result {
    this.labels++;
    const result = follow();
    this.labels--;
    return result;
  }

  /** An object may not exist yet in an earlier state, and a parameter is gone in a postcondition. */
  private valid({ locations, state }: Term & { kind: "valid" }, bindings: Bindings): void {
    const { facts } = this.values;
    const isAnyFreed = [...facts.objects].some(({ isEndless, mayDangle }) => isEndless && mayDangle);
    const isElsewhere = state !== undefined || this.labels > 0;
    for (const { region } of addressesIn(locations.flatMap((location) => this.location(location, bindings)))) {
      const { object } = region;
      const mayBeMissing = isElsewhere || object.variable?.storage === "parameter";
      if (mayBeMissing && !object.isPermanent && !object.isEndless) facts.raise(object, "mayDangle");
      // Whatever may overlap with freed memory has to share its object.
      if (object.isEndless && isAnyFreed) for (const leaf of object.root.leaves) facts.raise(leaf, "isRead");
    }
  }

  /** Where an lvalue may lie. */
  place(term: Term, bindings: Bindings): readonly Aim[] {
    const { values } = this;
    switch (term.kind) {
      case "variable":
        return [values.facts.addressOf(term.variable, values.context)];
      case "target":
        return this.of(term.pointer, bindings);
      case "member":
        return values.member(this.place(term.record, bindings), term.member);
      case "element":
        this.of(term.index, bindings);
        return values.element(
          this.place(term.array, bindings),
          anySizeOf(term.type as CType).times(plainly(term.index)),
        );
      case "at":
        return this.place(term.operand, bindings);
      default:
        return this.of(term, bindings);
    }
  }

  location({ lvalue, spans }: Location, bindings: Bindings = new Map()): readonly Aim[] {
    for (const end of spans.flatMap(({ first, last }) => [first, last])) if (end) this.of(end, bindings);
    return this.place(lvalue, bindings);
  }

  private bound({ definition, args }: Term & { kind: "apply" }, bindings: Bindings): Bindings {
    return new Map(definition.parameters.map((parameter, i) => [parameter, this.of(args[i], bindings)]));
  }

  private applied(term: Term & { kind: "apply" }, bindings: Bindings): readonly Aim[] {
    const { definition } = term;
    const { body, parameters } = definition;
    const given = this.bound(term, bindings);
    if (!body || !definition.isRecursive) return body ? this.of(body, given) : [];
    const outer = this.entered.get(definition);
    const known = outer ?? parameters.map(() => []);
    const grown = parameters.flatMap((parameter, i) =>
      (given.get(parameter) ?? []).filter((aim) => admit(known[i], aim)),
    );
    if (outer && grown.length === 0) return [];
    this.entered.set(definition, known);
    const result = this.of(body, new Map(parameters.map((parameter, i) => [parameter, [...known[i]]])));
    if (!outer) this.entered.delete(definition);
    return result;
  }

  private compared({ operands, operators }: Term & { kind: "compare" }, bindings: Bindings): void {
    const { values } = this;
    const aims = operands.map((operand) => this.of(operand, bindings));
    for (const i of operators.keys()) {
      const { type } = operands[i];
      const sides = [aims[i], aims[i + 1]];
      const [left, right] = isWholeValue(type)
        ? sides.map((side) => readRange(values, side, anySizeOf(type as CType)))
        : sides;
      // In a formula, a null pointer is in no order with any other, so that an order tests for null too.
      values.compare(left, right, true);
      this.addresses.push(...left, ...right);
    }
  }

  private separated({ sets }: Term & { kind: "separated" }, bindings: Bindings, isPremise: boolean): void {
    const { outside } = this.values.facts;
    const sides = sets.map((set) => set.map((location) => ({ location, aims: this.location(location, bindings) })));
    const pairs = sides.flatMap((set, i) =>
      set.flatMap((first) =>
        sides
          .slice(i + 1)
          .flat()
          .map((second) => [first, second]),
      ),
    );
    // One cell of a row from outside is too little to keep the row apart from anything.
    const isOneCell = ({ location, aims }: (typeof pairs)[0][0]): boolean =>
      location.spans.length === 0 &&
      addressesIn(aims).some(({ region: { object } }) => object.isEndless && object.isRow);
    for (const [first, second] of pairs) {
      if (!isPremise) outside.asked.add(first.aims, second.aims);
      if (!isPremise && this.isInPremise) outside.doubted.add(first.aims, second.aims);
      const [own, other] = [first, second].map(({ aims }) => [...new Set(addressesIn(aims).flatMap(sourcesOf))]);
      const isUseful = own.length === 1 && other.length === 1 && !isOneCell(first) && !isOneCell(second);
      if (isPremise && isUseful) outside.noteSeparation(own[0], other[0]);
    }
  }

  /** Follows a formula that is sure to hold at the start, and notes what it says of the memory. */
  premise(term: Term, bindings: Bindings = new Map()): void {
    if (term.kind === "connective" && term.operator === "&&") {
      this.premise(term.left, bindings);
      this.premise(term.right, bindings);
    } else if (term.kind === "at") this.premise(term.operand, bindings);
    else if (term.kind === "apply" && term.definition.body && !term.definition.isRecursive)
      this.premise(term.definition.body, this.bound(term, bindings));
    else if (term.kind === "separated") this.separated(term, bindings, true);
    else if (term.kind === "valid") {
      for (const location of term.locations) {
        const [source, ...others] = new Set(addressesIn(this.location(location, bindings)).flatMap(sourcesOf));
        if (source && others.length === 0 && location.spans.every(isInhabited))
          this.values.facts.outside.surelyValid.add(source);
      }
    } else {
      this.isInPremise = true;
      this.of(term, bindings);
      this.isInPremise = false;
    }
  }

  /** Where a pointer may lead, or where a whole value may lie; nothing for a number. */
  of(term: Term, bindings: Bindings = new Map()): readonly Aim[] {
    const { values } = this;
    const part = (inner: Term): readonly Aim[] => this.of(inner, bindings);
    switch (term.kind) {
      case "constant":
        return term.type.kind === "pointer" ? [NULL] : [];
      case "bound":
        return bindings.get(term.variable) ?? (term.type.kind === "pointer" ? [NULL, FOREIGN] : []);
      case "variable":
      case "target":
      case "member":
      case "element": {
        const aims = this.place(term, bindings);
        const type = term.type as CType;
        return isScalar(type)
          ? aimsOf(values.read(aims, type, term.kind === "member" ? term.member.shift : undefined))
          : aims;
      }
      case "address":
        return this.place(term.lvalue, bindings);
      case "move": {
        part(term.count);
        const size = anySizeOf((term.type as PointerType).target).times(term.operator === "+" ? 1n : -1n);
        return values.moved(part(term.pointer), size, plainly(term.count));
      }
      case "distance":
        values.compare(part(term.left), part(term.right), false);
        return [];
      case "compare":
        this.compared(term, bindings);
        return [];
      case "conditional":
        part(term.condition);
        return [...part(term.whenTrue), ...part(term.whenFalse)];
      case "convert": {
        const aims = part(term.operand);
        if (term.type.kind === "pointer")
          return term.operand.type.kind === "pointer" ? values.retargeted(aims, term.type) : [NULL, FOREIGN];
        values.facts.outside.noteTest(aims);
        return [];
      }
      case "let":
        return this.of(term.body, new Map(bindings).set(term.variable, part(term.value)));
      case "at":
        return this.inOtherState(() => part(term.operand));
      case "apply":
        return term.states ? this.inOtherState(() => this.applied(term, bindings)) : this.applied(term, bindings);
      case "valid":
        this.valid(term, bindings);
        return [];
      case "separated":
        this.separated(term, bindings, false);
        return [];
      case "block":
        return part(term.pointer).filter(() => term.operator === "\\base_addr");
      case "unary":
      case "arithmetic":
      case "connective":
      case "quantifier":
      case "fold":
      case "unreadable":
        partsOf(term).forEach(part);
        return [];
    }
  }
}
