import { int } from "@dtinv/core";
import type { FormulaScope } from "../../../formula.js";
import type { Meaning } from "../../../meaning.js";
import { integerNamed } from "../library-types.js";
import type { Lowering } from "../lower/lowering.js";
import type { Moment } from "../lower/memory.js";
import { NULL } from "../lower/regions.js";
import { pointerInto } from "../lower/values.js";
import { type Bindings, type CSymbol, visible } from "../syntax.js";
import { type IntegerType, rangeOf } from "../types.js";
import { readSpecial } from "./builtins.js";
import { PlaceThing, PointerThing } from "./things.js";

/** The state that each of ACSL's labels stands for. */
export type Labels = (name: string) => Moment | undefined;

/** What ACSL's own constructs need to know about the place of a formula. */
export interface AcslContext {
  readonly lowering: Lowering;
  readonly labels: Labels;
  /** The integer type that some words name, if they name one. */
  typeOf(words: readonly string[]): IntegerType | undefined;
}

const INTEGER_WORD = /^(char|short|int|long|(un)?signed|_Bool|size_t|ptrdiff_t|u?int\d+_t)$/;
const SYMBOLS = new WeakMap<object, Map<string, CSymbol>>();

/** As `visible`, but remembered, since each use of a predicate needs those of the whole file. */
function symbolsAt(bindings: Bindings): ReadonlyMap<string, CSymbol> {
  if (!bindings) return new Map();
  const symbols = SYMBOLS.get(bindings) ?? visible(bindings);
  SYMBOLS.set(bindings, symbols);
  return symbols;
}

/** The labels that an annotation in the function being lowered can name. */
function labelsInCode({ frame, memory }: Lowering): Labels {
  const moments = new Map(frame?.moments);
  return (name) => (name === "Here" ? memory.now : moments.get(name));
}

/** What names mean in an annotation. */
export function formulaScope(lowering: Lowering, bindings: Bindings, labels = labelsInCode(lowering)): FormulaScope {
  const symbols = symbolsAt(bindings);
  const lookup = (name: string): Meaning | undefined => {
    const symbol = symbols.get(name);
    if (name === "\\null" || (name === "NULL" && !symbol)) return new PointerThing(lowering, pointerInto(NULL));
    if (symbol?.kind === "enumerator") return int(symbol.value);
    return symbol?.kind === "variable" ? new PlaceThing(lowering, pointerInto(lowering.objectOf(symbol))) : undefined;
  };
  const typeOf = (words: readonly string[]): IntegerType | undefined => {
    const symbol = words.length === 1 ? symbols.get(words[0]) : undefined;
    if (symbol) return symbol.kind === "typedef" && symbol.type.kind === "integer" ? symbol.type : undefined;
    const isInteger = words.length > 0 && words.every((word) => INTEGER_WORD.test(word));
    return isInteger ? integerNamed(words.join(" "), lowering.rules.model) : undefined;
  };
  return {
    lookup,
    rangeOfType: (words) => {
      const type = typeOf(words);
      return type && rangeOf(type);
    },
    special: (cursor, scope) => readSpecial({ lowering, labels, typeOf }, cursor, scope),
    octal: true,
    alwaysChains: true,
  };
}
