// Chooses how each object is encoded. A points-to analysis gathers all the accesses that may reach an object, and each of its
// regions keeps a variable of its own only while every access fits it.
import type { Instrumented } from "../contracts/steps.js";
import { Facts } from "./facts.js";
import { reviseLifetimes } from "./lifetimes.js";
import { Context } from "./objects.js";
import { Pass } from "./pass.js";

/** What is known of a program's memory, with the context of its entry. */
export interface Analysed {
  readonly facts: Facts;
  readonly entry: Context;
}

/** The integer globals of the user's have objects even if nothing uses them, so that an invariant can name them. */
function addIntegerGlobals(facts: Facts): void {
  for (const variable of facts.task.program.permanents.keys())
    if (variable.type.kind === "integer" && !variable.position.file?.startsWith("<"))
      facts.objectOf(variable, facts.outermost);
}

/** Makes passes until one finds nothing new, or changes the shape of an object. */
function settle(facts: Facts, entry: Context): void {
  addIntegerGlobals(facts);
  do {
    facts.hasGrown = false;
    new Pass(facts).run(entry);
  } while (facts.hasGrown && !facts.isReshaped);
}

/** Analyses the memory of a program. Throws an `InputError` if it can come to a construct that is refused. */
export function analyseMemory(task: Instrumented): Analysed {
  const facts = new Facts(task);
  const entry = new Context(task.entry, facts.outermost);
  for (;;) {
    settle(facts, entry);
    if (!facts.isReshaped) reviseLifetimes(facts);
    if (!facts.isReshaped) facts.outside.revise();
    if (!facts.isReshaped) return { facts, entry };
    facts.startAgain();
  }
}
