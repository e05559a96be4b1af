import { InputError } from "@dtinv/core";
import { Depth, LIMITS } from "../../limits.js";
import type { Permission, Step } from "../contracts/steps.js";
import type { Argument, CFunction, Expression, Place } from "../typed/program.js";
import { type CType, holdsPointers, isPermanent, isScalar, sizeOf, type Variable } from "../typed/types.js";
import { operandsOf } from "../typed/walk.js";
import { type Aim, FOREIGN, NULL, rooted, STRAY, startOf } from "./addresses.js";
import { addressesIn } from "./aims.js";
import { enter, isRepeated } from "./contexts.js";
import type { Facts } from "./facts.js";
import { Formulas } from "./formulas.js";
import { bodyOf, outlineOf } from "./lifetimes.js";
import { Linear } from "./linear.js";
import type { Context, MemoryObject, UserCall } from "./objects.js";
import { copyRange, writeRange } from "./ranges.js";
import { isFlexible } from "./regions.js";
import { aimsOf, anySizeOf, type Value, Values, type Writing } from "./values.js";

type Of<Kind> = Step & { readonly kind: Kind };

/** Whether an expression or a place is the same in every run, and each time that it is evaluated. */
function isFixed(node: Expression | Place): boolean {
  if (node.kind === "load" || node.kind === "target") return false;
  if (node.kind === "address") return isPermanentPlace(node.place) && isFixed(node.place);
  return operandsOf(node).every(isFixed);
}

function isPermanentPlace(place: Place): boolean {
  if (place.kind === "variable") return isPermanent(place.variable);
  return place.kind !== "target" && isPermanentPlace(place.kind === "member" ? place.record : place.array);
}

/** A congruence of the number of bytes from some pointers to the ends of their objects. */
function roomAfter(aims: readonly Aim[]): Linear {
  const rooms = addressesIn(aims).map((address) => {
    const { variable, size } = address.region.object;
    return ((variable ? anySizeOf(variable.type) : size) ?? Linear.any()).minus(rooted(address).offset);
  });
  return aims.includes(FOREIGN) ? Linear.any() : rooms.reduce((both, room) => both.join(room), Linear.ZERO);
}

/** Whether a call can give a function what it takes. Any other call is undefined. */
export function fits({ parameters, result }: CFunction, { args, result: wanted }: Of<"call">): boolean {
  const isAlike = (first: CType, second: CType): boolean =>
    first.kind === second.kind && sizeOf(first) === sizeOf(second);
  const takesAll = parameters.length === args.length && parameters.every(({ type }, i) => isAlike(type, args[i].type));
  return takesAll && (!wanted || (result !== undefined && isAlike(result.type, wanted.type)));
}

/** The call that names the memory which a step makes. */
export function callBehind({ userCall, callee }: Context, own: Omit<UserCall, "text">): Omit<UserCall, "text"> {
  return callee?.origin === "file" || !userCall ? own : userCall;
}

/** One pass over all that the entry runs. The order of the steps means nothing to it. */
export class Pass {
  private readonly depth = new Depth();
  private readonly procedures = new Set<Context>();
  private count = 0;

  constructor(private readonly facts: Facts) {}

  run(entry: Context): void {
    const { facts } = this;
    this.body(entry);
    // The set grows while it is walked, as initialisers name further globals.
    for (const object of facts.objects) {
      const initialiser = object.isPermanent && facts.task.program.permanents.get(object.variable as Variable);
      if (facts.startsArbitrary(object)) for (const leaf of object.root.leaves) facts.raise(leaf, "isVariable");
      else if (initialiser) this.initialise(object, initialiser as readonly Step[]);
    }
  }

  private initialise(object: MemoryObject, initialiser: readonly Step[]): void {
    const values = new Values(this.facts, this.facts.outermost);
    this.zero(object);
    this.steps(initialiser, values);
  }

  private zero({ root }: MemoryObject): void {
    for (const leaf of root.leaves) if (leaf.type.kind === "pointer" && !leaf.isBytes) this.facts.admit(leaf, [NULL]);
  }

