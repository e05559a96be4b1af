import type { Position } from "@dtinv/core";
import type { Machine } from "../typed/machine.js";
import type { Named, Names } from "../typed/names.js";
import type { CType, Variable } from "../typed/types.js";
import { predefinedType, typeOfKeywords } from "./basic-types.js";
import { refusalOf } from "./refusal.js";

interface Binding {
  readonly name: string;
  readonly named: Named;
  /** How many bindings of its scope come before it. */
  readonly index: number;
}

/** All that one scope of C ever binds. It only grows, so a count of its bindings is a snapshot of it. */
class Table {
  readonly inOrder: Binding[] = [];
  readonly variables: Binding[] = [];
  readonly byName = new Map<string, Binding[]>();
}

/** The variables of the built-in headers, such as `stdin`, are of no use to an invariant. */
function isListed({ type, storage, position }: Variable): boolean {
  return !refusalOf(type) && !(storage === "global" && position.file?.startsWith("<"));
}

/** The names at one place of a file. A tag is bound as a typedef, with its keyword in its name. */
export class Environment implements Names {
  constructor(
    private readonly machine: Machine,
    readonly outer?: Environment,
    private readonly table = new Table(),
    private readonly count = 0,
  ) {}

  /** The names at the start of a scope inside this one. */
  nested(): Environment {
    return new Environment(this.machine, this);
  }

  /** The names after one more binding. Only the latest snapshot of a scope can be extended. */
  with(name: string, named: Named): Environment {
    const { inOrder, variables, byName } = this.table;
    const binding = { name, named, index: inOrder.length };
    inOrder.push(binding);
    if (named.kind === "variable") variables.push(binding);
    const earlier = byName.get(name);
    if (earlier) earlier.push(binding);
    else byName.set(name, [binding]);
    return new Environment(this.machine, this.outer, this.table, inOrder.length);
  }

  /** What the innermost scope itself binds a name to. */
  own(name: string): Named | undefined {
    return this.table.byName.get(name)?.findLast(({ index }) => index < this.count)?.named;
  }

  lookup(name: string): Named | undefined {
    for (let scope: Environment | undefined = this; scope; scope = scope.outer) {
      const named = scope.own(name);
      if (named) return named;
    }
    const type = predefinedType(this.machine, name);
    return type && { kind: "typedef", type };
  }

  tag(keyword: "struct" | "union" | "enum", name: string): CType | undefined {
    const named = this.lookup(`${keyword} ${name}`);
    return named?.kind === "typedef" ? named.type : undefined;
  }

  typeOfKeywords(words: readonly string[], position: Position): CType {
    return typeOfKeywords(this.machine, words, position);
  }

  /** The variables that can be named and used, in the order of their declarations. */
  variables(): Map<string, Variable> {
    const visible = this.outer?.variables() ?? new Map<string, Variable>();
    // At file scope, where most names are, nothing can hide a variable.
    for (const { name, named, index } of this.outer ? this.table.inOrder : this.table.variables) {
      if (index >= this.count) break;
      const variable = named.kind === "variable" && isListed(named.variable) ? named.variable : undefined;
      if (visible.get(name) !== variable) visible.delete(name);
      if (variable) visible.set(name, variable);
    }
    return visible;
  }
}
