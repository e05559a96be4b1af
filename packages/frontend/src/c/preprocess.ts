import { InputError, type Position } from "@dtinv/core";
import { LIMITS } from "../limits.js";
import { Cursor, spell, type Token, tokenize } from "../tokens.js";
import { builtInHeader, predefined } from "./headers.js";
import { Macros } from "./macros.js";
import { Parser } from "./parser.js";
import type { DataModel } from "./types.js";

/** Finds the file for `#include "name"`, given the path of the including file (none for the main one). */
export type IncludeReader = (name: string, from: string | undefined) => { path: string; text: string } | undefined;

/** Options of the C frontend. */
export interface COptions {
  readonly dataModel?: DataModel;
  readonly readInclude?: IncludeReader;
  /** Macros defined before the file, each as `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
}

interface Conditional {
  readonly start: Token;
  active: boolean;
  /** Whether a branch has been taken, or the whole group is skipped. */
  settled: boolean;
  sawElse: boolean;
}

/** Runs directives and expands macros. Line markers are ignored, so that positions are those of the text as given. */
export class Preprocessor {
  readonly macros = new Macros();
  readonly headers: { name: string; position: Position }[] = [];
  private readonly output: Token[] = [];
  private readonly including: string[] = [];
  private readonly once = new Set<string>();

  constructor(
    private readonly model: DataModel,
    private readonly options: COptions,
  ) {}

  run(text: string): Token[] {
    const defines = (this.options.defines ?? []).map(
      (each) => `#define ${each.includes("=") ? each.replace("=", " ") : `${each} 1`}\n`,
    );
    this.file(predefined(this.model) + defines.join(""), "<built-in>");
    this.output.push(this.file(text, undefined));
    return this.output;
  }

  /** Processes one file and returns its last token. */
  private file(text: string, path: string | undefined): Token {
    const tokens = tokenize(text, path);
    if (path !== undefined) this.macros.charge(tokens.length, tokens[0]);
    const groups: Conditional[] = [];
    let plain: Token[] = [];
    const flush = (): void => {
      for (const token of this.macros.expand(plain)) this.output.push(token);
      plain = [];
    };
    for (let at = 0; tokens[at].kind !== "end"; ) {
      const token = tokens[at++];
      const active = groups.at(-1)?.active ?? true;
      if (token.text !== "#" || !token.startsLine) {
        if (active) plain.push(token);
        continue;
      }
      const line: Token[] = [];
      for (; !tokens[at].startsLine; at++) if (tokens[at].kind !== "annotation") line.push(tokens[at]);
      flush();
      if (line.length > 0 && !this.conditional(line, groups) && active) this.directive(token, line, path);
    }
    flush();
    if (groups.length > 0)
      throw new InputError(
        `the file ends before the #endif of this #${groups[0].start.text}`,
        groups[0].start.position,
      );
    return tokens[tokens.length - 1];
  }

  private conditional([word, ...rest]: readonly Token[], groups: Conditional[]): boolean {
    if (!/^((el)?if(n?def)?|else|endif)$/.test(word.text)) return false;
    if (word.text.startsWith("if"))
      groups.push({ start: word, active: false, settled: groups.at(-1)?.active === false, sawElse: false });
    const group = groups.at(-1);
    if (!group || (group.sawElse && word.text !== "endif"))
      throw new InputError(`this #${word.text} has no matching #if`, word.position);
    if (word.text === "endif") groups.pop();
    else {
      group.sawElse = word.text === "else";
      group.active = !group.settled && (group.sawElse || this.test(word, rest));
      group.settled ||= group.active;
    }
    return true;
  }

  private test(word: Token, rest: readonly Token[]): boolean {
    if (word.text.endsWith("def"))
      return this.macros.has(this.macroName(word, rest).text) !== word.text.endsWith("ndef");
    const number = (token: Token, value: boolean): Token => ({ ...token, kind: "number", text: value ? "1" : "0" });
    const resolve = (tokens: readonly Token[]): Token[] => {
      const cursor = new Cursor([...tokens, { ...word, kind: "end", text: "" }], "condition");
      const resolved: Token[] = [];
      while (!cursor.done) {
        const token = cursor.next();
        const bracketed = token.text === "defined" && cursor.accept("(");
        resolved.push(token.text === "defined" ? number(token, this.macros.has(cursor.name().text)) : token);
        if (bracketed) cursor.expect(")");
      }
      return resolved;
    };
    const tokens = resolve(this.macros.expand(resolve(rest))).map((token) =>
      token.kind === "name" ? number(token, false) : token,
    );
    return Parser.directiveValue(new Cursor([...tokens, { ...word, kind: "end", text: "" }], "condition")) !== 0n;
  }

  private macroName(word: Token, rest: readonly Token[]): Token {
    if (rest[0]?.kind !== "name") throw new InputError(`#${word.text} needs the name of a macro`, word.position);
    return rest[0];
  }

  private directive(hash: Token, [word, ...rest]: readonly Token[], path: string | undefined): void {
    if (word.text === "define") this.macros.define(this.macroName(word, rest), rest.slice(1));
    else if (word.text === "undef") this.macros.undefine(this.macroName(word, rest).text);
    else if (word.text === "include")
      this.include(hash, spell(rest[0]?.kind === "name" ? this.macros.expand(rest) : rest), path);
    else if (word.text === "error") throw new InputError(`#error ${spell(rest)}`, hash.position);
    else if (word.text === "pragma" && rest[0]?.text === "once") this.once.add(path ?? "");
    else if (word.kind !== "number" && !/^(line|pragma|warning|ident)$/.test(word.text)) {
      throw new InputError(`the directive #${word.text} is not supported`, word.position);
    }
  }

  private include({ position }: Token, operand: string, from: string | undefined): void {
    const name = /^"(.+)"$|^<(.+)>$/.exec(operand)?.slice(1).find(Boolean);
    if (!name) throw new InputError('#include needs "a file" or <a header>', position);
    const local = operand.startsWith('"') ? this.options.readInclude?.(name, from) : undefined;
    if (!local) {
      const text = builtInHeader(name, this.model);
      if (text === undefined) throw new InputError(`cannot find the included file ${operand}`, position);
      this.headers.push({ name, position });
      this.file(text, `<${name}>`);
      return;
    }
    if (this.once.has(local.path)) return;
    // Include guards allow a file to include itself, so only the depth shows a true cycle.
    if (this.including.length >= LIMITS.includeDepth) {
      const cyclic = this.including.includes(local.path);
      throw new InputError(
        cyclic ? `the #include of ${operand} is cyclic` : `includes nest more than ${LIMITS.includeDepth} deep`,
        position,
      );
    }
    this.including.push(local.path);
    this.file(local.text, local.path);
    this.including.pop();
  }
}