  /** Notes that an object holds what its memory happened to. */
  private leaveUnset({ root }: MemoryObject): void {
    const { facts } = this;
    for (const leaf of root.leaves) {
      facts.noteWrite(leaf);
      facts.raise(leaf, "isChanged");
      facts.raise(leaf, "isVariable");
      if (leaf.type.kind === "pointer" && !leaf.isBytes) facts.admit(leaf, [STRAY]);
    }
  }

  private body(context: Context): void {
    const values = new Values(this.facts, context);
    const { parameters = [], result } = context.callee ?? {};
    for (const variable of [...parameters, ...(result ? [result] : [])]) this.facts.objectOf(variable, context);
    this.steps(bodyOf(this.facts, context), values);
  }

  private steps(steps: readonly Step[], values: Values): void {
    for (const step of steps) {
      if (++this.count > LIMITS.statements)
        throw new InputError(
          `the program has more than ${LIMITS.statements} statements once its calls are inlined`,
          step.position,
        );
      this.step(step, values);
    }
  }

  private set(values: Values, variable: Variable, value: Value): void {
    if (isScalar(variable.type))
      values.write([this.facts.addressOf(variable, values.context)], variable.type, value, "any");
  }

  private setToAny(values: Values, variable: Variable, pointers: readonly Aim[] = [NULL, FOREIGN]): void {
    if (isScalar(variable.type)) this.set(values, variable, variable.type.kind === "pointer" ? pointers : Linear.any());
    else this.facts.scramble(this.facts.objectOf(variable, values.context).root);
  }

  /** Passes a value from one context's argument or result to a variable of another. */
  private pass(from: Values, given: Argument, to: Values, variable: Variable, writing: Writing): void {
    const target = [this.facts.addressOf(variable, to.context)];
    if (given.kind === "variable") copyRange(to, target, from.place(given), anySizeOf(variable.type), writing);
    else to.write(target, variable.type as Expression["type"], from.of(given), writing);
  }

  private call(step: Of<"call">, values: Values): void {
    const { facts } = this;
    const { args, result, position } = step;
    const aims = aimsOf(values.of(step.callee));
    for (const aim of aims) {
      if (aim.kind !== "function" || !fits(aim.callee, step)) continue;
      const { callee } = aim;
      const inner = new Values(facts, enter(facts, values.context, step, callee));
      for (const [i, parameter] of callee.parameters.entries()) this.pass(values, args[i], inner, parameter, "first");
      if (!this.procedures.has(inner.context)) {
        if (inner.context.isProcedure) this.procedures.add(inner.context);
        this.depth.within(position, () => this.body(inner.context));
      }
      if (result && callee.result) this.pass(inner, argumentOf(callee.result), values, result, "any");
    }
    if (!aims.includes(FOREIGN)) return;
    const given = args.flatMap((arg) => (arg.kind === "variable" ? values.place(arg) : aimsOf(values.of(arg))));
    this.runOutside(step, values, given, "everything");
    if (result) this.setToAny(values, result);
  }

  private runOutside(step: Step, values: Values, given: readonly Aim[], writes: Of<"outside">["writes"]): void {
    const { facts } = this;
    const reached = facts.reachableFrom(addressesIn(given).map(({ region }) => region.object));
    const held = [...given, ...[...reached].flatMap(({ root }) => root.leaves.flatMap(({ aims }) => aims))];
    if (held.some((aim) => aim.kind === "function" && aim.callee.origin === "file")) facts.callsBack.add(step);
    facts.letEscape(given);
    if (writes === "nothing") return;
    // A global that the file never uses matters only if it can lead to one that it does.
    if (writes === "everything")
      for (const [variable, initialiser] of facts.task.program.permanents)
        if (variable.isShared && initialiser?.length && holdsPointers(variable.type))
          facts.objectOf(variable, facts.outermost);
    if (writes === "everything" && facts.mayReachOwnFunction) facts.callsBack.add(step);
    if (writes === "everything" && facts.task.program.rules.checks.has("lifetime"))
      for (const object of facts.escaped) if (object.origin.kind === "heap") facts.raise(object, "mayDangle");
    if (writes === "everything" || held.includes(FOREIGN) || [...reached].some(({ isEndless }) => isEndless))
      values.writeUnknown([]);
    else for (const object of reached) if (object.isWritable) facts.scramble(object.root);
  }

