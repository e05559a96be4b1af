import type { Instrumented, Step } from "../contracts/steps.js";
import type { Expression } from "../typed/program.js";
import { type CType, isPermanent, type Variable } from "../typed/types.js";
import { type Address, type Aim, FOREIGN, type Misfit, NULL, startOf } from "./addresses.js";
import { addressesIn, admit } from "./aims.js";
import { handedOut } from "./exposure.js";
import { Linear } from "./linear.js";
import { Context, MemoryObject, type Origin, type Recursion } from "./objects.js";
import { Outside } from "./outside.js";
import { isFlexible, type Region } from "./regions.js";

function isOwnFunction(aim: Aim): boolean {
  return aim.kind === "function" && aim.callee.origin === "file";
}

/**
 * What the analysis knows of a program's memory. A pass over the program only adds to it. Where an object has to be seen in a
 * more general way, all that rests on its regions is forgotten, and the passes start again.
 */
export class Facts {
  /** The context of the globals, from which the entry is called. */
  readonly outermost = new Context();
  readonly outside = new Outside(this);
  /** The objects that the program uses, in the order in which they were met. */
  readonly objects = new Set<MemoryObject>();
  /** By context, a congruence of each count and each size that an address depends on. */
  readonly numbers = new Map<Context, Map<Expression, Linear>>();
  /** The calls of code without a body that can reach one of the file's functions. */
  readonly callsBack = new Set<Step>();
  /** The recursions that are the same for each call from outside. */
  readonly sharedRecursions = new Map<unknown, Recursion>();
  private readonly retyped = new Set<MemoryObject>();
  /** Whether the bits of a floating-point number may be seen. If not, such numbers need no variables. */
  showsFloats = false;
  private hasFunctionEscaped = false;
  hasGrown = false;
  isReshaped = false;

  /** The globals that have escaped before the entry begins. */
  private readonly exposed: ReadonlySet<Variable>;

  constructor(readonly task: Instrumented) {
    const { approach, program, entry } = task;
    this.exposed = approach.start === "contract" && entry.name !== "main" ? handedOut(program, entry) : new Set();
  }

  /** The object that a variable or an allocating step has in a context. */
  object(context: Context, key: unknown, origin: Origin): MemoryObject {
    const object = context.objects.get(key) ?? new MemoryObject(origin, context);
    context.objects.set(key, object);
    return this.use(object);
  }

  use(object: MemoryObject): MemoryObject {
    this.hasGrown ||= !this.objects.has(object);
    this.objects.add(object);
    return object;
  }

  objectOf(variable: Variable, context: Context): MemoryObject {
    return this.object(isPermanent(variable) ? this.outermost : context, variable, { kind: "variable", variable });
  }

  /** The address of a variable. */
  addressOf(variable: Variable, context: Context): Address {
    const object = this.objectOf(variable, context);
    return startOf(object, object.instances === "one" ? Linear.ZERO : Linear.any());
  }

  /** Whether an object starts with contents that the program has not given it. */
  startsArbitrary(object: MemoryObject): boolean {
    const { program, approach, entry } = this.task;
    const { variable } = object;
    if (!variable) return object.isEndless || object.isArgument;
    if (!object.isPermanent)
      return (
        variable.storage === "parameter" && object.context.parent === this.outermost && !object.context.isProcedure
      );
    const keepsInitialValue = approach.start === "program" || entry.name === "main" || variable.storage === "literal";
    return program.permanents.get(variable) === undefined || !(keepsInitialValue || object.root.has("isConst"));
  }

  raise<Key extends string>(owner: Record<Key, boolean>, flag: Key): void {
    this.hasGrown ||= !owner[flag];
    owner[flag] = true;
  }

  /** Notes that a leaf may hold some pointers. */
  admit(leaf: Region, aims: readonly Aim[]): void {
    for (const aim of aims) {
      if (admit(leaf.aims, aim)) this.hasGrown = true;
      if (aim.kind !== "address") continue;
      const { region, offset } = aim;
      region.object.isPointedTo = true;
      // A pointer that walks along memory from outside is an index, even if nothing is read through it.
      if (region.object.isEndless && !region.parent && region.size !== undefined && !offset.isConstant)
        this.makeRow(region.object);
    }
  }

