import { asInt, constant, type Position, type Term } from "@dtinv/core";
import { convert } from "../arithmetic.js";
import { load } from "../lower/access.js";
import { hasValue } from "../lower/call.js";
import { type Lowering, refuse } from "../lower/lowering.js";
import { componentsOf } from "../lower/memory.js";
import { memberOf } from "../lower/pointers.js";
import { Region } from "../lower/regions.js";
import { isInteger, isPointer, isStruct, type Pointer, type Value } from "../lower/values.js";
import type { IntegerType } from "../types.js";
import { nestOf, type Signature } from "./nest.js";

/** The region that lies in one object where another lies in its own. */
function counterpart(region: Region, root: Region): Region {
  return region.lineage.slice(1).reduce((outer, { step }) => outer.part(step as number | "element"), root);
}

/**
 * The values of a procedure's inputs at one call. Every run of a recursive function has the same regions for its locals, so
 * a local that is passed by address is copied to an object of the callee's, and back afterwards.
 */
export class Passing {
  /** By input, its value. An input that is missing here keeps the value that it has in the caller. */
  readonly values = new Map<number, Term>();
  /** By the callee's copy, the local that it stands for in this call. */
  readonly lent = new Map<Region, Region>();

  constructor(
    private readonly lowering: Lowering,
    private readonly signature: Signature,
    private readonly position: Position,
  ) {}

  private copyOf({ root }: Region): Region {
    const { copies, context } = this.signature;
    const original = root.original ?? root;
    if (root.leaves().some(({ type }) => type.kind === "pointer"))
      refuse(`passing a recursive function the address of "${root.name}", which holds a pointer,`, this.position);
    const origin = { kind: "temporary", name: `outer_${original.name}`, position: original.origin.position } as const;
    const copy = context.object(original, "copy", () => new Region(original.type, origin));
    copy.original = original;
    this.lowering.knowledge.hasGrown ||= !copies.has(original);
    copies.set(original, copy);
    if ((this.lent.get(copy) ?? root) !== root)
      refuse(`passing a recursive function the addresses of "${original.name}" from two of its runs`, this.position);
    this.lent.set(copy, root);
    return copy;
  }

  private redirected(pointer: Pointer): Pointer {
    const targets = pointer.targets.map(({ pointee, when }) => {
      const isLocal = pointee.kind === "region" && nestOf(pointee) === this.signature.context.nest;
      return { pointee: isLocal ? counterpart(pointee, this.copyOf(pointee)) : pointee, when };
    });
    return { ...pointer, targets };
  }

  /** Passes a value for a parameter, or for a part of one. */
  bind(parameter: Region, value: Value): void {
    const { lowering, position, values } = this;
    const { memory } = lowering;
    if (isInteger(value))
      values.set(memory.variable(parameter, "value"), asInt(convert(value, parameter.type as IntegerType).term));
    else if (isPointer(value)) {
      const components = memory.admit(parameter, this.redirected(value));
      for (const component of componentsOf(parameter) as (keyof typeof components)[])
        values.set(memory.variable(parameter, component), components[component]);
    } else if (isStruct(value)) {
      for (const [index, { name, unit, type }] of value.type.members?.entries() ?? []) {
        if (type.kind === "array") refuse("passing a recursive function a struct with an array in it", position);
        if (hasValue(type) && (!unit || name !== ""))
          this.bind(parameter.part(index), load(lowering, memberOf(value.at, index), position));
      }
    }
  }

  /** The variable of the lent local that one of a copy's stands for; nothing for any other variable. */
  private lender(index: number): { region: Region; component: "value" | "length" } | undefined {
    const slot = this.lowering.slotOf(index);
    const local = slot && this.lent.get(slot.region.root);
    return (
      local && { region: counterpart(slot.region, local), component: slot.component === "length" ? "length" : "value" }
    );
  }

  private isIdleCopy(index: number): boolean {
    return [...this.signature.copies.values()].some((copy) => copy === this.lowering.slotOf(index)?.region.root);
  }

  /** The value of one of the procedure's inputs. */
  argumentFor(index: number): Term {
    const { builder, memory } = this.lowering;
    const source = this.lender(index);
    if (source)
      return source.component === "length" ? memory.lengthOf(source.region) : memory.contents(source.region, "value");
    return (
      this.values.get(index) ??
      (this.isIdleCopy(index) ? constant(0n, builder.variables[index].sort) : builder.term(index))
    );
  }

  /** Gives the caller the value that an output has after the call. */
  receive(index: number, value: Term): void {
    const { builder, memory } = this.lowering;
    const source = this.lender(index);
    if (source) memory.setAll(source.region, "value", value);
    else if (!this.isIdleCopy(index)) builder.emit({ kind: "assign", target: index, value });
  }
}
