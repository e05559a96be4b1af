// Which files make a program, and which of them defines each name with external linkage.
import { InputError, type Position } from "@dtinv/core";
import { conventionalRole, isChoiceSource } from "../conventions.js";
import { libraryFunction } from "../library/functions.js";
import { type Export, Outline, STRENGTHS, type Use } from "./outline.js";
import type { Candidate, Found, Project } from "./project.js";
import type { SourceUnit } from "./units.js";

/** Why a name that a project may define has no definition in the program. */
export interface Obstacle {
  /** `ambiguous` if several files define it, `unread` if one seems to that cannot be used, and else `possible`. */
  readonly kind: "ambiguous" | "unread" | "possible";
  /** A clause that starts with the name. */
  readonly message: string;
}

export interface Linkage {
  /** The verified file is first. */
  readonly units: readonly SourceUnit[];
  /** The definitions that count. It is empty if there is only one unit. */
  readonly definitions: ReadonlyMap<string, Export & { readonly unit: SourceUnit }>;
  readonly obstacles: ReadonlyMap<string, Obstacle>;
  /** What each unit defines and uses. It is empty if there is only one unit. */
  readonly outlines: ReadonlyMap<SourceUnit, Outline>;
}

/** Whether a unit gives a function the same body as the definition that counts, token for token. */
export function hasLinkedBody({ definitions, outlines }: Linkage, unit: SourceUnit, name: string): boolean {
  const home = definitions.get(name)?.unit;
  if (!home) return false;
  return outlines.get(unit)?.bodyOf(name) === outlines.get(home)?.bodyOf(name);
}

function rankOf({ strength }: Export): number {
  return STRENGTHS.indexOf(strength);
}

/** Whether no linker takes two definitions. Older ones merge a variable that has no initialiser with another. */
function clash(first: Export, second: Export): boolean {
  return first.isFunction !== second.isFunction || (first.strength === "strong" && second.strength === "strong");
}

function plainUse(name: string): Use {
  return { name, spellings: [name], isDeclared: false };
}

class Gathering implements Linkage {
  readonly units: SourceUnit[] = [];
  readonly definitions = new Map<string, Export & { readonly unit: SourceUnit }>();
  readonly obstacles = new Map<string, Obstacle>();
  readonly outlines = new Map<SourceUnit, Outline>();
  private readonly needs: { readonly unit: SourceUnit; readonly use: Use }[] = [];
  /** The external names that the program needs, the searches so far, and by unit the definitions that have been followed. */
  private readonly needed = new Set<string>();
  private readonly sought = new Set<string>();
  private readonly followed = new Map<SourceUnit, Set<string>>();

  constructor(
    private readonly project: Project,
    private readonly verifiedName: string,
  ) {}

  add(unit: SourceUnit): Outline {
    const outline = new Outline(unit.syntax);
    this.units.push(unit);
    this.outlines.set(unit, outline);
    this.followed.set(unit, new Set());
    for (const [name, own] of outline.exports) {
      const earlier = this.definitions.get(name);
      if (earlier && clash(earlier, own)) throw new InputError(this.twice(name, earlier, own), own.position);
      if (earlier && rankOf(own) <= rankOf(earlier)) continue;
      this.definitions.set(name, { ...own, unit });
      // The search for it may have passed this file over.
      if (this.needed.has(name)) this.needs.push({ unit, use: plainUse(name) });
    }
    const annotations = unit.tokens.flatMap(({ inner = [] }) => inner);
    for (const use of outline.usesIn(annotations)) this.needs.push({ unit, use });
    return outline;
  }

