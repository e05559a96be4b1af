// What the units of one program share, and what each has for itself.
import type { Position } from "@dtinv/core";
import type { Linkage } from "../link/linkage.js";
import type { SourceUnit } from "../link/units.js";
import type { FunctionDefinition, Unit } from "../parse/syntax.js";
import { INT, Machine } from "../typed/machine.js";
import type { CFunction, Expression, Rules, Statement } from "../typed/program.js";
import type { CType, FunctionType, Member, Variable } from "../typed/types.js";
import { Annotations, type ContractPart } from "./acsl/index.js";
import { Environment } from "./environment.js";
import { functionType } from "./types.js";

/** What the elaboration needs beside the syntax. */
export interface Setting {
  readonly rules: Rules;
  /** Whether one function is to be verified by itself. */
  readonly hasEntry: boolean;
  /** The name of the file that is verified. */
  readonly file: string;
  /** The library's unit that defines a function, if there is one. */
  readonly parseLibrary: (name: string) => Unit | undefined;
}

/** A function that expressions can name before its body has been elaborated. */
export type Draft = { -readonly [Key in keyof CFunction]: CFunction[Key] };

export interface Definition {
  readonly syntax: FunctionDefinition;
  /** The names at its head. */
  readonly names: Environment;
  /** How many items of its unit come before it. */
  readonly rank: number;
}

/** All that the declarations of one function say. */
export interface FunctionSymbol {
  readonly name: string;
  /** The unit that defines it, or else the first that names it. */
  file: File;
  /** Absent while it is only called. */
  type?: FunctionType;
  parameterNames: readonly string[];
  hasPrototype: boolean;
  /** The start of its definition, or else of its first declaration outside any function. */
  position?: Position;
  /** Whether that declaration has other declarators too. */
  sharesDeclaration?: boolean;
  /** How many items of its unit come before the first that names it. Absent if only a built-in header does. */
  rank?: number;
  isNoReturn: boolean;
  isPure: boolean;
  isWeak: boolean;
  /** Known from the start of a unit, so that a use before the definition can name it. */
  isDefined: boolean;
  /** Why it cannot be used, if nothing covers it. */
  refused?: string;
  definition?: Definition;
  /** What stands before its declarations, in all files. */
  readonly contract: ContractPart[];
  /** What a report says of it, once a call has needed that. */
  warning?: string;
  /** Its definition, and what stands in for it where a call does not run a definition. */
  readonly own: Draft;
  readonly standIn: Draft;
}

/** A step from an aggregate to one of its parts. */
export type Step = Member | bigint;

/** One scalar of a constant initialiser. */
export interface Cell {
  readonly path: readonly Step[];
  readonly value: Expression;
}

export function draftOf(name: string, origin: CFunction["origin"], position: Position): Draft {
  const states = { entry: { name: "Pre" }, exit: { name: "Post" } };
  const shape = { type: functionType(INT), parameters: [], body: [], mentions: new Set<string>() };
  return { name, origin, position, start: position, ...states, ...shape };
}

/** The variables of the whole program, and the work that is still to do. */
export class Linker {
  /** The names with external linkage. */
  readonly functions = new Map<string, FunctionSymbol>();
  readonly variables = new Map<string, Variable>();
  readonly permanents = new Map<Variable, readonly Statement[] | undefined>();
  /** The permanents that have an initialiser, with what it stores. */
  readonly contents = new Map<Variable, readonly Cell[]>();
  /** The code units of each string literal, without the last zero. It becomes a permanent only if something names it. */
  readonly strings = new Map<Variable, readonly bigint[]>();
  /** The type in the source of a variable whose flexible member has made it larger. */
  readonly declaredTypes = new Map<Variable, CType>();
  /** The alignment of each variable and member that does not have its type's. */
  readonly alignments = new Map<Variable | Member, bigint>();
  /** The variables and the functions that the initialiser of each permanent names. */
  readonly namedByData = new Map<Variable, readonly (Variable | FunctionSymbol)[]>();
  /** The permanents that the program has even if no statement names them. */
  readonly kept = new Set<Variable>();
  /** Why a variable that nothing covers cannot be used. */
  readonly refused = new Map<Variable, string>();
  /** The variables of the user's code, by their full names. */
  readonly byFullName = new Map<string, Variable>();
  /** How many compound literals there are. */
  literals = 0;
  /** Whether a stream may be closed, in a program whose lifetimes are checked. */
  closesStreams = false;
  /** In a program that seeds a generator, the flag that says whether a number has been drawn. */
  hasDrawn?: Variable;
  /** The user's units. */
  readonly files: File[] = [];
  /** The library's definitions that have been asked for, by name. */
  readonly library = new Map<string, FunctionSymbol | undefined>();
  /** Each function whose body is needed. One that is added during a walk is still visited. */
  readonly needed = new Map<Draft, FunctionSymbol>();
  readonly warnings: string[] = [];
  /** For each variable with external linkage, the unit whose type it has. */
  readonly homes = new Map<Variable, File>();
  /** The names of the user's functions and globals, of which no two are the same. */
  private readonly taken = new Set<string>();

