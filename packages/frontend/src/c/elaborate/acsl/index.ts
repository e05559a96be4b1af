import type { Assertion, Position } from "@dtinv/core";
import type { Token } from "../../../tokens.js";
import { type Annotation, type ClauseSyntax, parseWholeFormula, tokenizeFormula } from "../../parse/acsl/index.js";
import { type Behaviour, type Contract, HERE, type Lemma, type LoopClauses } from "../../typed/logic.js";
import type { Names, States } from "../../typed/names.js";
import type { Rules, Scope, Statement } from "../../typed/program.js";
import type { Variable } from "../../typed/types.js";
import { elaborateClause, elaborateFrames } from "./clauses.js";
import { type Context, fail, labelled, type Signature } from "./context.js";
import { addPart, elaborateContract, type Part, statesAt } from "./contract.js";
import { Definitions } from "./definitions.js";
import { elaborateFormula } from "./term.js";

export type { Part as ContractPart } from "./contract.js";

/** What annotations need of the file around them. */
export interface AnnotationSetting {
  readonly rules: Rules;
  /** Its name in positions. */
  readonly file?: string;
  /** Expands the file's macros in a formula that is not part of it. */
  expand(tokens: readonly Token[]): readonly Token[];
  /** The names at file scope, in which predicates, logic functions and lemmas are typed. */
  fileNames(): Names;
  /** Finds a variable by a name such as `main::i`. */
  variableNamed(fullName: string): Variable | undefined;
  warn(message: string, position: Position): void;
}

/** A place in the body of a function. */
export interface Site {
  readonly owner: Signature;
  readonly names: Names & Pick<Scope, "variables">;
  readonly states: States;
}

const NO_LOOP_CLAUSES: LoopClauses = { invariants: [], assigns: [], comments: [] };

function isLoopClause({ keyword }: ClauseSyntax): boolean {
  return keyword.startsWith("loop ");
}

function belongsToContract(clause: ClauseSyntax): boolean {
  return !isLoopClause(clause) && !/^assert$|invariant$/.test(clause.keyword);
}

/** The ACSL comments of one file. Those at file scope are all handed in before any is typed. */
export class Annotations {
  private readonly definitions: Definitions;
  private readonly contracts = new Map<Signature, Contract>();
  /** The clauses that claim something, and that nothing at their place takes. */
  private readonly strays = new Set<ClauseSyntax>();

  constructor(private readonly setting: AnnotationSetting) {
    this.definitions = new Definitions(setting.rules.machine, () => setting.fileNames());
  }

  /** Takes the comments before a declaration of a function, and adds them to the parts of its contract. */
  attach(
    annotations: readonly Annotation[],
    parts: Part[],
    declaration: Pick<Part, "names" | "parameterNames" | "isDefinition">,
    isInDefiningFile: boolean,
  ): void {
    const clauses = this.take(annotations, belongsToContract);
    const last = annotations.findLast((annotation) => annotation.clauses.some(belongsToContract));
    if (!last) return;
    const behaviours = annotations.flatMap((annotation) => annotation.behaviours);
    const contractEnd = declaration.isDefinition ? last.generalEnd : undefined;
    const place = last.comment?.file === this.setting.file ? { contract: last.comment?.span, contractEnd } : {};
    addPart(parts, { ...declaration, clauses, behaviours, shared: this.definitions.shared, place }, isInDefiningFile);
  }

  /** Takes comments that stand before no function and no statement. */
  setAside(annotations: readonly Annotation[]): void {
    this.take(annotations, () => false);
  }

  /** The contract of a function whose parameters and result are known. */
  contractOf(owner: Signature, parts: readonly Part[]): Contract | undefined {
    if (parts.length === 0 || this.setting.rules.property) return undefined;
    const contract = elaborateContract(owner, parts);
    this.contracts.set(owner, contract);
    return contract;
  }

  /** The claims of the comments before a statement. Those before a loop keep their loop clauses for `loopClauses`. */
  statements(annotations: readonly Annotation[], site: Site, { isBeforeLoop = false } = {}): Statement[] {
    const taken = this.take(
      annotations,
      (clause) => clause.keyword === "assert" || (isBeforeLoop && isLoopClause(clause)),
    );
    const assertions = this.setting.rules.property ? [] : taken.filter(({ keyword }) => keyword === "assert");
    return assertions.map((syntax) => {
      const clause = elaborateClause(this.contextAt(site), syntax, this.behavioursAt(site));
      return { kind: "claim", clause, position: clause.start };
    });
  }

