// What the formats that annotate a C file need to know about it.
import { type CFile, type EntryInfo, namesOf, type OtherFile, type StatedClauses, TRUE, toInfix } from "@dtinv/core";
import { signatureOf } from "../crosscheck/entry-state.js";
import type { Code } from "../lower/code/code.js";
import type { Source as PointerSource } from "../memory/outside.js";
import { isSameFormula } from "../parse/acsl/same.js";
import type { LoopClauses } from "../typed/logic.js";
import type { CFunction, TypedProgram } from "../typed/program.js";
import { allStatements } from "../typed/walk.js";
import type { Source } from "./source.js";
import { summarise } from "./summary.js";
import { loopWrites } from "./writes.js";

/** The clauses that stand in a loop's own ACSL comments. */
function statedOf({ invariants, assigns, variant, comments }: LoopClauses, file: string | undefined): StatedClauses {
  const isStated = (offset: number): boolean =>
    comments.some(({ span: [start, end] }) => start <= offset && offset < end);
  const clauses = [...invariants, ...assigns, ...(variant ? [variant] : [])]
    .filter(({ position }) => position.file === file && isStated(position.offset))
    .map(({ keyword, behaviours, text, start }) => ({
      keyword,
      behaviours: behaviours.map(({ name }) => name),
      text,
      start: start.offset,
    }));
  return {
    clauses: clauses.toSorted((first, second) => first.start - second.start),
    end: Math.max(...comments.map(({ clausesEnd }) => clausesEnd)),
  };
}

/** C for the number of cells that are valid from a pointer on, if one plain `\valid` gives that. */
function lengthOf({ premises, output }: Code, { object }: PointerSource): string | undefined {
  const [grant, ...others] = premises.grants.filter(({ address }) => address.region.object === object);
  const isPlain =
    others.length === 0 && grant?.when === TRUE && grant.from?.is(0n) && !grant.period && grant.binders.length === 0;
  // Before the call, a variable has the value of its copy.
  const names = namesOf(output.builder.variables).map((name) => name.replace(/@Pre$/, ""));
  return isPlain && grant.to ? toInfix(grant.to.quotient(8n * object.root.unit).term(), names) : undefined;
}

function describeEntry(code: Code): EntryInfo {
  const { task, outside } = code.facts;
  const sources = [...outside.sources.values()].filter(({ holder }) => !holder.isIndexed);
  const pointers = sources.map((source) => {
    const sharers = sources.filter(({ object }) => object === source.object);
    const leader = source.isLeader ? undefined : sharers.find(({ isLeader }) => isLeader)?.path;
    return { path: source.path, leader, length: sharers.length === 1 ? lengthOf(code, source) : undefined };
  });
  return { ...signatureOf({ ...task, isByContract: true }), pointers };
}

/** The names of the functions that a run of the entry can come to, also those whose calls have a built-in meaning. */
function namesReached({ facts, called }: Code): Set<string> {
  const running: CFunction[] = [facts.task.entry, ...called].filter(({ origin }) => origin === "file");
  const inlined = running.filter((each) => each === facts.task.entry || !facts.task.reliesOn.has(each));
  return new Set(inlined.flatMap(({ mentions }) => [...mentions]));
}

type LoopComments = Required<Pick<CFile, "loopAnnotations" | "loopClauses">>;

/** By the name of a file, the comments on its loops. They are the same for each function that is verified. */
const COMMENTS = new WeakMap<TypedProgram, Map<string | undefined, LoopComments>>();

function commentsOf(program: TypedProgram, file: string | undefined): LoopComments {
  const byFile = COMMENTS.get(program) ?? new Map<string | undefined, LoopComments>();
  COMMENTS.set(program, byFile);
  const known = byFile.get(file);
  if (known) return known;
  const loops = program.functions
    .flatMap(({ body }) => allStatements(body))
    .flatMap((statement) => (statement.kind === "loop" && statement.site.position.file === file ? statement : []))
    .map(({ site, clauses }) => ({
      site,
      clauses: { ...clauses, comments: clauses.comments.filter((each) => each.file === file) },
    }))
    .filter(({ clauses }) => clauses.comments.length > 0);
  const comments = {
    loopAnnotations: new Map(
      loops.map(({ site, clauses }) => [site.position.offset, clauses.comments.map(({ span }) => span)]),
    ),
    loopClauses: new Map(loops.map(({ site, clauses }) => [site.position.offset, statedOf(clauses, file)])),
  };
  byFile.set(file, comments);
  return comments;
}

/** A value that is made when it is first asked for. */
function lazily<Value>(make: () => Value): () => Value {
  let made: { readonly value: Value } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/** What grows with the whole program is made only if a format asks for it, since each function has a description. */
export function describeFile({ program, options, headers }: Source, code: Code): CFile {
  const { rules, declared, cbmcKeywords, files } = program;
  const comments = commentsOf(program, undefined);
  const functions = lazily(() => {
    const reached = namesReached(code);
    return declared.map((info) => ({ ...info, called: reached.has(info.name) }));
  });
  const others = lazily(() => {
    const withLoops = new Set(code.stations.map(({ loop }) => loop?.site.position.file));
    const loopsOf = (file: string): Omit<OtherFile, "text"> =>
      withLoops.has(file) ? { ...loopWrites(code, file), ...commentsOf(program, file) } : { writes: new Map() };
    return new Map([...files].map(([file, own]) => [file, { ...own, ...loopsOf(file) }]));
  });
  return {
    dataModel: rules.machine.model,
    property: rules.property,
    checks: options.checks,
    get functions() {
      return functions();
    },
    headers,
    ...loopWrites(code),
    get annotations() {
      return [...comments.loopAnnotations.values()].flat();
    },
    ...comments,
    isSameFormula,
    cbmcKeywords,
    get others() {
      return others();
    },
    entry: code.facts.task.approach.start === "contract" ? describeEntry(code) : undefined,
    summary: (name) => summarise(program, name),
  };
}
