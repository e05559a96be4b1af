// The names that the source has for the program's variables at a loop's head.
import type { Variable as Unknown } from "@dtinv/core";
import { type Address, type Aim, hasSameLayout } from "../memory/addresses.js";
import { addressesIn } from "../memory/aims.js";
import { addressPath, asOperand, pathFrom, pathOf } from "../memory/paths.js";
import type { Region } from "../memory/regions.js";
import { isCharacter, type PointerType, sizeOf } from "../typed/types.js";
import type { Station } from "./code/code.js";
import type { Memory } from "./state/activation.js";
import { valuePath } from "./state/slots.js";

/** A path through more pointers than this is no help to a reader. */
const DEEPEST = 3;

/** A pointer that has a name. */
interface Named {
  readonly leaf: Region;
  readonly path: string;
}

function isAtStart({ block, instance, start, offset }: Address): boolean {
  return [block, instance, start, offset].every((number) => number.is(0n));
}

/** Whether a pointer steps over the elements of a region. */
function isRowFor(region: Region, { target }: PointerType): boolean {
  if (region.isBytes) return isCharacter(target);
  return region.type.kind === "array" && hasSameLayout(region.type.element, target);
}

/** The paths of the regions that can be named at one place. */
export class Paths {
  /** The first path to each region. */
  readonly all = new Map<Region, string>();
  /** Those that follow no pointer. */
  private direct = new Map<Region, string>();
  readonly pointers: Named[] = [];

  /** Names all that is in a region that the source calls `path`. */
  add(region: Region, path: string): void {
    if (region.object.instances === "many") return;
    for (const part of region.all.filter((each) => !this.all.has(each))) {
      const own = pathFrom(region, path, part);
      this.all.set(part, own);
      if (part.type.kind === "pointer" && !part.isIndexed) this.pointers.push({ leaf: part, path: own });
    }
  }

  /** Names what each pointer with one fixed target leads to: `*count`, `ring->head` or `p[]`. */
  followPointers(): void {
    this.direct = new Map(this.all);
    for (let depth = 0, done = 0; depth < DEEPEST; depth++) {
      const round = this.pointers.slice(done);
      done = this.pointers.length;
      for (const { leaf, path } of round) {
        const [aim, ...others] = addressesIn(leaf.aims);
        if (aim && others.length === 0 && isAtStart(aim) && !aim.region.isRepeated)
          this.addTarget(aim.region, leaf.type as PointerType, path);
      }
    }
  }

  isDirect(region: Region): boolean {
    return this.direct.has(region);
  }

  addTarget(region: Region, type: PointerType, pointer: string): void {
    if (hasSameLayout(region.type, type.target)) this.add(region, `*${pointer}`);
    else if (region.type.kind === "array" && (isRowFor(region, type) || region.isBytes)) this.add(region, pointer);
  }

  /** How the source writes an aim; nothing if its numbers vary, or it has no name. */
  addressOf(aim: Aim): string | undefined {
    if (aim.kind === "function") return aim.callee.name;
    if (aim.kind !== "address") return aim.kind === "null" ? "NULL" : undefined;
    const { region, instance, offset, start, block } = aim;
    if (![block, instance, start, offset].every((number) => number.isConstant) || region.isRepeated) return undefined;
    if (!region.object.variable && !this.direct.has(region)) return undefined;
    const path = addressPath(region, this.direct.get(region) ?? pathOf(region));
    const bytes = start.constant + offset.constant;
    if (bytes === 0n) return path;
    const isOnGrid = region.isArray && region.dimensions.length === 1 && bytes % region.unit === 0n;
    return isOnGrid ? `${path} + ${bytes / region.unit}` : `(void *)((char *)${path} + ${bytes})`;
  }
}

/** The paths at a station. */
export function pathsAt({ facts }: Memory, { activation, scope, isExit }: Station): Paths {
  const paths = new Paths();
  const { result } = activation.context.callee ?? {};
  const named = [...(scope?.variables() ?? []), ...(isExit && result ? [["\\result", result] as const] : [])];
  for (const [name, variable] of named) {
    const object = activation.objectOf(variable);
    if (object) paths.add(object.root, name);
  }
  paths.followPointers();
  // A parameter that has moved on leaves its object with only this name.
  for (const { path, holder, object, isLeader } of activation.isEntry && scope ? facts.outside.sources.values() : [])
    if (isLeader) paths.addTarget(object.root, holder.type as PointerType, `\\at(${path}, Pre)`);
  return paths;
}

/** Gives a station's head its names. `isAvailable` tells the variables that have a value there. */
export function nameVariables(memory: Memory, station: Station, isAvailable: (index: number) => boolean): void {
  const { slots, output } = memory;
  const { scope, pointers } = station.head;
  const paths = pathsAt(memory, station);
  const named = new Set<number>();
  const give = (name: string, index: number | undefined): index is number => {
    if (index === undefined || named.has(index) || scope.has(name) || !isAvailable(index)) return false;
    scope.set(name, index);
    named.add(index);
    return true;
  };
  for (const [region, path] of paths.all)
    if (region.isLeaf && region.type.kind !== "floating")
      give(valuePath(region, path, region), slots.find(region, "value"));
  for (const { leaf, path } of paths.pointers) {
    const addresses = leaf.aims.map((aim) => paths.addressOf(aim) ?? "");
    const target = slots.find(leaf, "target");
    // The cells that it points to may have its name already.
    if (
      addresses.filter((address) => address === "").length <= 1 &&
      give(scope.has(path) ? `&${asOperand(path)}[0]` : path, target)
    )
      pointers.set(target, { subject: path, addresses } satisfies Unknown["pointer"]);
    const [only, ...others] = addressesIn(leaf.aims);
    const base =
      only && others.length === 0 && isRowFor(only.region, leaf.type as PointerType)
        ? paths.all.get(only.region)
        : undefined;
    const isIndex =
      only?.offset.constant === 0n &&
      only.start.is(0n) &&
      only.offset.step === sizeOf((leaf.type as PointerType).target);
    if (base !== undefined && isIndex && !only.region.isRepeated && only.region.type.kind === "array")
      give(`(${path} - ${base})`, slots.find(leaf, "offset"));
  }
  for (const [name, index] of [...scope]) {
    const dimensions = output.builder.variables[index].layout?.strides.length ?? 0;
    const path = name + "[]".repeat(dimensions - (name.split("[]").length - 1));
    for (const { label, copies } of pointers.has(index) ? [] : station.snapshots.values())
      give(station.isExit ? `\\old(${path})` : `\\at(${path}, ${label})`, copies.get(index));
  }
}