  private allocate(step: Of<"allocate">, values: Values): void {
    const { facts } = this;
    const { context } = values;
    const { name, call, end } = callBehind(context, { name: "alloca", call: step.position, end: step.position });
    const object = facts.object(context, step, { kind: "heap", name, call, end });
    const size = values.measured(step.size);
    facts.hasGrown ||= object.size?.step !== size.step;
    object.size = size;
    if (isRepeated(facts, context, step)) object.instances = "many";
    const { element } = object;
    const isOne = element && (isFlexible(element) || (size.isConstant && size.constant <= (sizeOf(element) ?? 0n)));
    if (element && !isOne) facts.makeRow(object);
    if (step.isZeroed) {
      object.isZeroed = true;
      this.zero(object);
      for (const leaf of object.root.leaves) values.noteChange(leaf, "any");
    } else this.leaveUnset(object);
    this.set(values, step.result, [startOf(object, object.instances === "many" ? Linear.any() : Linear.ZERO)]);
  }

  private free(step: Of<"free">, values: Values): void {
    const { facts } = this;
    const aims = aimsOf(values.of(step.pointer));
    const given = addressesIn(aims).map(({ region }) => region.object);
    facts.outside.noteTest(aims);
    for (const object of aims.includes(FOREIGN) ? [...given, ...facts.escaped] : given) {
      if (!object.variable) facts.raise(object, "mayDangle");
      // Whatever may overlap with freed memory has to share its object.
      if (object.isEndless) for (const leaf of object.root.leaves) facts.raise(leaf, "isChanged");
    }
  }

  private choose(step: Of<"choose">, values: Values): void {
    const { facts } = this;
    const { result } = step;
    const { context } = values;
    const { type } = result;
    if (type.kind !== "pointer" || type.target.kind === "function" || isRepeated(facts, context, step)) {
      this.setToAny(values, result);
      return;
    }
    const { name, call, end } = callBehind(context, step);
    const object = facts.object(context, step, { kind: "returned", name, call, end });
    this.set(values, result, [NULL, ...values.retargeted([startOf(object)], type), FOREIGN]);
  }

  /** The callee may keep, or hand back as a pointer that is not known, all that it is given and all that its promises name. */
  private havoc(step: Of<"havoc">, values: Values): void {
    const { facts } = this;
    const { context } = values;
    const { result, parameters, origin } = context.callee as CFunction;
    const formulas = new Formulas(values);
    for (const location of step.locations)
      writeRange(values, formulas.location(location), anySizeOf(location.lvalue.type as CType), false, "any");
    if (result) this.setToAny(values, result);
    for (const promise of step.promises) formulas.of(promise);
    const given = parameters.flatMap((parameter) =>
      facts.objectOf(parameter, context).root.leaves.flatMap(({ aims }) => aims),
    );
    if (origin === "file") facts.letEscape(given);
    else this.runOutside(step, values, given, "nothing");
    facts.letEscape(formulas.addresses);
    for (const object of step.mayFree ? facts.escaped : []) if (!object.variable) facts.raise(object, "mayDangle");
  }

  private permission({ applies, locations }: Permission, values: Values): void {
    const formulas = new Formulas(values);
    formulas.of(applies);
    for (const location of locations) formulas.location(location);
  }

