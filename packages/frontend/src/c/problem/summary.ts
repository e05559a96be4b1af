// What a call of a function does, found by lowering it alone between two artificial loop heads.
import { type FunctionSummary, type Head, hasArrays, InputError } from "@dtinv/core";
import { writtenBy } from "../../program/builder.js";
import { programToHorn } from "../../program/clauses.js";
import type { Lowered } from "../lower/index.js";
import type { CFunction, TypedProgram } from "../typed/program.js";
import type { Variable } from "../typed/types.js";
import { lowerFunction } from "./source.js";
import { leavesWrittenBy, unnamedWriteOf } from "./writes.js";

/** Nothing if a function cannot be lowered, or uses memory beyond integer variables. */
function lowerIfScalar(program: TypedProgram, callee: CFunction): Lowered | undefined {
  try {
    const lowered = lowerFunction({ ...program, unchecked: [] }, callee, { start: "program", style: "exact" });
    const { facts, output } = lowered.code;
    const isScalar = [...facts.objects].every(
      ({ variable }) => variable?.type.kind === "integer" || variable?.storage === "literal",
    );
    const isPlain = lowered.procedures.length === 0 && !output.needsBounds;
    return isScalar && isPlain ? lowered : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function summarise(program: TypedProgram, name: string): FunctionSummary | undefined {
  const callee = program.functions.find((each) => each.name === name);
  const lowered = callee && lowerIfScalar(program, callee);
  if (!callee || !lowered) return undefined;
  const { code, run } = lowered;
  const variableOf = (variable: Variable | undefined): number | undefined => {
    const object = variable && code.activation.objectOf(variable);
    return object && code.slots.find(object.root, "value");
  };
  const visible = [...(callee.scopes?.entry.variables() ?? [])];
  const scope = new Map(
    visible.flatMap(([own, variable]) =>
      variableOf(variable) === undefined ? [] : [[own, variableOf(variable) as number] as const],
    ),
  );
  const result = variableOf(callee.result);
  const site = { position: callee.start, form: "statement" } as const;
  const after: Head = {
    site,
    scope: new Map([...scope, ...(result === undefined ? [] : [["\\result", result] as const])]),
  };
  const body = [...run, { kind: "loop", head: after, body: [] } as const];
  const { system, program: flat } = programToHorn(code.output.builder.variables, [
    { kind: "loop", head: { site, scope }, body },
  ]);
  if (hasArrays(system)) return undefined;
  const written = writtenBy(run);
  const exit = flat.heads.findIndex(({ head }) => head === after);
  const isGlobal = (own: string): boolean => !callee.parameters.some((parameter) => parameter.name === own);
  const names = new Map([...scope].filter(([, index]) => !written.has(index)).map(([own, index]) => [index, own]));
  const unnamed = leavesWrittenBy(code, run).find(
    ({ object }) => object.isPermanent && !visible.some(([, variable]) => variable === object.variable),
  );
  return {
    system,
    exit: exit < 0 ? undefined : exit,
    result: result === undefined ? undefined : flat.heads[exit]?.variables.indexOf(result),
    writes: [...scope].filter(([own, index]) => isGlobal(own) && written.has(index)).map(([own]) => own),
    unnamedWrite: unnamed && unnamedWriteOf(unnamed),
    unchanged: flat.heads.map(({ variables }) => variables.map((index) => names.get(index))),
  };
}
