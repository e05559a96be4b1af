// Loops, and the labels that are jumped back to.
import { ascending, InputError, type LoopSite, type Statement } from "@dtinv/core";
import { variablesNamedBy } from "../../contracts/calls.js";
import { assertionOf, underBehaviours } from "../../contracts/formulas.js";
import { allSteps, type Step } from "../../contracts/steps.js";
import { FOREIGN } from "../../memory/addresses.js";
import { addressesIn } from "../../memory/aims.js";
import { bodyOf, outlineOf } from "../../memory/lifetimes.js";
import type { MemoryObject } from "../../memory/objects.js";
import type { Region } from "../../memory/regions.js";
import type { State } from "../../typed/logic.js";
import type { CFunction } from "../../typed/program.js";
import { isPermanent, type Variable } from "../../typed/types.js";
import { candidateOf } from "../logic/clauses.js";
import type { Activation } from "../state/activation.js";
import { gaugeOf } from "../state/extents.js";
import type { Watcher } from "../values/site.js";
import { type Code, type Of, type Station, viewOf } from "./code.js";
import { LoopFrame } from "./frames.js";

/** A loop of the library over an object of at most this many bytes is written out. One more round finds its end. */
const MOST_UNROLLED = 32n;

export function newStation(
  { activation, stations }: Code,
  site: Omit<LoopSite, "function">,
  details: Partial<Station>,
): Station {
  const head = {
    site: { ...site, function: activation.userFunction },
    scope: new Map(),
    pointers: new Map(),
    keeps: [],
  };
  const station = {
    head,
    activation,
    snapshots: new Map(activation.snapshots),
    hints: [],
    written: new Map<Region, Set<string>>(),
    ...details,
  };
  stations.push(station);
  return station;
}

function readHints(code: Code, { clauses }: Of<"loop">, { hints }: Station, present: readonly State[]): void {
  for (const clause of clauses.invariants) {
    const owner = code.activation.context.callee as CFunction;
    try {
      hints.push({ formula: candidateOf(viewOf(code, present), underBehaviours(clause.term, clause, owner)), clause });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      code.output.warn(`a loop invariant is ignored: ${error.message}`, error.position ?? clause.start);
      if (code.facts.task.approach.extra === "loop clauses")
        code.output.leaveOpen(assertionOf(clause), 'stands for a "loop invariant" that cannot be read');
    }
  }
}

/** Tells the objects that do not outlive one iteration of a loop. */
export function innerTo({ context }: Activation, step: Of<"loop">): (object: MemoryObject) => boolean {
  const declared = new Set(allSteps(step.body).flatMap((each) => (each.kind === "declare" ? each.variable : [])));
  return ({ variable, context: home }) => {
    if (!variable || isPermanent(variable)) return false;
    const isOwn = variable.storage === "temporary" || variable.storage === "result" || declared.has(variable);
    return home === context ? isOwn : !context.isInside(home);
  };
}

/** Lowers steps whose labels are their own, each time that they are lowered. */
export function lowerAfresh(code: Code, steps: readonly Step[]): void {
  for (const step of allSteps(steps)) if (step.kind === "label") code.activation.labels.delete(step.label);
  code.lower(code, steps);
}

/** How many rounds of a library's loop to write out: as many as a small object or a small limit that it names allows. */
function roundsToUnroll({ activation }: Code, { body, tested }: Of<"loop">): bigint {
  if (allSteps(body).some(({ kind }) => kind === "loop" || kind === "call")) return 0n;
  const limitOf = (variable: Variable): bigint | undefined => {
    const leaf = activation.objectOf(variable)?.root;
    const number = leaf && !leaf.isChanged ? leaf.number : undefined;
    if (number?.isConstant) return number.constant;
    if (leaf?.type.kind !== "pointer" || leaf.aims.length === 0 || leaf.aims.includes(FOREIGN)) return undefined;
    const sizes = addressesIn(leaf.aims).map(({ window, region }) => window?.size ?? gaugeSize(region.object));
    return sizes.every((size) => size !== undefined) ? sizes.sort(ascending).at(-1) : undefined;
  };
  const limits = [...allSteps(body).flatMap(variablesNamedBy), ...tested].flatMap((variable) => {
    const limit = variable.type.kind === "pointer" || tested.includes(variable) ? limitOf(variable) : undefined;
    return limit !== undefined && limit >= 0n && limit <= MOST_UNROLLED ? limit + 1n : [];
  });
  return limits.sort(ascending).at(-1) ?? 0n;
}

function gaugeSize(object: MemoryObject): bigint | undefined {
  const gauge = gaugeOf(object);
  return gauge?.unit === 0n ? gauge.base : undefined;
}

/** A loop of the library has no names, and stands at the user's call. What is left of it after its first rounds is usually dead. */
function libraryLoop(code: Code, step: Of<"loop">): void {
  const { output } = code;
  const rounds = roundsToUnroll(code, step);
  const stopped = output.stopsOutOfBounds;
  output.stopsOutOfBounds ||= rounds > 0n;
  for (let round = 0n; round < rounds; round++) lowerAfresh(code, step.body);
  output.stopsOutOfBounds = stopped;
  let known: Statement[] = [];
  const body = output.builder.statementsOf(() => {
    known = output.gap();
    lowerAfresh(code, step.body);
  });
  const { head } = newStation(code, { position: output.shown(step.position), form: "library" }, { known });
  output.emit({ kind: "loop", head, body });
}

export function loop(code: Code, step: Of<"loop">): void {
  const { output, activation } = code;
  if (activation.context.callee?.origin !== "file") {
    libraryLoop(code, step);
    return;
  }
  const { scope, site, permissions = [] } = step;
  const body: Statement[] = [];
  const { statements: opening, result: known } = output.builder.capture(() => output.gap());
  const station = newStation(code, site, { scope, loop: step, known, body });
  const recorder: Watcher = {
    write: ({ leaves, stretch: { address } }) => {
      for (const leaf of leaves)
        station.written.set(leaf, new Set([...(station.written.get(leaf) ?? []), ...(address.sources ?? [])]));
    },
    writeUnknown: () => undefined,
  };
  const rest = output.builder.statementsOf(() => {
    const frames = permissions.map((permission) => new LoopFrame(code, permission, innerTo(activation, step)));
    const watchers = [...code.watchers, recorder, ...frames];
    const iteration = output.builder.statementsOf(() => code.lower({ ...code, watchers }, step.body));
    output.builder.release(iteration);
    for (const frame of frames) frame.close(iteration);
  });
  // An invariant is read at the head, where the state of the last arrival is the present one.
  const inner = [...activation.snapshots.keys()].filter((state) => !station.snapshots.has(state));
  readHints(code, step, station, inner);
  for (const statement of [...opening, ...rest]) body.push(statement);
  output.emit({ kind: "loop", head: station.head, body });
}

export function label(code: Code, { label: own, scope, position }: Of<"label">): void {
  const { output, activation, facts } = code;
  const number = activation.labelOf(own);
  if (!outlineOf(bodyOf(facts, activation.context)).loopLabels.has(own)) {
    output.emit({ kind: "label", label: number });
    return;
  }
  const { statements, result: known } = output.builder.capture(() => output.gap());
  const { head } = newStation(code, { position, form: "goto" }, { scope, known });
  output.emit({ kind: "label", label: number, head });
  output.builder.release(statements);
}