  /** Adds the files that some names of a unit lead to. */
  follow(unit: SourceUnit, names: readonly string[]): void {
    for (const name of names) this.needs.push({ unit, use: plainUse(name) });
    for (const { unit: user, use } of this.needs) {
      const isStatic = this.outlines.get(user)?.isStatic(use.name);
      if (!isStatic) this.seek(use);
      const home = isStatic ? user : this.definitions.get(use.name)?.unit;
      const followed = home && this.followed.get(home);
      if (!followed || followed.has(use.name)) continue;
      followed.add(use.name);
      for (const next of this.outlines.get(home)?.usesOf(use.name) ?? []) this.needs.push({ unit: home, use: next });
    }
    for (const name of this.definitions.keys()) if (this.isSettled(name)) this.obstacles.delete(name);
  }

  private isSettled(name: string): boolean {
    return (this.definitions.get(name)?.strength ?? "weak") !== "weak";
  }

  private seek(use: Use): void {
    const { name, isDeclared } = use;
    const key = `${name} ${isDeclared}`;
    this.needed.add(name);
    if (this.isSettled(name) || this.sought.has(key) || conventionalRole(name)) return;
    this.sought.add(key);
    const isThorough = isDeclared && !this.definitions.has(name) && !libraryFunction(name) && !isChoiceSource(name);
    const found = this.project.find(use, isThorough);
    const definitionIn = ({ exports }: Candidate): Export => exports.get(name) as Export;
    const ranked = found.candidates
      .filter((each) => !this.rivalIn(each))
      .sort((first, second) => rankOf(definitionIn(second)) - rankOf(definitionIn(first)));
    const [best, next] = ranked.map(definitionIn);
    if (next && best.strength === next.strength && best.strength !== "inline")
      this.obstacles.set(name, { kind: "ambiguous", message: `${this.twice(name, best, next)}; name one with --link` });
    else if (best && this.units.every(({ file }) => file !== ranked[0].file.file))
      this.add(this.project.unitOf(ranked[0].file));
    else if (!best) this.explain(name, found);
  }

  /** A name that a file and the program both define, which shows that the file belongs to another program. */
  private rivalIn({ file, exports }: Candidate): string | undefined {
    for (const [name, own] of exports) {
      const earlier = this.definitions.get(name);
      if (earlier && earlier.unit.file !== file.file && clash(earlier, own)) return name;
    }
    return undefined;
  }

  private explain(name: string, { candidates: [foreign], fault, isPartial }: Found): void {
    const note = (kind: Obstacle["kind"], rest: string): void =>
      void this.obstacles.set(name, { kind, message: `"${name}" ${rest}` });
    if (fault) {
      const where = fault.error.position ? `${this.spelt(fault.error.position)}: ` : "";
      note(
        fault.isLikely ? "unread" : "possible",
        `may be defined in a file that cannot be read (${where}${fault.error.message})`,
      );
    } else if (foreign)
      note("unread", `is defined in ${foreign.file.file}, which has another "${this.rivalIn(foreign)}"`);
    else if (isPartial) note("possible", "may be defined in a file that was not searched");
  }

  private spelt({ file = this.verifiedName, line, column }: Position): string {
    return `${file}:${line}:${column}`;
  }

  private twice(name: string, first: Export, second: Export): string {
    return `"${name}" is defined twice, at ${this.spelt(first.position)} and at ${this.spelt(second.position)}`;
  }
}

/** Links some units, with the files of a project that the verified one needs: for one function, or else for all. */
export function link(
  given: readonly SourceUnit[],
  project: Project | undefined,
  { file = "input", entry }: { readonly file?: string; readonly entry?: string },
): Linkage {
  if (!project) return { units: given, definitions: new Map(), obstacles: new Map(), outlines: new Map() };
  const gathering = new Gathering(project, file);
  const [verified] = given.map((unit) => gathering.add(unit));
  const starts = entry !== undefined ? [entry] : [...verified.defined, "main"];
  // Another program's `main`, or a function that is only named, is not looked for.
  const defined = starts.filter((name) => verified.isStatic(name) || gathering.definitions.has(name));
  gathering.follow(given[0], defined);
  return gathering;
}
