import type { FunctionSymbol } from "../syntax.js";
/** The calls between a file's functions that the lowering has met. */
export class CallGraph {
  /** The functions that can come to call themselves. */
  readonly recursive = new Set<FunctionSymbol>();
  private readonly callees = new Map<FunctionSymbol, Set<FunctionSymbol>>();

  /** The functions that a call of one can lead to. */
  reachedFrom(caller: FunctionSymbol): Set<FunctionSymbol> {
    const found = new Set(this.callees.get(caller));
    for (const callee of found) for (const next of this.callees.get(callee) ?? []) found.add(next);
    return found;
  }

  note(caller: FunctionSymbol, callee: FunctionSymbol): void {
    const own = this.callees.get(caller) ?? new Set<FunctionSymbol>();
    if (own.has(callee)) return;
    this.callees.set(caller, own.add(callee));
    const reached = this.reachedFrom(callee);
    if (!reached.has(caller)) return;
    for (const other of reached) if (this.reachedFrom(other).has(caller)) this.recursive.add(other);
  }
}
