// Rewrites contracts into assumptions, assertions and havocs.
import { InputError, type Position } from "@dtinv/core";
import { warningAt } from "../elaborate/linker.js";
import type { Clause, Contract, Frame, Location, State, Term } from "../typed/logic.js";
import type { CFunction, Statement, TypedProgram } from "../typed/program.js";
import { type CType, holdsPointers } from "../typed/types.js";
import { allStatements } from "../typed/walk.js";
import { subtermsOf } from "../typed/walk-logic.js";
import { cyclesIn, type Uses, usesIn } from "./calls.js";
import { limitsOnCall, limitsOnExit, terminationOf } from "./endings.js";
import { assertionOf, hasFallen, inState, permissionOf, truth, underBehaviours } from "./formulas.js";
import { mayFree } from "./reach.js";
import type { Approach, Instrumented, Step } from "./steps.js";

/** The `assigns` that holds in every behaviour of a function. Without one, a contract says too little to stand for a call. */
function generalFrameOf({ contract }: CFunction): Frame | undefined {
  return contract?.assigns.find(({ behaviours }) => behaviours.length === 0);
}

/** Whether a formula says anything of the program's variables, by itself or through a definition. */
function readsVariables(term: Term): boolean {
  const parts = new Set(subtermsOf(term));
  for (const part of parts)
    if (part.kind === "apply" && part.definition.body)
      for (const inner of subtermsOf(part.definition.body)) parts.add(inner);
  return [...parts].some(({ kind }) => kind === "variable");
}

/** Whether a contract can tell what a call does. It cannot say where a new pointer leads, nor be read in a state still to come. */
function isTellable({ result, exit }: CFunction, assigned: readonly Location[]): boolean {
  const types = [...(result ? [result.type] : []), ...assigned.map(({ lvalue }) => lvalue.type as CType)];
  return !types.some(holdsPointers) && !namesState(assigned, exit);
}

/** At a return, a parameter's value at the entry can still be read, but its object is gone, as those of the locals are. */
function endOf({ parameters, body, position }: CFunction): Step {
  const locals = allStatements(body).flatMap((statement) => (statement.kind === "declare" ? statement.variable : []));
  return { kind: "release", variables: [...new Set([...parameters, ...locals])], position };
}

class Rewriter {
  readonly reliesOn = new Set<CFunction>();

  constructor(
    private readonly program: TypedProgram,
    private readonly entry: CFunction,
    private readonly approach: Approach,
  ) {}

  private get isByContract(): boolean {
    return this.approach.start === "contract";
  }

  private loop(statement: Statement & { kind: "loop" }, owner: CFunction): Step[] {
    const { assigns, variant } = statement.clauses;
    const body = this.steps(statement.body, owner);
    if (!this.isByContract) {
      const notes = [...assigns, ...(variant ? [variant] : [])].map(({ keyword, position }): Step => {
        return {
          kind: "note",
          warning: warningAt(`this ${keyword} is not checked, and no proof uses it`, position),
          position,
        };
      });
      return [...notes, { ...statement, body }];
    }
    if (this.approach.extra !== "loop clauses") return [{ ...statement, body }];
    const unread = [...assigns, ...(variant ? [variant] : [])].filter((clause) =>
      "term" in clause ? clause.term.kind === "unreadable" : clause.locations instanceof InputError,
    );
    const unchecked = unread.map((clause): Step => {
      const reason = `stands for a "${clause.keyword}" that cannot be read`;
      return { kind: "unchecked", assertion: assertionOf(clause), reason, position: clause.position };
    });
    const permissions = assigns.filter((frame) => !unread.includes(frame)).map((frame) => permissionOf(frame, owner));
    if (!variant || unread.includes(variant)) return [...unchecked, { ...statement, body, permissions }];
    const { position } = variant;
    const state: State = { name: "LoopCurrent" };
    const term = underBehaviours(hasFallen(variant.term, state), variant, owner);
    const falls: Step = { kind: "prove", term, assertion: assertionOf(variant), position };
    return [...unchecked, { ...statement, body: [{ kind: "mark", state, position }, ...body, falls], permissions }];
  }

  /** `assigns` holds at an exit too, and the exact style compares the memory only at the return. */
  private limitsOnFrame(position: Position): Step[] {
    const isUnchecked = this.isByContract && this.approach.style === "exact" && this.entry.contract?.assigns.length;
    const reason = 'ends the program, where "assigns" is not checked';
    return isUnchecked ? [{ kind: "limit", when: truth(true, position), reason, position }] : [];
  }

