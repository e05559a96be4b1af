// Annotations are not typed yet, so a file that has any is refused.
import { type Assertion, InputError, type Position } from "@dtinv/core";
import type { Token } from "../../tokens.js";
import type { Annotation } from "../parse/acsl/index.js";
import type { Contract, Lemma, LoopClauses } from "../typed/logic.js";
import type { CFunction, Rules, Scope, Statement } from "../typed/program.js";
import type { Variable } from "../typed/types.js";
import type { Names, States } from "./names.js";

type Signature = Pick<CFunction, "name" | "parameters" | "result" | "entry" | "exit">;

export interface Site {
  readonly owner: Signature;
  readonly names: Names & { variables(): ReadonlyMap<string, Variable> };
  readonly states: States;
}

interface AnnotationSetting {
  readonly rules: Rules;
  expand(tokens: readonly Token[]): readonly Token[];
  fileNames(): Names;
  variableNamed(fullName: string): Variable | undefined;
  warn(message: string, position: Position): void;
}

function refuse(): never {
  throw new InputError("an annotation is not supported");
}

export class Annotations {
  readonly unchecked: readonly Assertion[] = [];

  constructor(readonly setting: AnnotationSetting) {}

  attach(all: readonly Annotation[], _name: string, _names: Names, _parameters: readonly (string | undefined)[]): void {
    this.setAside(all);
  }

  setAside(all: readonly Annotation[]): void {
    if (all.length > 0) refuse();
  }

  declared(_name: string): { hasContract: boolean } {
    return { hasContract: false };
  }

  contractOf(_owner: Signature): Contract | undefined {
    return undefined;
  }

  statements(all: readonly Annotation[], _site: Site, _options?: { isBeforeLoop: boolean }): Statement[] {
    this.setAside(all);
    return [];
  }

  loopClauses(all: readonly Annotation[], hints: readonly Annotation[], _site: Site): LoopClauses {
    this.setAside([...all, ...hints]);
    return { invariants: [], assigns: [], comments: [] };
  }

  scope({ names }: Pick<Site, "names">): Scope {
    return { variables: () => names.variables(), read: refuse };
  }

  scopesOf(_owner: Signature, names: Site["names"]): { entry: Scope; exit: Scope } {
    return { entry: this.scope({ names }), exit: this.scope({ names }) };
  }

  lemmas(): Lemma[] {
    return [];
  }
}
