import type { Bindings, CSymbol } from "../syntax.js";

/** The names in scope as a file is parsed. */
export class Scopes {
  /** A snapshot that stays valid after its block has closed. */
  bindings: Bindings;
  private readonly blocks: Map<string, CSymbol>[] = [new Map()];

  get atFileLevel(): boolean {
    return this.blocks.length === 1;
  }

  lookup(name: string): CSymbol | undefined {
    return this.blocks.findLast((block) => block.has(name))?.get(name);
  }

  /** What the innermost block itself binds to a name. */
  own(name: string): CSymbol | undefined {
    return this.blocks[this.blocks.length - 1].get(name);
  }

  bind(symbol: CSymbol): void {
    this.blocks[this.blocks.length - 1].set(symbol.name, symbol);
    if (!this.atFileLevel || symbol.kind !== "function") this.bindings = { symbol, outer: this.bindings };
  }

  /** Runs `parse` in a block of its own. */
  nested<Result>(parse: () => Result): Result {
    const outer = this.bindings;
    this.blocks.push(new Map());
    const result = parse();
    this.blocks.pop();
    this.bindings = outer;
    return result;
  }
}
