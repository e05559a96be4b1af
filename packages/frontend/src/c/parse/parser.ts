import { InputError, type Position } from "@dtinv/core";
import { Cursor, type Token } from "../../tokens.js";
import { type Annotation, isRefusedKeyword, parseAnnotation } from "./acsl/index.js";

/** The types that need no declaration. A file may give their names another meaning. */
const PREDEFINED_TYPES = ["bool", "__builtin_va_list", "__int128_t", "__uint128_t"];

/** What has been seen of the function being read. */
export class Survey {
  readonly labels = new Set<string>();
  readonly jumps = new Map<string, Position>();
  readonly addressed = new Set<string>();
  readonly assigned = new Set<string>();
}

interface Refused {
  readonly construct: string;
  readonly position: Position;
}

interface Scope {
  /** For each ordinary name, whether it is a typedef. */
  readonly names: Map<string, boolean>;
  /** The unique names of the labels that `__label__` declares. */
  labels?: Map<string, string>;
}

/** What the parts of the parser share: the tokens, and which names are types, without which C cannot be parsed. */
export class Parser {
  readonly cursor: Cursor;
  survey = new Survey();
  readonly cbmcKeywords = new Set<string>();
  private readonly scopes: Scope[] = [{ names: new Map(PREDEFINED_TYPES.map((name) => [name, true])) }];
  /** ACSL comments, by the index of the token that follows them. */
  private readonly comments = new Map<number, Token[]>();
  /** What nothing covers, by the index of the token that follows it. */
  private readonly refusals = new Map<number, Refused>();
  private readonly packs: { readonly from: number; readonly alignment?: bigint }[] = [];
  private localLabels = 0;

  constructor(tokens: readonly Token[]) {
    const code: Token[] = [];
    for (const token of tokens) {
      const [word] = token.inner ?? [];
      if (token.kind === "annotation" && isRefusedKeyword(word.text))
        this.refusals.set(code.length, { construct: `ACSL's "${word.text}"`, position: word.position });
      else if (token.kind === "annotation")
        this.comments.set(code.length, [...(this.comments.get(code.length) ?? []), token]);
      else if (token.kind === "pragma" && /^\D/.test(token.text))
        this.refusals.set(code.length, {
          construct: `the pragma "${token.text.slice(0, 40)}"`,
          position: token.position,
        });
      else if (token.kind === "pragma")
        this.packs.push({ from: code.length, alignment: token.text === "" ? undefined : BigInt(token.text) });
      else code.push(token);
    }
    this.cursor = new Cursor(code);
  }

  readonly isTypeName = (name: string): boolean => {
    for (let level = this.scopes.length - 1; level >= 0; level--) {
      const isType = this.scopes[level].names.get(name);
      if (isType !== undefined) return isType;
    }
    return false;
  };

  declare(name: string, isType: boolean): void {
    this.scopes[this.scopes.length - 1].names.set(name, isType);
  }

  /** Reads something in a scope of its own. */
  nested<Result>(read: () => Result): Result {
    this.scopes.push({ names: new Map() });
    const result = read();
    this.scopes.pop();
    return result;
  }

  declareLocalLabel(name: string): void {
    const scope = this.scopes[this.scopes.length - 1];
    scope.labels ??= new Map();
    scope.labels.set(name, `${name}$${++this.localLabels}`);
  }

  /** The name that tells a label from all others of its function. */
  labelNamed(name: string): string {
    return this.scopes.findLast(({ labels }) => labels?.has(name))?.labels?.get(name) ?? name;
  }

  /** The alignment that `#pragma pack` allows at the cursor. */
  get pack(): bigint | undefined {
    return this.packs.findLast(({ from }) => from <= this.cursor.index)?.alignment;
  }

  /** The ACSL comments before a token. Each is handed out once. */
  takeAnnotations(index = this.cursor.index): Annotation[] {
    const tokens = this.comments.get(index);
    if (!tokens) return [];
    this.comments.delete(index);
    return tokens.flatMap((token) => parseAnnotation(token, this.isTypeName) ?? []);
  }

  /** What stands before the cursor and is not covered. Before a statement, it costs only its function. */
  takeRefusal(): Refused | undefined {
    const refused = this.refusals.get(this.cursor.index);
    this.refusals.delete(this.cursor.index);
    return refused;
  }

  /** Throws for what is not covered and stands before no statement. */
  requireCovered(): void {
    for (const { construct, position } of this.refusals.values())
      throw new InputError(`${construct} is not supported`, position);
  }

  /** The ACSL comments that nothing has taken. */
  remainingAnnotations(): Annotation[] {
    return [...this.comments.keys()].flatMap((index) => this.takeAnnotations(index));
  }

  /** Reads something between round brackets. */
  bracketed<Result>(read: () => Result): Result {
    this.cursor.expect("(");
    const result = read();
    this.cursor.expect(")");
    return result;
  }

  /** With the cursor at `{`, the start of the block's first statement, unless a jump can lead there or a macro made it. */
  firstStatement(): Position | undefined {
    const [brace, first, second] = [0, 1, 2].map((ahead) => this.cursor.peek(ahead));
    const isPlain = !/^(\}|case|default)$/.test(first.text) && second.text !== ":" && !brace.hidden;
    return brace.text === "{" && isPlain ? first.position : undefined;
  }
}
