// `while`, `do` and `for`, which all become one kind of loop.
import type { LoopSite } from "@dtinv/core";
import type * as Syntax from "../parse/syntax.js";
import { HERE } from "../typed/logic.js";
import type { Variable } from "../typed/types.js";
import type { Body, LoopStates, Target } from "./body.js";
import { knownTruth } from "./build.js";
import type { Context } from "./context.js";
import { elaborateEffects } from "./expression.js";
import { arrive, inBlock, jump, within } from "./jumps.js";
import { captureBlock, elaborateStatements, elaborateTest, siteOf } from "./statement.js";

/** What a loop's test has turned out to be. */
interface Test {
  /** The variables that it names. */
  readonly tested: readonly Variable[];
  /** Set if it is a constant. */
  readonly truth?: boolean;
}

/** Emits the test of a loop, with the jump out of it. */
function test(
  context: Context,
  body: Body,
  { condition: syntax, testsLast, position }: Syntax.Loop,
  exit: Target,
): Test {
  if (!syntax) return { tested: [], truth: true };
  const count = context.named.length;
  const condition = elaborateTest(context, syntax.expression, syntax.start);
  const truth = knownTruth(condition);
  if (truth === undefined || (!truth && !testsLast)) {
    const whenFalse = context.capture(() => jump(context, body, exit)).statements;
    context.emit({ kind: "if", condition, whenTrue: [], whenFalse, test: position });
  }
  const variables = context.named.slice(count).filter((named): named is Variable => "storage" in named);
  return { tested: [...new Set(variables)], truth };
}

function round(context: Context, body: Body, syntax: Syntax.Loop, exit: Target, loop: LoopStates): Test {
  const { step, testsLast } = syntax;
  const next = body.target("continue");
  body.mark(context, loop.LoopCurrent);
  const first = testsLast ? undefined : test(context, body, syntax, exit);
  context.emitAll(
    within(body, { breakTo: exit, continueTo: next, loop }, () => captureBlock(context, body, syntax.body)),
  );
  next.point = body.point;
  arrive(context, next);
  if (step) context.guarded(step.start, () => elaborateEffects(context, step.expression));
  return first ?? test(context, body, syntax, exit);
}

function siteOfLoop(
  { file }: Context,
  body: Body,
  { position, isFromMacro, testsLast, firstStatement }: Syntax.Loop,
): LoopSite {
  const written = isFromMacro ? "macro" : "statement";
  const form = file.origin === "library" ? "library" : written;
  return { position, form, testsLast, firstStatement, function: body.draft.name };
}

export function elaborateLoop(context: Context, body: Body, syntax: Syntax.Loop): void {
  const { annotations } = context.file;
  context.emitAll(annotations.statements(syntax.annotations, siteOf(context, body), { isBeforeLoop: true }));
  inBlock(context, body, () => {
    elaborateStatements(context, body, syntax.first);
    context.position = syntax.position;
    const states: LoopStates = { LoopEntry: { name: "LoopEntry" }, LoopCurrent: { name: "LoopCurrent" } };
    // At the head, the present round has only just begun.
    const head = siteOf(context, body, { ...states, LoopCurrent: HERE });
    const clauses = annotations.loopClauses(syntax.annotations, syntax.hints, head);
    const exit = body.target("break");
    body.mark(context, states.LoopEntry);
    const { statements, result } = context.capture(() => round(context, body, syntax, exit, states));
    if (syntax.testsLast && result.truth === false) context.emitAll(statements);
    else {
      const [site, scope] = [siteOfLoop(context, body, syntax), annotations.scope(head)];
      context.emit({ kind: "loop", site, scope, clauses, tested: result.tested, body: statements });
    }
    arrive(context, exit);
  });
}
