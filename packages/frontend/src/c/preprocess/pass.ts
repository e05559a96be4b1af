// One pass over a file and all that it includes.
import { InputError, type Position } from "@dtinv/core";
import { LIMITS } from "../../limits.js";
import { spell, type Token, tokenize } from "../../tokens.js";
import type { DataModel } from "../typed/machine.js";
import { computedMacros } from "./computed.js";
import { holds } from "./condition.js";
import { readDefinition } from "./definition.js";
import { type Lexed, lex, Reading, startsDirective } from "./files.js";
import { initialMacros, preambleOf } from "./initial.js";
import { Expansion, Macros, sourceOf } from "./macros.js";
import { bracketed, definedOperand, headerName, macroName, unquoted } from "./operands.js";
import type { COptions } from "./options.js";
import { Pragmas } from "./pragmas.js";
import { type Found, type HeaderName, SearchPath } from "./search.js";
import type { StandardHeaders } from "./standard.js";

/** A file that is being read. The verified one was not found by any search. */
interface Open {
  readonly reading: Reading;
  readonly found?: Found;
}

export class Pass {
  readonly macros: Macros;
  private readonly search: SearchPath;
  private readonly pragmas = new Pragmas();
  private readonly open: Open[] = [];
  private readonly lexed = new Map<string, Lexed>();
  private readonly once = new Set<string>();
  /** The text of each of the user's files that has been read, by its name in positions. The verified one is left out. */
  readonly texts = new Map<string, string>();

  constructor(
    model: DataModel,
    private readonly options: COptions,
    private readonly standard: StandardHeaders,
  ) {
    this.search = new SearchPath(model, options, standard.areFromSystem);
    const mainFile = (): string => options.file ?? "input";
    const computed = computedMacros({
      line: ({ position }) => position.line + this.current.reading.lineShift,
      file: () => this.current.reading.presumedName ?? this.current.found?.path ?? mainFile(),
      mainFile,
      includeLevel: () => this.open.length - 1,
      canInclude: (header, isNext) => this.search.find(header, this.current.found, isNext) !== undefined,
    });
    this.macros = new Macros([...initialMacros(model), ...Object.entries(computed)]);
  }

  private get current(): Open {
    return this.open[this.open.length - 1];
  }

  /** `label` is the file's name in positions, unless it is the one that is verified. */
  run(text: string, label?: string): Token[] {
    const found: Found | undefined =
      label === undefined ? undefined : { path: label, label, text, origin: "user", nextFolder: 0 };
    if (found) this.texts.set(found.label, text);
    this.open.push({ reading: new Reading(this.lex(text, label)), found });
    const preamble = preambleOf(this.options, this.standard.areFromSystem);
    this.open.push({ reading: new Reading(this.lex(preamble, "<command line>")), found });
    const source = { next: () => this.nextToken(), isAtBracket: () => this.current.reading.peek().text === "(" };
    const expansion = new Expansion(this.macros, source);
    const output: Token[] = [];
    while (output.at(-1)?.kind !== "end") {
      const token = expansion.next();
      const kept = token.text === "_Pragma" ? this.pragmaOperator(token, expansion) : token;
      if (kept) output.push(kept);
    }
    return output;
  }

  private lex(text: string, label: string | undefined): Lexed {
    const lexed = lex(text, label);
    this.macros.allowFor(lexed.tokens.length);
    return lexed;
  }

  /** The next token that is no part of a directive, once the directives before it have run. */
  private nextToken(): Token {
    for (;;) {
      const { reading } = this.current;
      const token = reading.next();
      this.macros.charge(1, token);
      if (token.kind === "end" && this.open.length > 1) this.open.pop();
      else {
        const kept = startsDirective(token) ? this.directive(token, reading.restOfLine()) : token;
        if (kept) return kept;
      }
    }
  }

  /** Runs a directive, and gives the token that it leaves, if any. */
  private directive(hash: Token, line: readonly Token[]): Token | undefined {
    if (line.length === 0) return undefined;
    this.macros.charge(line.length, hash);
    const [word, ...rest] = line;
    if (word.text === "pragma") return this.pragma(hash, rest);
    if (/^((el)?if(n?def)?|else|endif)$/.test(word.text))
      this.current.reading.branch(word, () => this.test(word, rest));
    else if (word.text === "define") this.define(macroName(word, rest[0]), rest.slice(1));
    else if (word.text === "undef") this.macros.undefine(macroName(word, rest[0]).text);
    else if (word.text === "include" || word.text === "include_next")
      this.include(headerName(hash, this.expansionOf(word, rest)), word.text === "include_next", hash.position);
    else if (word.text === "error") throw new InputError(`#error ${spell(rest)}`, hash.position);
    else if (word.text === "line") this.renumber(hash, this.macros.expand(rest), line);
    else if (word.kind === "number") this.renumber(hash, line, line);
    else if (!/^(warning|ident|sccs)$/.test(word.text))
      throw new InputError(`the directive #${word.text} is not supported`, word.position);
    return undefined;
  }

