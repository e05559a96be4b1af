// What a linker sees of one file: the names that it defines, and those that each definition needs.
import type { Position } from "@dtinv/core";
import type { Token } from "../../tokens.js";
import { SPECIFIER_WORDS, STATEMENT_WORDS, usualSpelling } from "../parse/keywords.js";
import type { Declarator, Specifiers, Unit } from "../parse/syntax.js";

/**
 * Of two definitions of a name, the later in this list counts. `inline` is C's inline definition, `tentative` is a variable
 * without an initialiser, and `shared inline` is the external definition of a function that is also inline.
 */
export const STRENGTHS = ["inline", "weak", "tentative", "shared inline", "strong"] as const;

/** The definition of a name with external linkage. */
export interface Export {
  readonly isFunction: boolean;
  readonly strength: (typeof STRENGTHS)[number];
  readonly position: Position;
}

/** A name that a definition may need from elsewhere. */
export interface Use {
  readonly name: string;
  /** The name, and those of the macros that made it. */
  readonly spellings: readonly string[];
  /** Whether one of the user's own files declares it, which is a sign that another defines it. */
  readonly isDeclared: boolean;
}

/** All that the declarations at file scope say of one name. */
interface Entity {
  isFunction: boolean;
  isStatic: boolean;
  isWeak: boolean;
  isUsers: boolean;
  /** Whether a declaration lacks `inline`, or has `extern`. */
  isForced: boolean;
  definition?: { readonly position: Position; readonly isTentative: boolean; readonly inline?: "C" | "gcc" };
  /** The tokens of its definitions. */
  readonly texts: (readonly Token[])[];
}

function strengthOf({ isWeak, isForced, definition }: Entity): Export["strength"] {
  if (definition?.inline === "gcc" || (definition?.inline && !isForced)) return "inline";
  if (isWeak) return "weak";
  if (definition?.inline) return "shared inline";
  return definition?.isTentative ? "tentative" : "strong";
}

function isKeyword(text: string): boolean {
  return SPECIFIER_WORDS.has(usualSpelling(text)) || STATEMENT_WORDS.has(text);
}

export class Outline {
  readonly exports = new Map<string, Export>();
  private readonly entities = new Map<string, Entity>();
  /** By its name, whether a typedef stands for a function. */
  private readonly typedefs = new Map<string, boolean>();

  constructor({ items, tokens, starts }: Unit) {
    for (const [index, item] of items.entries()) {
      const text = tokens.slice(starts[index], starts[index + 1]);
      if (item.kind === "definition") this.add(item.specifiers, item.name, item.declarator, text);
      if (item.kind !== "declaration") continue;
      for (const { name, declarator, initialiser } of item.declarators)
        this.add(item.specifiers, name, declarator, initialiser && text);
    }
    for (const [name, entity] of this.entities) {
      const { isFunction, isStatic, definition } = entity;
      if (definition && !isStatic)
        this.exports.set(name, { isFunction, strength: strengthOf(entity), position: definition.position });
    }
  }

  /** The functions and the variables that it defines, also the static ones. */
  get defined(): string[] {
    return [...this.entities].flatMap(([name, { definition }]) => (definition ? name : []));
  }

  /** The tokens of a function's body, as text that is the same only for the same tokens. */
  bodyOf(name: string): string {
    const [tokens = []] = this.entities.get(name)?.texts ?? [];
    const texts = tokens.map(({ text }) => text);
    return JSON.stringify(texts.slice(texts.indexOf("{")));
  }

  isStatic(name: string): boolean {
    return this.entities.get(name)?.isStatic ?? false;
  }

  /** What the definition of a name may need. It errs on the side of too much. */
  usesOf(name: string): Use[] {
    return (this.entities.get(name)?.texts ?? []).flatMap((text) => this.usesIn(text));
  }

  usesIn(text: readonly Token[]): Use[] {
    const uses: Use[] = [];
    let isInExtern = false;
    for (const [at, { kind, text: name, hidden = [] }] of text.entries()) {
      isInExtern = name === "extern" || (isInExtern && name !== ";" && name !== "{");
      if (kind !== "name" || isKeyword(name) || this.typedefs.has(name) || /^(\.|->)$/.test(text[at - 1]?.text))
        continue;
      const entity = this.entities.get(name);
      if (entity || isInExtern || text[at + 1]?.text === "(")
        uses.push({ name, spellings: [name, ...hidden], isDeclared: entity?.isUsers ?? false });
    }
    return uses;
  }

  private namesFunction({ base }: Specifiers, { derivations }: Declarator): boolean {
    if (derivations.length > 0) return derivations.at(-1)?.kind === "function";
    if (base.kind === "typeof" && base.operand.kind === "name")
      return this.entities.get(base.operand.name)?.isFunction ?? false;
    return base.kind === "typedef" && this.typedefs.get(base.name) === true;
  }

  /** Notes one declarator. `text` is given if it has a body or an initialiser. */
  private add(specifiers: Specifiers, name: Token, declarator: Declarator, text: readonly Token[] | undefined): void {
    const { storage, isInline } = specifiers;
    const isFunction = this.namesFunction(specifiers, declarator);
    if (storage === "typedef") return void this.typedefs.set(name.text, isFunction);
    const attributes = [...specifiers.attributes, ...declarator.attributes].map((each) => each.name);
    const fresh = { isFunction, isStatic: false, isWeak: false, isUsers: false, isForced: false, texts: [] };
    const entity: Entity = this.entities.get(name.text) ?? fresh;
    this.entities.set(name.text, entity);
    entity.isStatic ||= storage === "static";
    entity.isWeak ||= attributes.includes("weak");
    entity.isUsers ||= !name.position.file?.startsWith("<");
    entity.isForced ||= !isInline || storage === "extern";
    const { position } = name;
    if (text) {
      // By gcc's older rule, only `extern inline` is no external definition.
      const byGcc = storage === "extern" ? "gcc" : undefined;
      const inline = attributes.includes("gnu_inline") ? byGcc : "C";
      entity.definition = { position, isTentative: false, inline: isInline ? inline : undefined };
      entity.texts.push(text);
    } else if (!isFunction && storage !== "extern") entity.definition ??= { position, isTentative: true };
  }
}