  /** The clauses of a loop, from the comments before it and from CBMC's invariants after its head. */
  loopClauses(annotations: readonly Annotation[], hints: readonly Annotation[], site: Site): LoopClauses {
    if (annotations.length + hints.length === 0) return NO_LOOP_CLAUSES;
    for (const annotation of annotations) this.definitions.add(annotation);
    const [context, known] = [this.contextAt(site), this.behavioursAt(site)];
    const own = annotations.flatMap(({ clauses }) => clauses).filter(isLoopClause);
    const having = (wanted: string): ClauseSyntax[] => own.filter(({ keyword }) => keyword === wanted);
    const [variant] = having("loop variant");
    for (const clause of own.filter((each) => each !== variant && !/^loop (invariant|assigns)$/.test(each.keyword)))
      this.setting.warn(`this ${clause.keyword} is not checked, and no proof uses it`, clause.position);
    const written = having("loop invariant").map((clause) => elaborateClause(context, clause, known));
    const hinted = hints
      .flatMap(({ clauses }) => clauses)
      .map((clause) => elaborateClause({ ...context, mayBeC: true }, clause, known));
    return {
      invariants: [...written, ...hinted],
      assigns: elaborateFrames(context, having("loop assigns"), known),
      variant: variant && elaborateClause(context, variant, known),
      comments: annotations.flatMap(({ clauses, comment }) => (comment && clauses.some(isLoopClause) ? comment : [])),
    };
  }

  scope(site: Site): Scope {
    return this.scopeOf(site.names, () => {
      const context = this.contextAt(site);
      return { ...context, stateAt: (label) => context.stateAt(label === "Old" ? "Pre" : label) };
    });
  }

  /** What can be named at the start and at the end of a function. `names` have its parameters. */
  scopesOf(owner: Signature, names: Site["names"]): { entry: Scope; exit: Scope } {
    const states = { stateAt: labelled({ Pre: owner.entry }), isDeclaredAfter: (): boolean => false };
    const atExit = (): Context => ({
      ...this.contextAt({ owner, names, states }),
      ...statesAt(owner, "exit"),
      isContract: true,
    });
    return { entry: this.scope({ owner, names, states }), exit: this.scopeOf(names, atExit) };
  }

  lemmas(): Lemma[] {
    return this.definitions.lemmas();
  }

  /** The clauses that claim something and that nothing checks. */
  get unchecked(): readonly Assertion[] {
    const clauses = this.setting.rules.property ? [] : [...this.strays];
    return clauses.map(({ position, quote, name }) => ({ kind: "annotation", position, text: quote, name }));
  }

  /** Notes what some comments define, returns the clauses that belong at their place, and deals with the others. */
  private take(annotations: readonly Annotation[], belongs: (clause: ClauseSyntax) => boolean): ClauseSyntax[] {
    for (const annotation of annotations) this.definitions.add(annotation);
    const clauses = annotations.flatMap((annotation) => annotation.clauses);
    for (const clause of clauses.filter((each) => !belongs(each))) {
      const { keyword, position } = clause;
      if (keyword === "assert") fail("an ACSL assertion must stand where a statement can", position);
      if (isLoopClause(clause)) this.setting.warn(`this ${keyword} stands before no loop, and is ignored`, position);
      else this.strays.add(clause);
    }
    return clauses.filter(belongs);
  }

  private behavioursAt({ owner }: Site): readonly Behaviour[] {
    return this.contracts.get(owner)?.behaviours ?? [];
  }

  private contextAt({ owner, names, states }: Site): Context {
    const stateAt: Context["stateAt"] = (label) => (label === "Here" ? HERE : states.stateAt(label));
    return { ...this.definitions.shared, ...states, names, inner: new Map(), stateAt, state: HERE, owner };
  }

  private scopeOf(names: Site["names"], contextOf: () => Context): Scope {
    const { setting } = this;
    return {
      variables: () => names.variables(),
      read: (text, outside) => {
        const tokens = setting.expand(tokenizeFormula(text));
        const formula = parseWholeFormula(tokens, (name) => names.lookup(name)?.kind === "typedef");
        const others: Context["others"] = (name) =>
          (name.includes("::") ? setting.variableNamed(name) : undefined) ?? outside?.(name);
        return elaborateFormula({ ...contextOf(), others, mayBeC: true }, formula);
      },
    };
  }
}
