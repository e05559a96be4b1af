import type { Head, LoopSite, Variable } from "@dtinv/core";
import { type Bindings, type Expression, visible } from "../syntax.js";
import type { Lowering } from "./lowering.js";
import { componentsOf, plainName, tidied } from "./memory.js";
import type { Pointee, Region } from "./regions.js";

/** A path through more pointers than this is no help to a reader. */
const DEEPEST = 3;

/** The names that the source has for program variables at one place. */
class Names {
  readonly scope = new Map<string, number>();
  readonly pointers = new Map<number, Variable["pointer"]>();
  readonly floats = new Map<Pointee, string>();
  /** The first path to each region. */
  private readonly paths = new Map<Region, string>();
  /** Those of the paths that follow no pointer. */
  private direct = new Map<Region, string>();
  private readonly pending: { region: Region; path: string }[] = [];

  constructor(private readonly lowering: Lowering) {}

  private give(name: string, index: number): void {
    if (!this.lowering.memory.isTable(index) && ![...this.scope.values()].includes(index)) this.scope.set(name, index);
  }

  /** Names all that is in a region that the source calls `path`. */
  addObject(region: Region, path: string): void {
    const { memory } = this.lowering;
    for (const leaf of region.leaves()) {
      const own = tidied(path + leaf.pathFrom(region));
      if (this.paths.has(leaf)) continue;
      for (const part of leaf.lineage.slice(region.lineage.length - 1))
        if (!this.paths.has(part))
          this.paths.set(part, (path + part.pathFrom(region)).replace(/^\(\*(.*)\)\./, "$1->"));
      if (leaf.type.kind === "integer") this.give(plainName(own), memory.variable(leaf, "value"));
      if (leaf.type.kind === "floating") this.floats.set(leaf, own);
      if (leaf.type.kind === "pointer" && !leaf.isIndexed) this.pending.push({ region: leaf, path: own });
    }
  }

  /** Names what each pointer with one fixed target leads to: `*count`, `ring->head` or `p[]`. */
  followPointers(): void {
    this.direct = new Map(this.paths);
    for (let depth = 0, done = 0; depth < DEEPEST; depth++) {
      const round = this.pending.slice(done);
      done = this.pending.length;
      for (const { region, path } of round) {
        const [target, ...others] = region.pointees.filter((pointee) => pointee.kind === "region");
        if (!target || others.length > 0 || region.row !== 0n || region.offset !== 0n) continue;
        const subject = path.startsWith("*") ? `(${path})` : path;
        if (!target.isIndexed) this.addObject(target, `(*${path})`);
        else if (target.strides.length === 1 && target.step === "element") this.addObject(target, `${subject}[]`);
      }
    }
  }

  private addressOf(pointee: Pointee): string {
    if (pointee.kind !== "region") return pointee.name;
    const path = this.direct.get(pointee) ?? pointee.name;
    return pointee.step === "element" ? plainName(path) : `&${path}`;
  }

  /** Names the parts of each pointer that vary. */
  namePointers(): void {
    const { memory } = this.lowering;
    for (const { region, path } of this.pending) {
      const targets = region.pointees.filter((pointee) => pointee.kind === "region");
      const moves = region.offset !== 0n && region.offset !== "unset";
      for (const component of componentsOf(region)) {
        const index = memory.variable(region, component);
        if (component === "target" && !moves && region.row !== "varies") {
          // The cells that it points to may have its name already.
          this.give(this.scope.has(path) ? `&${path}[0]` : path, index);
          this.pointers.set(index, {
            subject: path,
            addresses: region.pointees.map((pointee) => this.addressOf(pointee)),
          });
        }
        const [only, ...others] = targets;
        const isVector = only?.step === "element" && only.strides.length === 1 && others.length === 0;
        if (component === "offset" && isVector && this.paths.has(only))
          this.give(`(${path} - ${plainName(this.paths.get(only) as string)})`, index);
      }
    }
  }
}

/** A loop head, with every program variable that the source can name there. */
export function headAt(
  lowering: Lowering,
  site: Omit<LoopSite, "function">,
  bindings: Bindings,
  condition?: Expression,
): Head {
  const names = new Names(lowering);
  for (const [name, symbol] of [...visible(bindings)].reverse())
    if (symbol.kind === "variable" && lowering.isUsed(symbol)) names.addObject(lowering.objectOf(symbol), name);
  names.followPointers();
  // A parameter that has moved on leaves its object with only this name.
  for (const { path, own, isLeader } of lowering.entry?.pointers ?? [])
    if (isLeader && !lowering.frame?.caller)
      names.addObject(own, own.isIndexed ? `\\at(${path}, Pre)[]` : `(*\\at(${path}, Pre))`);
  names.namePointers();
  const head = {
    site: { ...site, function: lowering.frame?.callee.name },
    scope: names.scope,
    pointers: names.pointers,
  };
  const { frame } = lowering;
  lowering.scopes.set(head, {
    frame,
    bindings,
    names: names.scope,
    floats: names.floats,
    moments: new Map(frame?.moments),
    condition,
  });
  return head;
}