  /** Where the pointers that are read from a leaf may lead. Bytes that are no pointer give null or an unknown one. */
  pointersIn(leaf: Region): readonly Aim[] {
    if (leaf.isBytes) return [...leaf.aims, NULL, FOREIGN];
    if (this.startsArbitrary(leaf.object)) this.admit(leaf, this.outside.firstAimsOf(leaf));
    if (!leaf.isRestless) return [...leaf.aims];
    this.letEscape(leaf.aims);
    return [...leaf.aims, NULL, FOREIGN];
  }

  /** Notes that a leaf is written: with an integer of some congruence, if that is known. */
  noteWrite(leaf: Region, number = Linear.any()): void {
    const joined = leaf.number?.join(number) ?? number.join(number);
    this.hasGrown ||= joined.step !== leaf.number?.step;
    leaf.number = joined;
  }

  /** Notes that all in a region may get any value. */
  scramble(region: Region): void {
    for (const leaf of region.leaves) {
      this.noteWrite(leaf);
      this.raise(leaf, "isChanged");
      this.raise(leaf, "isVariable");
      if (leaf.type.kind === "pointer" && !leaf.isBytes) this.admit(leaf, [NULL, FOREIGN]);
    }
  }

  /** Some objects, and all that the pointers in them may lead to. */
  reachableFrom(objects: Iterable<MemoryObject>): Set<MemoryObject> {
    const found = new Set(objects);
    for (const { root } of found)
      for (const { aims } of root.leaves) for (const { region } of addressesIn(aims)) found.add(region.object);
    return found;
  }

  /** Notes that code which is not known may come by some pointers. */
  letEscape(aims: readonly Aim[]): void {
    for (const { region } of addressesIn(aims)) this.raise(region.object, "hasEscaped");
    const escapes = !this.hasFunctionEscaped && aims.some(isOwnFunction);
    this.hasFunctionEscaped ||= escapes;
    this.hasGrown ||= escapes;
  }

  /** Whether code without a body, or a pointer that is not known, may come by one of the file's functions. */
  get mayReachOwnFunction(): boolean {
    return (
      this.hasFunctionEscaped ||
      [...this.escaped].some(({ root }) => root.leaves.some(({ aims }) => aims.some(isOwnFunction)))
    );
  }

  /** The objects that code without a body, or a pointer that is not known, may reach. */
  get escaped(): Set<MemoryObject> {
    const isExposed = ({ hasEscaped, isEndless, variable }: MemoryObject): boolean =>
      hasEscaped || isEndless || (variable !== undefined && (variable.isShared === true || this.exposed.has(variable)));
    return this.reachableFrom([...this.objects].filter(isExposed));
  }

  /** Gives memory that has no declared type the first one that it is used with. */
  giveType(object: MemoryObject, type: CType): void {
    if (object.variable || object.element || type.kind === "void" || type.kind === "function") return;
    object.element = type;
    object.isRow ||= type.kind === "array";
    object.collapsed.clear();
    this.retyped.add(object);
    this.isReshaped = true;
  }

  /** Has an object seen as any number of its elements. */
  makeRow(object: MemoryObject): void {
    if (object.isRow) return;
    object.isRow = true;
    object.collapsed.clear();
    this.retyped.add(object);
    this.isReshaped = true;
  }

  /** Has a region seen in a more general way, in which more accesses fit it. */
  generalise({ region }: Misfit): void {
    const { object, parent, key } = region;
    // The rest of a pass still meets the old regions of an object whose type has changed.
    if (this.retyped.has(object)) return;
    if (object.isEndless && !parent && !object.isRow && !isFlexible(region.type)) this.makeRow(object);
    else object.collapsed.add(key);
    this.isReshaped = true;
  }

  /** Forgets all but the shapes of the objects. */
  startAgain(): void {
    for (const object of this.objects) object.reset();
    this.objects.clear();
    this.numbers.clear();
    this.retyped.clear();
    this.outside.startAgain();
    this.isReshaped = false;
  }
}