  constructor(
    readonly setting: Setting,
    readonly linkage: Linkage,
  ) {}

  /** A name for a new function or global of a unit. It is that of the source unless another unit has taken that. */
  uniqueName(name: string, file: File): string {
    if (file.origin === "library" || this.linkage.units.length === 1) return name;
    const stem = file.name.replace(/^.*[\\/]|\.\w+$/g, "").replace(/\W/g, "_");
    let unique = name;
    for (let count = 1; this.taken.has(unique); count++) unique = `${name}$${stem}${count > 1 ? count : ""}`;
    this.taken.add(unique);
    return unique;
  }
}

/** One unit: a file of the user's, or a text of the library. */
export class File {
  /** Its names at file scope, so far. */
  names: Environment;
  /** The latest type that the user's code gives to each function, and to each typedef at file scope. */
  readonly declaredTypes = new Map<string, CType>();
  /** The functions and the variables with linkage that it names. */
  readonly functions = new Map<string, FunctionSymbol>();
  readonly variables = new Map<string, Variable>();
  /** The types that it gives to functions, and to the variables that have their types from other units. */
  readonly functionTypes = new Map<string, FunctionType>();
  readonly variableTypes = new Map<Variable, CType>();
  readonly origin: "file" | "library";
  readonly machine: Machine;
  /** The built-in headers that it includes, directly or by another. */
  readonly headers: ReadonlySet<string>;
  readonly annotations: Annotations;

  /** `defined` are the names of the functions that it defines. A text of the library has no `source`. */
  constructor(
    readonly linker: Linker,
    readonly defined: ReadonlySet<string>,
    readonly source?: SourceUnit,
  ) {
    const { rules } = linker.setting;
    this.machine = source?.preprocessor.isCharUnsigned ? new Machine(rules.machine.model, true) : rules.machine;
    this.names = new Environment(this.machine);
    this.origin = source ? "file" : "library";
    this.headers = source?.preprocessor.systemHeaders ?? new Set();
    this.annotations = new Annotations({
      rules: { ...rules, machine: this.machine },
      file: source?.file,
      expand: (tokens) => source?.preprocessor.macros.expand(tokens) ?? tokens,
      fileNames: () => this.names,
      variableNamed: (name) =>
        linker.byFullName.get(name) ?? (name.startsWith("::") ? this.variables.get(name.slice(2)) : undefined),
      warn: (message, position) => linker.warnings.push(warningAt(message, position)),
    });
  }

  /** Its name in messages. */
  get name(): string {
    return this.source?.file ?? this.linker.setting.file;
  }

  /** Whether a header that it includes may define a macro of this name, which its built-in version lacks. */
  withholds(name: string): boolean {
    return this.source?.preprocessor.withholds(name) ?? false;
  }

  /** Whether the definition that counts for a name with external linkage is another unit's. */
  yields(name: string): boolean {
    const definition = this.linker.linkage.definitions.get(name);
    return this.source !== undefined && definition !== undefined && definition.unit !== this.source;
  }

  /** The function of a name, which is new if no unit has it. The library sees none of the user's. */
  functionNamed(name: string, position: Position, isStatic = false): FunctionSymbol {
    const shared = this.origin === "file" && !isStatic ? this.linker.functions : undefined;
    const symbol = this.functions.get(name) ??
      shared?.get(name) ?? {
        name,
        file: this,
        parameterNames: [],
        isNoReturn: false,
        isPure: false,
        isWeak: false,
        isDefined: this.defined.has(name) || (!!shared && !!this.linker.linkage.definitions.get(name)?.isFunction),
        hasPrototype: false,
        contract: [],
        own: draftOf(this.linker.uniqueName(name, this), this.origin, position),
        standIn: draftOf(name, "outside", position),
      };
    if (!this.functions.has(name)) shared?.set(name, symbol);
    this.functions.set(name, symbol);
    return symbol;
  }
}

/** Whether a token comes from a built-in header or from the library. */
export function isBuiltIn({ file }: Position): boolean {
  return file?.startsWith("<") === true;
}

/** A warning as a sentence that starts with its place. */
export function warningAt(message: string, { file, line, column }: Position): string {
  return `At ${file ? `${file}:` : ""}${line}:${column}, ${message}.`;
}
