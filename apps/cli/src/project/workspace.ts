// Gives each file its options: those of its entry in the compilation database, and then those of the command line.
import { resolve } from "node:path";
import { InputError } from "@dtinv/core";
import { type COptions, type CompileOptions, decode, type LinkedFile } from "@dtinv/frontend";
import { readBytes } from "../bytes.js";
import type { Flags } from "../options.js";
import { type CompilerFlags, compilerFlags, macroNameOf } from "./compiler-flags.js";
import { type Compilation, databasePath, parseDatabase } from "./database.js";
import { Headers } from "./includes.js";
import { identityOf, isFile, shown } from "./paths.js";

const C_FILE = /\.[ci]$/;
const LARGEST_DATABASE = 1 << 28;
const NO_ENTRY = "The compilation database has no entry for this file, so it has only the command line's flags.";
const NO_ASSERTIONS =
  "The compilation database defines NDEBUG, which removes each assert(). To verify them, add -U NDEBUG.";

function textAt(path: string): string {
  try {
    return decode(readBytes(path)).text;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`in ${path}, ${error.message}`) : error;
  }
}

function readDatabase(path: string): Map<string, Compilation> {
  try {
    return parseDatabase(readBytes(path, LARGEST_DATABASE), path);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`in -p ${path}, ${error.message}`) : error;
  }
}

/** The files that one command can come to. */
export class Workspace {
  /** The files that the present job has used. */
  private used = new Set<string>();
  private readonly headers = new Headers(readBytes, (path) => this.used.add(path));
  private readonly database?: ReadonlyMap<string, Compilation>;
  /** By its identity, each C file of the database. */
  private readonly members = new Map<string, LinkedFile>();
  private readonly project: readonly LinkedFile[];

  constructor(private readonly flags: Flags) {
    this.database = flags.project === undefined ? undefined : readDatabase(databasePath(flags.project));
    for (const [identity, { file }] of this.database ?? [])
      if (C_FILE.test(file)) this.members.set(identity, this.linkedFile(shown(file)));
    this.project = [...this.members.values()];
  }

  /** The options for a file that is to be verified. */
  optionsFor(file: string, used: Set<string>, notes: string[]): COptions {
    const { link = [], project } = this.flags;
    this.used = used;
    if (project !== undefined) used.add(databasePath(project));
    const own = identityOf(file);
    const compilation = this.database?.get(own);
    if (this.database && !compilation && C_FILE.test(file)) notes.push(NO_ENTRY);
    const options = this.compileOptions(file);
    const isDefinedIn = (list: readonly string[] = []): boolean => list.some((each) => macroNameOf(each) === "NDEBUG");
    if (isDefinedIn(options.defines) && !isDefinedIn(this.flags.define)) notes.push(NO_ASSERTIONS);
    // Each file of a folder may be verified with all of them linked.
    const others = new Map(link.map((path) => [identityOf(path), path]));
    others.delete(own);
    const linked = [...others].map(([identity, path]) => this.members.get(identity) ?? this.linkedFile(path));
    return { ...options, link: linked, project: this.project, projectFile: this.members.get(own) };
  }

  private linkedFile(file: string): LinkedFile {
    return {
      file,
      text: () => {
        this.used.add(file);
        return decode(readBytes(file)).text;
      },
      options: () => this.compileOptions(file),
    };
  }

  private compileOptions(file: string): CompileOptions {
    const { define = [], undefine = [], includeDir = [], include = [], dataModel } = this.flags;
    const compilation = this.database?.get(identityOf(file));
    const own: CompilerFlags = compilerFlags(compilation ?? { file, directory: ".", words: [] }, textAt);
    for (const definition of define) own.macros.set(macroNameOf(definition), definition);
    for (const name of undefine) own.macros.set(name, undefined);
    own.folders.plain.unshift(...includeDir);
    // As in gcc, the working folder comes first.
    own.includes.push(...include.map((name) => (isFile(name) ? resolve(name) : name)));
    return {
      dataModel: dataModel ?? own.dataModel,
      isCharUnsigned: own.isCharUnsigned,
      defines: [...own.macros.values()].filter((definition) => definition !== undefined),
      undefines: [...own.macros].flatMap(([name, definition]) => (definition === undefined ? name : [])),
      ...this.headers.optionsFor(file, own),
    };
  }
}