  private step(statement: Statement, owner: CFunction): Step[] {
    const { position } = statement;
    switch (statement.kind) {
      case "if": {
        const [whenTrue, whenFalse] = [statement.whenTrue, statement.whenFalse].map((arm) => this.steps(arm, owner));
        return [{ ...statement, whenTrue, whenFalse }];
      }
      case "loop":
        return this.loop(statement, owner);
      case "unordered":
        return [{ ...statement, parts: statement.parts.map((part) => this.steps(part, owner)) }];
      case "claim": {
        const { clause } = statement;
        const term = underBehaviours(clause.term, clause, owner);
        return [{ kind: "prove", term, assertion: assertionOf(clause, clause.start), position }];
      }
      case "exit":
        return [...limitsOnExit(this.entry, statement.name, position), ...this.limitsOnFrame(position), statement];
      case "outside": {
        const isUnknown = statement.writes === "everything";
        const callee = owner.origin === "outside" ? owner : { name: statement.name };
        return isUnknown ? [...limitsOnCall(this.entry, callee, position), statement] : [statement];
      }
      default:
        return [statement];
    }
  }

  private steps(statements: readonly Statement[], owner: CFunction): Step[] {
    return statements.flatMap((statement) => this.step(statement, owner));
  }

  /** What stands for a body: any values for what the callee `assigns`, that keep what it `ensures`. */
  private byContract(callee: CFunction, frame: Frame, promises: readonly Term[]): Step[] {
    const { name, position, origin } = callee;
    const { locations } = permissionOf(frame, callee);
    this.reliesOn.add(callee);
    const { assigns, others } = callee.contract as Contract;
    const isPartlyUsed = assigns.length > 1 || frame.hasDependencies;
    const reason =
      origin === "file" ? `follows the contract of "${name}", and not its body` : `may break an "assigns" of "${name}"`;
    const doubts: Step[] = origin === "file" || isPartlyUsed ? [{ kind: "doubt", reason, position }] : [];
    const speaksOfValidity = promises.flatMap((promise) => subtermsOf(promise)).some(({ kind }) => kind === "valid");
    const namesBlocks = others.some(({ keyword, text }) => keyword === "frees" && text !== "\\nothing");
    const havoc: Step = {
      kind: "havoc",
      locations,
      promises,
      mayFree: origin !== "file" && (namesBlocks || speaksOfValidity),
      position,
    };
    return [...limitsOnCall(this.entry, callee, position), ...doubts, havoc];
  }

  /** What a call of a function does. */
  call(callee: CFunction): Step[] {
    const { contract, origin, name, position } = callee;
    if (!contract) return this.steps(callee.body, callee);
    const requirements = contract.requires.map((clause): Step => {
      const term = underBehaviours(clause.term, clause, callee);
      return { kind: "prove", term, assertion: assertionOf(clause), isCallers: true, position };
    });
    const promises = contract.ensures
      .filter(({ isCheck }) => !isCheck)
      .map((clause) => underBehaviours(clause.term, clause, callee));
    if (this.approach.distrusted?.has(callee))
      return [
        ...requirements,
        ...this.steps(callee.body, callee),
        endOf(callee),
        ...this.proofsOf(contract.ensures, callee),
      ];
    const frame = generalFrameOf(callee);
    const isModular = this.isByContract && this.approach.style === "modular";
    const locations = frame?.locations instanceof InputError ? undefined : frame?.locations;
    if (
      frame &&
      locations &&
      (origin !== "file" || (isModular && isTellable(callee, locations) && !mayFree(callee, this.program)))
    )
      return [...requirements, ...this.byContract(callee, frame, promises)];
    const body = this.steps(callee.body, callee);
    if (origin === "file") return [...requirements, ...body];
    if (promises.length > 0) this.reliesOn.add(callee);
    const doubt = `may break an "ensures" of "${name}"`;
    const kept = promises.map((term): Step => ({ kind: "suppose", term, doubt, position }));
    return [...requirements, ...body, ...kept];
  }

