// Random pointers for a function that is verified by itself.

import type { Random } from "@dtinv/core";
import { isSameRecord } from "../../typed/twins.js";
import { type CType, innermost, isCharacter, isReadOnly, membersOf, sizeOf, type Variable } from "../../typed/types.js";
import type { MemoryObject } from "../memory/objects.js";
import { memberAddress, moved, NULL, type Pointer, retargeted, startOf } from "../memory/values.js";

const ODDS = {
  null: 0.08,
  /** Each run picks one of these for how often a pointer tries to lead into memory that something else has too. */
  shared: [0, 0.3, 0.7],
  /** That an overlapping pointer leads to the very same element. */
  same: 0.4,
};

/** How many elements apart two pointers into one block, or a pointer and the start of an array, lie at most. */
const FARTHEST = 4;

function isBytes(type: CType): boolean {
  return type.kind === "void" || isCharacter(type);
}

function isSameType(first: CType, second: CType): boolean {
  if (first.kind === "record") return second.kind === "record" && isSameRecord(first.definition, second.definition);
  if (first.kind === "pointer") return second.kind === "pointer" && isSameType(first.target, second.target);
  if (first.kind === "array" && (second.kind !== "array" || !isSameType(first.element, second.element))) return false;
  return first.kind === second.kind && sizeOf(first) === sizeOf(second);
}

/** Whether one type is another, or has a part of it. */
function hasPart(whole: CType, part: CType): boolean {
  if (isSameType(whole, part)) return true;
  if (whole.kind === "array") return hasPart(whole.element, part);
  return (
    whole.kind === "record" && membersOf(whole).some(({ type, shift }) => shift === undefined && hasPart(type, part))
  );
}

export interface Surroundings {
  /** The variables that a pointer may lead into. */
  readonly globals: readonly Variable[];
  objectOf(global: Variable): MemoryObject;
  newBlock(type: CType): MemoryObject;
}

export class Pointers {
  private readonly shared: number;
  /** Each pointer into memory from outside that has been given, with its target. */
  readonly given: { readonly pointer: Pointer; readonly target: CType }[] = [];

  constructor(
    private readonly random: Random,
    private readonly surroundings: Surroundings,
  ) {
    this.shared = random.pick(ODDS.shared);
  }

  /** Some part of an object that has a type. */
  private partOf(start: Pointer, whole: CType, part: CType): Pointer {
    const { random } = this;
    if (isSameType(whole, part)) return start;
    if (!hasPart(whole, part)) return moved(retargeted(start, part), BigInt(this.index(sizeOf(whole))));
    if (whole.kind === "array") {
      const index = BigInt(this.index(typeof whole.length === "bigint" ? whole.length : undefined));
      return this.partOf(moved(start, index * (sizeOf(whole.element) ?? 0n)), whole.element, part);
    }
    const members = whole.kind === "record" ? membersOf(whole) : [];
    const member = random.pick(members.filter(({ type, shift }) => shift === undefined && hasPart(type, part)));
    return this.partOf(memberAddress(member)(start), member.type, part);
  }

  private index(length = 1n): number {
    return this.random.between(0, Math.max(0, Math.min(FARTHEST, Number(length) - 1)));
  }

  private overlapping(target: CType): Pointer | undefined {
    const { random, surroundings } = this;
    const fits = (whole: CType): boolean => isBytes(target) || hasPart(whole, target);
    const globals = surroundings.globals.filter(({ type }) => fits(type) && (!isReadOnly(type) || isReadOnly(target)));
    const others = this.given.filter(
      (each) => fits(each.target) || isBytes(each.target) || hasPart(target, each.target),
    );
    if (globals.length > 0 && (others.length === 0 || random.chance(0.5))) {
      const global = random.pick(globals);
      return this.partOf(startOf(surroundings.objectOf(global)), global.type, target);
    }
    if (others.length === 0) return undefined;
    const other = random.pick(others);
    const count = random.chance(ODDS.same) ? 0n : BigInt(random.between(-FARTHEST, FARTHEST));
    const { object, offset, window } = other.pointer;
    if (window) return isSameType(other.target, target) ? other.pointer : undefined;
    if (fits(other.target))
      return this.partOf(moved(other.pointer, count * (sizeOf(other.target) ?? 0n)), other.target, target);
    // The earlier pointer leads to a part of what this one does.
    const inner = this.partOf({ object, offset: 0n }, target, other.target);
    return { object, offset: offset - inner.offset, window: undefined };
  }

  draw(target: CType): Pointer {
    const { random } = this;
    if (random.chance(ODDS.null)) return NULL;
    const canShare = sizeOf(innermost(target)) !== undefined && random.chance(this.shared);
    const pointer = (canShare ? this.overlapping(target) : undefined) ?? startOf(this.surroundings.newBlock(target));
    if (pointer.object?.size === undefined) this.given.push({ pointer, target });
    return pointer;
  }
}
