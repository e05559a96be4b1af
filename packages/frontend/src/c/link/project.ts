// The search for a definition among the files of a project.
import { InputError } from "@dtinv/core";
import type { COptions, LinkedFile } from "../preprocess/options.js";
import { seemsToDefine } from "./glance.js";
import { type Export, Outline, type Use } from "./outline.js";
import { readLinked, type SourceUnit, textOf } from "./units.js";

/** A macro or an included file may make a definition that no glance finds. So many files are read to look for one. */
const MOST_READ_BLINDLY = 64;

/** What is known of a project without regard to the file that is verified. */
interface Index {
  /** By a word, the files that seem to define it. */
  readonly byWord: ReadonlyMap<string, readonly LinkedFile[]>;
  /** Those that seem to define least come first, since such a file often only includes its code. */
  readonly blindOrder: readonly LinkedFile[];
  /** What each file that has been read exports, for each data model. */
  readonly exports: Map<LinkedFile, Partial<Record<string, ReadonlyMap<string, Export> | InputError>>>;
}

/** A folder's files are verified one after another with the same list, which is then gone through only once. */
const INDEXES = new WeakMap<readonly LinkedFile[], Index>();

function wordsOf(file: LinkedFile): Set<string> {
  try {
    return seemsToDefine(textOf(file));
  } catch (error) {
    if (error instanceof InputError) return new Set();
    throw error;
  }
}

function indexOf(files: readonly LinkedFile[]): Index {
  const known = INDEXES.get(files);
  if (known) return known;
  const byWord = new Map<string, LinkedFile[]>();
  const counted = files.map((file) => {
    const words = wordsOf(file);
    for (const word of words) if (!byWord.get(word)?.push(file)) byWord.set(word, [file]);
    return { file, count: words.size };
  });
  const blindOrder = counted.sort((first, second) => first.count - second.count).map(({ file }) => file);
  const index = { byWord, blindOrder, exports: new Map() };
  INDEXES.set(files, index);
  return index;
}

/** A file that defines a name. */
export interface Candidate {
  readonly file: LinkedFile;
  readonly exports: ReadonlyMap<string, Export>;
}

/** What a search has come to. */
export interface Found {
  readonly candidates: readonly Candidate[];
  /** The error of a file that could not be read and may define the name. `isLikely` is set if it seems to. */
  readonly fault?: { readonly error: InputError; readonly isLikely: boolean };
  /** Whether some files were not read that may define it. */
  readonly isPartial: boolean;
}

/** A project, as seen while one program is put together. */
export class Project {
  private readonly units = new Map<LinkedFile, SourceUnit>();
  /** The files that turned out to be invalid only after they were parsed. */
  private readonly rejected = new Map<string, InputError>();

  /** `given` are the names of the files that the program has anyway. */
  constructor(
    private readonly files: readonly LinkedFile[],
    private readonly options: COptions,
    private readonly given: ReadonlySet<string | undefined>,
  ) {}

  reject(file: string, error: InputError): void {
    this.rejected.set(file, error);
  }

  unitOf(file: LinkedFile): SourceUnit {
    const unit = this.units.get(file) ?? readLinked(file, this.options, true);
    this.units.set(file, unit);
    return unit;
  }

  /** Looks in the files that seem to define a name. If none does and `isThorough` is set, it looks in others too. */
  find({ name, spellings }: Use, isThorough: boolean): Found {
    if (this.files.length === 0) return { candidates: [], isPartial: false };
    const { byWord, blindOrder } = indexOf(this.files);
    const likely = this.among([...new Set(spellings.flatMap((word) => byWord.get(word) ?? []))], name, true);
    if (likely.candidates.length > 0 || likely.fault || !isThorough) return likely;
    const rest = this.among(blindOrder.slice(0, MOST_READ_BLINDLY), name, false);
    return { ...rest, isPartial: blindOrder.length > MOST_READ_BLINDLY };
  }

  private among(files: readonly LinkedFile[], name: string, isLikely: boolean): Found {
    const candidates: Candidate[] = [];
    let fault: Found["fault"];
    for (const file of files.filter((each) => !this.given.has(each.file))) {
      const exports = this.exportsOf(file);
      const rejection = this.rejected.get(file.file);
      if (exports instanceof InputError) fault ??= { error: exports, isLikely };
      else if (exports.has(name) && rejection) fault = { error: rejection, isLikely: true };
      else if (exports.has(name)) candidates.push({ file, exports });
    }
    return { candidates, fault, isPartial: false };
  }

  private exportsOf(file: LinkedFile): ReadonlyMap<string, Export> | InputError {
    const { exports } = indexOf(this.files);
    const byModel = exports.get(file) ?? {};
    exports.set(file, byModel);
    const model = this.options.dataModel ?? "LP64";
    try {
      byModel[model] ??= new Outline(this.unitOf(file).syntax).exports;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      byModel[model] = error;
    }
    return byModel[model];
  }
}
