import { type Check, InputError, type Position, type Property } from "@dtinv/core";
import { LIMITS } from "../../limits.js";
import { Cursor, spell, type Token, tokenize } from "../../tokens.js";
import { headersBehind, headerText, isWithheld } from "../library/headers.js";
import { mayBePredefined, predefined } from "../library/macros.js";
import type { DataModel } from "../typed/machine.js";
import { holds } from "./condition.js";
import { Macros } from "./macros.js";
import { Pragmas } from "./pragmas.js";

/** Finds the file for `#include "name"`, given the path of the including file (none for the main one). */
export type IncludeReader = (name: string, from: string | undefined) => { path: string; text: string } | undefined;

/** Options of the C frontend. */
export interface COptions {
  readonly dataModel?: DataModel;
  readonly readInclude?: IncludeReader;
  /** Macros defined before the file, each as `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  /** One of SV-COMP's properties, to verify in place of the file's assertions. */
  readonly property?: Property;
  /** The run-time errors to rule out too. */
  readonly checks?: readonly Check[];
  /** The one function to verify, with any arguments that its `requires` allow. */
  readonly entry?: string;
}

const FEATURE_TESTS = ["_GNU_SOURCE", "_XOPEN_SOURCE", "_POSIX_C_SOURCE", "_ISOC2X_SOURCE"];

/** Whether a comment that starts with `@` may be ACSL, and not another notation such as Doxygen's. */
function mayClaim({ inner = [] }: Token): boolean {
  const startsClause = /^(assert|check|admit|assume|ghost|loop|requires|ensures|assigns|invariant|for)$/;
  return inner[0]?.kind === "name" && (startsClause.test(inner[0].text) || inner.at(-2)?.text === ";");
}

interface Conditional {
  readonly start: Token;
  active: boolean;
  /** Whether a branch has been taken, or the whole group is skipped. */
  settled: boolean;
  sawElse: boolean;
}

/** Runs directives and expands macros. Line markers change only `__LINE__`: positions are those of the text as given. */
export class Preprocessor {
  readonly macros = new Macros();
  readonly headers: { name: string; position: Position }[] = [];
  /** The built-in headers that are included, directly or by another. */
  readonly systemHeaders = new Set<string>();
  private readonly pragmas = new Pragmas();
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
    const outerShift = this.macros.lineShift;
    this.macros.lineShift = 0;
    let plain: Token[] = [];
    const flush = (): void => {
      for (const token of this.pragmas.withoutOperators(this.macros.expand(plain))) this.output.push(token);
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
      for (; !tokens[at].startsLine; at++) {
        if (tokens[at].kind !== "annotation") line.push(tokens[at]);
        else if (active && mayClaim(tokens[at]))
          throw new InputError("an ACSL comment inside a directive is not supported", tokens[at].position);
      }
      flush();
      if (line.length > 0 && !this.conditional(line, groups) && active) this.directive(token, line, path);
    }
    flush();
    this.macros.lineShift = outerShift;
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

  /** Whether gcc or an included header may define a macro that is not defined here. */
  private mayBeSystemMacro(name: string): boolean {
    if (this.macros.has(name) || this.macros.wasUndefined(name)) return false;
    // A feature test macro makes the headers define more than is tabled, and more of them include each other.
    const extended = this.systemHeaders.size > 0 && FEATURE_TESTS.some((each) => this.macros.has(each));
    if (extended && /^[A-Z][A-Z0-9_]*$/.test(name) && !/(^N?DEBUG|_H_*)$/.test(name)) return true;
    return mayBePredefined(name) || this.withholds(name);
  }

  /** Whether an included header may define a macro of this name, which its built-in version lacks. */
  withholds(name: string): boolean {
    return [...this.systemHeaders].some((header) => isWithheld(header, name));
  }

  private isDefined({ text, position }: Token): boolean {
    if (this.mayBeSystemMacro(text))
      throw new InputError(
        `it is not known whether the compiler or a system header defines "${text}"; settle it with -D or #undef`,
        position,
      );
    return this.macros.has(text);
  }

  private test(word: Token, rest: readonly Token[]): boolean {
    if (word.text.endsWith("def")) return this.isDefined(this.macroName(word, rest)) !== word.text.endsWith("ndef");
    const number = (token: Token, value: boolean): Token => ({ ...token, kind: "number", text: value ? "1" : "0" });
    const resolve = (tokens: readonly Token[]): Token[] => {
      const cursor = new Cursor([...tokens, { ...word, kind: "end", text: "" }], "condition");
      const resolved: Token[] = [];
      while (!cursor.done) {
        const token = cursor.next();
        const bracketed = token.text === "defined" && cursor.accept("(");
        resolved.push(token.text === "defined" ? number(token, this.isDefined(cursor.name())) : token);
        if (bracketed) cursor.expect(")");
      }
      return resolved;
    };
    const zeroFor = (name: Token): Token => {
      if (this.isDefined(name) && mayBePredefined(name.text))
        throw new InputError(`the value of the macro "${name.text}" is not known; define it with -D`, name.position);
      return number(name, false);
    };
    const tokens = resolve(this.macros.expand(resolve(rest))).map((token) =>
      token.kind === "name" ? zeroFor(token) : token,
    );
    return holds(word, tokens);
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
    else if (word.text === "pragma") this.pragma(hash, rest, path);
    else if (word.text === "line") this.renumber(hash, this.macros.expand(rest)[0]);
    else if (word.kind === "number") this.renumber(hash, word);
    else if (word.text !== "warning" && word.text !== "ident")
      throw new InputError(`the directive #${word.text} is not supported`, word.position);
  }

  private pragma(hash: Token, words: readonly Token[], path: string | undefined): void {
    const [, action, name] = /^(push|pop)_macro\("([^"]*)"\)$/.exec(words.map(({ text }) => text).join("")) ?? [];
    if (action === "push") this.macros.push(name);
    else if (action === "pop") this.macros.pop(name);
    else if (words[0]?.text === "once") this.once.add(path ?? "");
    else this.output.push(...this.pragmas.read(words, hash));
  }

  private renumber({ position }: Token, line: Token | undefined): void {
    if (!/^\d+$/.test(line?.text ?? "")) throw new InputError("#line needs a number", position);
    this.macros.lineShift = Number(line?.text) - position.line - 1;
  }

  private include({ position }: Token, operand: string, from: string | undefined): void {
    const name = /^"(.+)"$|^<(.+)>$/.exec(operand)?.slice(1).find(Boolean);
    if (!name) throw new InputError('#include needs "a file" or <a header>', position);
    const local = operand.startsWith('"') ? this.options.readInclude?.(name, from) : undefined;
    if (!local) {
      const headers = headersBehind(name);
      if (headers.length === 0) throw new InputError(`cannot find the included file ${operand}`, position);
      this.headers.push({ name, position });
      for (const header of headers) {
        // Only <assert.h> is read again, since it looks at NDEBUG each time.
        if (this.systemHeaders.has(header) && header !== "assert.h") continue;
        this.systemHeaders.add(header);
        this.file(headerText(header, this.model), `<${header}>`);
      }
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