  private expansionOf(word: Token, rest: readonly Token[]): Expansion {
    return new Expansion(this.macros, sourceOf([...rest, { ...word, kind: "end", text: "" }]));
  }

  private define(name: Token, rest: readonly Token[]): void {
    if (name.text === "defined") throw new InputError('"defined" cannot be the name of a macro', name.position);
    this.macros.table.set(name.text, readDefinition(name, rest));
  }

  private isDefined(name: Token): boolean {
    if (this.macros.has(name.text)) return true;
    const isUsers = (this.current.found?.origin ?? "user") === "user";
    if (isUsers && !this.macros.wasUndefined(name.text)) this.standard.requireUndefined(name);
    return false;
  }

  private test(word: Token, rest: readonly Token[]): boolean {
    if (word.text.endsWith("def")) return this.isDefined(macroName(word, rest[0])) !== word.text.endsWith("ndef");
    const expansion = this.expansionOf(word, rest);
    const tokens: Token[] = [];
    for (let token = expansion.next(); token.kind !== "end"; token = expansion.next()) {
      // A name that is left counts as 0, unless it may be a macro after all.
      if (token.text !== "defined" && token.kind === "name") this.isDefined(token);
      if (token.text !== "defined") tokens.push(token);
      else
        tokens.push({ ...token, kind: "number", text: this.isDefined(definedOperand(token, expansion)) ? "1" : "0" });
    }
    return holds(word, tokens, this.options.isCharUnsigned);
  }

  private pragmaOperator(name: Token, rest: Expansion): Token | undefined {
    const operand = bracketed(name, rest, () => rest.next());
    if (operand.kind !== "string") throw new InputError("_Pragma needs a string in parentheses", name.position);
    return this.pragma(name, tokenize(unquoted(operand)).slice(0, -1));
  }

  private pragma(at: Token, words: readonly Token[]): Token | undefined {
    const [, action, name] = /^(push|pop)_macro\("([^"]*)"\)$/.exec(words.map(({ text }) => text).join("")) ?? [];
    const { found } = this.current;
    if (action === "push") this.macros.push(name);
    else if (action === "pop") this.macros.pop(name);
    else if (words[0]?.text === "once" && found) this.once.add(found.identity ?? found.path);
    else return this.pragmas.read(words, at);
    return undefined;
  }

  private renumber({ position }: Token, [number, file]: readonly Token[], line: readonly Token[]): void {
    if (!/^\d+$/.test(number?.text ?? "")) throw new InputError("#line needs a number", position);
    const { reading } = this.current;
    reading.lineShift = Number(number.text) - line[line.length - 1].position.line - 1;
    if (file?.kind === "string") reading.presumedName = unquoted(file);
  }

  private include(header: HeaderName, isNext: boolean, position: Position): void {
    const operand = header.isQuoted ? `"${header.name}"` : `<${header.name}>`;
    const found = this.search.find(header, this.current.found, isNext);
    if (!found) throw new InputError(`cannot find the included file ${operand}`, position);
    if (found.origin !== "user") {
      const isDirect = (this.current.found?.origin ?? "user") === "user";
      this.standard.add(header.name, found.origin, isDirect ? position : undefined, this.macros);
    }
    if (this.once.has(found.identity ?? found.path)) return;
    // Include guards allow a file to include itself, so only the depth shows a true cycle.
    if (this.open.length > LIMITS.includeDepth) {
      const isCyclic = this.open.some((each) => each.found?.path === found.path);
      throw new InputError(
        isCyclic ? `the #include of ${operand} is cyclic` : `includes nest more than ${LIMITS.includeDepth} deep`,
        position,
      );
    }
    const lexed = this.lexed.get(found.path) ?? this.lex(found.text, found.label);
    this.lexed.set(found.path, lexed);
    if (found.origin === "user") this.texts.set(found.label, found.text);
    this.open.push({ reading: new Reading(lexed), found });
  }
}
