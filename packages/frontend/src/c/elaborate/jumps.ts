// Blocks, and the jumps into and out of them.
import { InputError } from "@dtinv/core";
import { sizeOf, type Variable } from "../typed/types.js";
import type { Block, Body, Point, Surroundings, Target } from "./body.js";
import { placeOf } from "./build.js";
import type { Context } from "./context.js";
import { isVariablyModified } from "./types.js";
import { approximate } from "./values.js";

function hasVariableLength({ type }: Variable): boolean {
  return type.kind === "array" && sizeOf(type) === undefined;
}

/** Locals that are released together are taken to always end together, but a jump back can end an array of variable length. */
function release(context: Context, { hasLabels }: Body, variables: readonly Variable[]): void {
  const early = hasLabels ? variables.filter(hasVariableLength) : [];
  for (const variable of early.toReversed()) context.emit({ kind: "release", variables: [variable] });
  const others = variables.filter((variable) => !early.includes(variable));
  if (others.length > 0) context.emit({ kind: "release", variables: others });
}

/** Runs something as a block: with a scope of its own, and locals that end with it. */
export function inBlock<Result>(context: Context, body: Body, run: () => Result): Result {
  const outer = body.block;
  const block: Block = { outer: body.point, variables: [] };
  body.block = block;
  try {
    const result = context.nested(run);
    if (block.variables.length > 0 && !context.hasJumped) {
      cleanUp(context, body, body.point, block.outer);
      release(context, body, block.variables);
    }
    return result;
  } finally {
    body.block = outer;
  }
}

/** Runs something inside a loop or a `switch`. */
export function within<Result>(body: Body, inner: Surroundings, run: () => Result): Result {
  const outer = body.around;
  body.around = { ...outer, ...inner };
  try {
    return run();
  } finally {
    body.around = outer;
  }
}

/** For each block around a point, from the inside out, how many of its declarations come before it. */
function progressAt(point: Point | undefined): Map<Block, number> {
  const counts = new Map<Block, number>();
  for (let at = point; at; at = at.block.outer) counts.set(at.block, at.count);
  return counts;
}

/** Emits the cleanups of the locals that are in scope at one point and not at another, the latest first. */
export function cleanUp(context: Context, { cleanups }: Body, from: Point, to?: Point): void {
  if (cleanups.size === 0) return;
  const there = progressAt(to);
  for (const [block, count] of progressAt(from))
    for (const variable of block.variables.slice(there.get(block) ?? 0, count).reverse())
      context.emitAll(cleanups.get(variable) ?? []);
}

function skipDeclaration(context: Context, variable: Variable): void {
  const { name, type } = variable;
  // A compound literal comes to exist when it is evaluated.
  if (name.startsWith("literal$")) return;
  if (isVariablyModified(type))
    throw new InputError(`this jumps into the scope of "${name}", whose length is variable`, context.position);
  context.emit({ kind: "declare", variable, isInitialised: true });
  // It may still hold a value from before an earlier jump back, so its contents are no free choice.
  approximate(context, placeOf(variable, context.position), `reads "${name}" after jumping over its declaration`, true);
}

function crossBlocks(context: Context, body: Body, from: Point, to: Point | undefined): void {
  const [here, there] = [progressAt(from), progressAt(to)];
  if ([...there.keys()].some((block) => block.isExpression && !here.has(block)))
    throw new InputError("this jumps into a statement expression", context.position);
  cleanUp(context, body, from, to);
  const left = [...here].filter(([block]) => !there.has(block));
  // After a jump back, locals that are declared further on may exist too.
  const variables = left.flatMap(([block, count]) => block.variables.slice(0, body.hasLabels ? undefined : count));
  // An array of variable length ends with its scope, and not only with its block.
  const undone = [...there].flatMap(([block, count]) => block.variables.slice(count, here.get(block) ?? 0));
  release(context, body, [...undone.filter(hasVariableLength), ...variables]);
  for (const [block, count] of [...there].reverse())
    for (const variable of block.variables.slice(here.get(block) ?? 0, count)) skipDeclaration(context, variable);
}

/** Emits a `goto`, after the `release`s and `declare`s that it needs. A return releases all by itself. */
export function jump(context: Context, body: Body, target: Target): void {
  const from = body.point;
  target.uses++;
  if (target === body.end) cleanUp(context, body, from);
  else body.postpone(context, () => crossBlocks(context, body, from, target.point));
  context.emit({ kind: "goto", label: target.label });
}

/** Emits a label that only earlier statements can jump to, if one does. */
export function arrive(context: Context, { label, uses }: Target): void {
  if (uses > 0) context.emit({ kind: "label", label });
}