  /** Each value that is compared with its old one is read, and a pointer is compared. */
  private unchanged({ permission }: Of<"unchanged">, values: Values): void {
    const { facts } = this;
    this.permission(permission, values);
    const observable = [...facts.objects].filter((object) => object.isObservable);
    for (const leaf of observable.flatMap(({ root }) => root.leaves).filter(({ isChanged }) => isChanged)) {
      facts.raise(leaf, "isRead");
      if (leaf.type.kind === "floating") facts.raise(facts, "showsFloats");
      if (leaf.type.kind === "pointer") values.compare(facts.pointersIn(leaf), facts.pointersIn(leaf), true);
    }
  }

  private step(step: Step, values: Values): void {
    const { facts } = this;
    // A jump back may see a local after its declaration and before its initialiser.
    const runsInOrder = outlineOf(bodyOf(facts, values.context)).loopLabels.size === 0;
    const writingOf = (isConstant: boolean | undefined): Writing =>
      isConstant && runsInOrder ? "constant" : values.context === facts.outermost ? "first" : "any";
    switch (step.kind) {
      case "declare": {
        const object = facts.objectOf(step.variable, values.context);
        if (!step.isInitialised) this.leaveUnset(object);
        break;
      }
      case "assign": {
        const { place, value, isInitial } = step;
        const shift = place.kind === "member" ? place.member.shift : undefined;
        const writing = writingOf(isInitial && isFixed(place) && isFixed(value));
        values.write(values.place(place), value.type, values.of(value), writing, shift);
        break;
      }
      case "copy":
        copyRange(values, values.place(step.to), values.place(step.from), values.measured(step.size), writingOf(false));
        break;
      case "fill": {
        const { to, size, byte, isInitial } = step;
        const isZero = values.measured(byte).is(0n);
        writeRange(
          values,
          values.place(to),
          values.measured(size),
          isZero,
          writingOf(isInitial && isFixed(to) && isFixed(size)),
        );
        break;
      }
      case "scramble":
        writeRange(values, values.place(step.to), values.measured(step.size), false, "any");
        break;
      case "allocate":
        this.allocate(step, values);
        break;
      case "free":
        this.free(step, values);
        break;
      case "measure":
        this.set(values, step.result, roomAfter(aimsOf(values.of(step.pointer))));
        break;
      case "choose":
        this.choose(step, values);
        break;
      case "approximate":
        if (step.usual) values.of(step.usual);
        this.setToAny(values, step.result);
        break;
      case "outside":
        this.runOutside(
          step,
          values,
          step.pointers.flatMap((pointer) => aimsOf(values.of(pointer))),
          step.writes,
        );
        break;
      case "call":
        this.call(step, values);
        break;
      case "unordered":
        this.steps(step.parts.flat(), values);
        break;
      case "assume":
      case "assert":
      case "check":
        values.test(step.condition);
        break;
      case "if":
        values.test(step.condition);
        this.steps([...step.whenTrue, ...step.whenFalse], values);
        break;
      case "loop":
        for (const { term } of step.clauses.invariants) new Formulas(values).of(term);
        for (const permission of step.permissions ?? []) this.permission(permission, values);
        this.steps(step.body, values);
        break;
      case "prove":
        new Formulas(values).of(step.term);
        break;
      case "suppose":
        if (step.isPremise) new Formulas(values).premise(step.term);
        else new Formulas(values).of(step.term);
        break;
      case "limit":
        new Formulas(values).of(step.when);
        break;
      case "havoc":
        this.havoc(step, values);
        break;
      case "framed":
        for (const permission of step.permissions) this.permission(permission, values);
        this.steps(step.body, values);
        break;
      case "unchanged":
        this.unchanged(step, values);
        break;
      case "refuse":
        throw step.error;
      case "release":
      case "doubt":
      case "unchecked":
      case "note":
      case "exit":
      case "label":
      case "goto":
      case "mark":
        break;
    }
  }
}

/** A variable as an argument: its value, or the variable itself if it is a struct or a union. */
export function argumentOf(variable: Variable): Argument {
  const { type, position } = variable;
  const place = { kind: "variable", variable, type, position } as const;
  return isScalar(type) ? { kind: "load", type, place, position } : place;
}
