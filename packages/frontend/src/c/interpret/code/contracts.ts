// Calls of functions that the file does not define, and that have a contract.
import { InputError } from "@dtinv/core";
import type { Contract, Frame, Location } from "../../typed/logic.js";
import type { CFunction } from "../../typed/program.js";
import { isScalar } from "../../typed/types.js";
import { atEntry, goalsOf } from "../logic/clauses.js";
import { listsBitField } from "../logic/frames.js";
import { stretchesOf } from "../logic/locations.js";
import { establish } from "../logic/repair.js";
import type { MemoryObject, Site } from "../memory/objects.js";
import { Guess } from "../memory/values.js";
import { FARTHEST_OFFSET, noteAccess } from "../state/access.js";
import type { Call } from "../state/frame.js";
import type { Run } from "../state/run.js";
import { overwrite } from "./objects.js";
import { noteChoice } from "./outside.js";

/** The locations of the `assigns` that holds in every behaviour. With them, a contract takes the place of a body. */
export function generalFrameOf({ contract }: CFunction): readonly Location[] | undefined {
  const frame: Frame | undefined = contract?.assigns.find(({ behaviours }) => behaviours.length === 0);
  return frame?.locations instanceof InputError ? undefined : frame?.locations;
}

function siteOf(run: Run): Site {
  const { callee, call } = run.frame;
  return run.siteOf({ ...(call as Call), name: callee.name });
}

/** Gives any values to what the present function `assigns`. */
export function writeByContract(run: Run, locations: readonly Location[]): void {
  const unknown = `calls "${run.frame.callee.name}", and what that assigns is not known`;
  // Whole bytes are written, and those of a bit-field hold its neighbours too.
  if (listsBitField(locations)) run.giveUp(unknown);
  const frames = run.frame.callee.contract?.assigns ?? [];
  if (frames.length > 1 || frames[0].hasDependencies) run.lean(`may break an "assigns" of "${run.frame.callee.name}"`);
  for (const { start, size } of stretchesOf(locations, atEntry(run)) ?? run.giveUp(unknown)) {
    const { object, offset } = start;
    if (!object) continue;
    const fits = object.size === undefined ? size < FARTHEST_OFFSET : object.contains(offset, size, true);
    if (!fits || !object.isAlive) run.giveUp(unknown);
    noteAccess(run, object, Number(offset), Number(size), true);
    overwrite(run, object, offset, size, run.inputs.leftBy(siteOf(run)));
  }
}

/** Lets the present function return only with a result and in a state that its `ensures` allow. */
export function keepPromises(run: Run, contract: Contract, result: MemoryObject | undefined): void {
  const { inputs, memory, frame } = run;
  const { callee } = frame;
  const { returns } = callee.type;
  const site = siteOf(run);
  const hasRunBody = generalFrameOf(callee) === undefined;
  // A stand-in only chooses its result, which is chosen again here, so that it can be made to fit.
  const isFree = !hasRunBody || (callee.origin === "outside" && !inputs.hasScript);
  if (result && isFree) {
    inputs.forgetChoices(frame.inputsBefore);
    const scripted = isScalar(returns) ? inputs.scripted(site, returns) : undefined;
    if (scripted !== undefined && isScalar(returns)) result.contents.write(0, returns, scripted);
    else result.contents.renew(inputs.leftBy(site));
  }
  const since = (frame.momentOf(callee.entry) as number) + 1;
  frame.mark(callee.exit, memory.keep());
  const readable = contract.ensures.filter(({ term }) => term.kind !== "unreadable");
  if (readable.length < contract.ensures.length) run.lean(`may break an "ensures" of "${callee.name}"`);
  const holds = establish(run, goalsOf(run, readable), since, isFree);
  if (holds === undefined) run.giveUp(`may break an "ensures" of "${callee.name}"`);
  if (!holds) run.stop({ kind: "excluded", position: site.call });
  if (!result || !isFree || !isScalar(returns)) return;
  const value = result.contents.read(0, returns, memory.now);
  if (!(value instanceof Guess)) noteChoice(run, { ...site, kind: "choice", source: "call", type: returns, value });
}