  /** The claims of the file that nothing checks. Those of a function without a body are its author's word. */
  private unchecked(): Step[] {
    const { unchecked, functions } = this.program;
    const owners = this.isByContract ? [this.entry] : functions;
    const others = owners.flatMap(({ contract }) => contract?.others ?? []).map((clause) => assertionOf(clause));
    return [...others, ...unchecked].map((open) => {
      const [keyword] = /^(?:global |type )?\w+/.exec(open.text) ?? [];
      const reason = `stands for an ACSL "${keyword}" that is not checked`;
      return { kind: "unchecked", reason, assertion: open, position: open.position };
    });
  }

  /** What the entry may take for granted: the axioms about the program's variables, and its `requires`. */
  private premises(): Step[] {
    const { entry, program } = this;
    const axioms = program.lemmas.filter(({ isAxiom, term }) => isAxiom && readsVariables(term));
    const given = axioms.flatMap(({ name, term }): Step[] => [
      { kind: "note", assumption: `The proof assumes the axiom "${name}".`, position: term.position },
      {
        kind: "suppose",
        term: inState(term, entry.entry),
        isPremise: true,
        doubt: `may break the axiom "${name}"`,
        position: term.position,
      },
    ]);
    const doubt = this.isByContract ? undefined : 'may break a "requires" that is not understood';
    const required = (entry.contract?.requires ?? [])
      .filter(({ isCheck }) => !isCheck)
      .map((clause): Step => {
        const term = inState(underBehaviours(clause.term, clause, entry), entry.entry);
        return { kind: "suppose", term, isPremise: true, doubt, position: clause.position };
      });
    return [...given, ...required];
  }

  private proofsOf(clauses: readonly Clause[], owner = this.entry): Step[] {
    return clauses.map((clause) => {
      const term = underBehaviours(clause.term, clause, owner);
      return { kind: "prove", term, assertion: assertionOf(clause), position: clause.position };
    });
  }

  /** What the entry does as the outermost function. */
  outermost(): Step[] {
    const { entry } = this;
    const { contract } = entry;
    const opening = [...this.unchecked(), ...this.premises()];
    const body = this.steps(entry.body, entry);
    if (!this.isByContract || !contract) return [...opening, ...body];
    const position: Position = entry.position;
    const permissions = contract.assigns.map((frame) => permissionOf(frame, entry));
    const readsExit = contract.assigns.some(
      ({ locations }) => !(locations instanceof InputError) && namesState(locations, entry.exit),
    );
    const checksStores = this.approach.style === "modular" && permissions.length > 0 && !readsExit;
    const assumption = 'What follows "\\from" is not checked.';
    const notes: Step[] = contract.assigns.some(({ hasDependencies }) => hasDependencies)
      ? [{ kind: "note", assumption, position }]
      : [];
    const framed: Step[] = checksStores ? [{ kind: "framed", permissions, body, position }] : body;
    const compared = (checksStores ? [] : permissions).map((permission): Step => {
      return { kind: "unchanged", permission, position: permission.assertion.position };
    });
    return [
      ...opening,
      ...notes,
      ...this.proofsOf(contract.cases),
      ...framed,
      endOf(entry),
      ...this.proofsOf(contract.ensures),
      ...compared,
    ];
  }
}

function namesState(locations: readonly Location[], state: State): boolean {
  const terms = locations.flatMap(({ lvalue, spans }) => [
    lvalue,
    ...spans.flatMap(({ first, last }) => [first ?? [], last ?? []].flat()),
  ]);
  return terms.flatMap((term) => subtermsOf(term)).some((term) => term.kind === "at" && term.state === state);
}

/** Rewrites one function, and all that it can call. Throws an `InputError` if its `assigns` cannot be read. */
export function instrument(program: TypedProgram, entry: CFunction, approach: Approach): Instrumented {
  const rewriter = new Rewriter(program, entry, approach);
  const steps = rewriter.outermost();
  const outermost = usesIn(steps, program);
  const taken = new Set(outermost.taken);
  const reached = new Set([...outermost.called, ...taken]);
  const bodies = new Map<CFunction, readonly Step[]>();
  const uses = new Map<CFunction, Uses>();
  for (const callee of reached) {
    const body = rewriter.call(callee);
    const own = usesIn(body, program);
    bodies.set(callee, body);
    uses.set(callee, own);
    for (const other of own.taken) taken.add(other);
    for (const other of [...own.called, ...own.taken]) reached.add(other);
  }
  const termination = approach.start === "contract" ? terminationOf(entry) : undefined;
  return {
    program,
    approach,
    entry,
    steps,
    bodies,
    cycles: cyclesIn(uses, taken),
    reliesOn: rewriter.reliesOn,
    termination,
  };
}
