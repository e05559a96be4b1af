// Calls and returns. The stack is a list of frames, so the depth of a recursion is not JavaScript's.
import type { Argument, CFunction } from "../../typed/program.js";
import { type CType, isReadOnly, isScalar, type ScalarType, sizeOf, type Variable } from "../../typed/types.js";
import { allStatements } from "../../typed/walk.js";
import { checkClause } from "../logic/clauses.js";
import { checkPromises, meetPremises } from "../logic/entry.js";
import { type Blank, ZEROS } from "../memory/contents.js";
import { MemoryObject } from "../memory/objects.js";
import type { Stored } from "../memory/values.js";
import { noteAccess, spendOnBytes, targetOf } from "../state/access.js";
import { type Call, type Code, Frame } from "../state/frame.js";
import type { Run } from "../state/run.js";
import { generalFrameOf, keepPromises, writeByContract } from "./contracts.js";
import { compilePointer, compileStored } from "./expressions.js";
import { compileObject, type Evaluator } from "./places.js";

/** No run nests more calls than this, which keeps its frames within a few hundred megabytes. */
const DEEPEST = 200_000;

/** A scalar, or the object that holds a struct or a union. */
type Passed = Stored | MemoryObject;

function compileArgument(code: Code, argument: Argument): Evaluator<Passed> {
  return argument.kind === "variable" ? compileObject(code, argument.variable) : compileStored(code, argument);
}

function receive(run: Run, object: MemoryObject, type: CType, passed: Passed): void {
  if (passed instanceof MemoryObject) {
    spendOnBytes(run, Number(object.size));
    object.contents.copy(0, passed.contents, 0, Number(object.size));
  } else object.contents.write(0, type as ScalarType, passed);
}

function newParameter(
  run: Run,
  frame: Frame,
  variable: Variable,
  blank: Blank | ((own: MemoryObject) => Blank),
): MemoryObject {
  const object = new MemoryObject(run.memory, { kind: "variable", variable }, sizeOf(variable.type), blank);
  object.isReadOnly = isReadOnly(variable.type);
  frame.objects[frame.code.slotOf(variable)] = object;
  return object;
}

/** Whether a value of one type can be passed as one of another. */
function agree(first: CType, second: CType): boolean {
  const haveOneSign = first.kind !== "integer" || second.kind !== "integer" || first.signed === second.signed;
  return first.kind === second.kind && haveOneSign && sizeOf(first) === sizeOf(second);
}

function compileCallee(code: Code, { callee, args, result, call }: Call): Evaluator<CFunction> {
  if (callee.kind === "function") return () => callee.callee;
  const pointerOf = compilePointer(code, callee);
  return (run) => {
    const pointer = pointerOf(run);
    const { origin } = targetOf(run, pointer, call);
    if (origin.kind !== "function" || pointer.offset !== 0n) return run.misbehave("calls what is no function", call);
    const { parameters, type } = origin.callee;
    const takes =
      parameters.length === args.length && args.every((arg, index) => agree(arg.type, parameters[index].type));
    const gives = !result || agree(result.type, type.returns);
    return takes && gives ? origin.callee : run.misbehave("calls a function through a pointer of another type", call);
  };
}

export function compileCall(code: Code, statement: Call): Evaluator<void> {
  const calleeOf = compileCallee(code, statement);
  const args = statement.args.map((argument) => compileArgument(code, argument));
  return (run) => {
    const passed: Passed[] = [];
    for (let index = args.length - 1; index >= 0; index--) passed[index] = args[index](run);
    const callee = calleeOf(run);
    if (run.depth >= DEEPEST) run.giveUp(`nests more than ${DEEPEST} calls`);
    const frame = new Frame(callee, run.compiled.codeOf(callee), run.memory.now, run.frame, statement);
    for (const [index, parameter] of callee.parameters.entries())
      receive(run, newParameter(run, frame, parameter, ZEROS), parameter.type, passed[index]);
    run.frame = frame;
    run.depth++;
  };
}

function startEntry(run: Run): void {
  const { frame, inputs, options } = run;
  const { name, parameters } = frame.callee;
  const pointers = name === "main" ? "unset" : options.isByContract ? "entry" : "foreign";
  for (const parameter of parameters) newParameter(run, frame, parameter, (own) => inputs.contentsOf(own, pointers, 0));
  frame.mark(frame.callee.entry, run.memory.keep());
  meetPremises(run);
}

function isTrusted({ options }: Run, callee: CFunction): boolean {
  const { contract, origin } = callee;
  if (!options.trustsContracts || !contract || origin !== "file" || callee === options.entry) return false;
  return contract.ensures.length > 0 || contract.assigns.length > 0;
}

/** What a function does before its body. */
export function compileOpening(code: Code, callee: CFunction): Evaluator<void> {
  const { contract, origin } = callee;
  const hasFormulas = contract !== undefined || allStatements(callee.body).some(({ kind }) => kind === "claim");
  const assigns = origin === "file" ? undefined : generalFrameOf(callee);
  return (run) => {
    const { frame, observer, options } = run;
    const { call, caller } = frame;
    if (!call) startEntry(run);
    // Keeping a state makes later stores dearer, so it is done only if something can ask for it.
    else if (hasFormulas || observer || options.checksLoopClauses) frame.mark(callee.entry, run.memory.keep());
    if (call && contract)
      for (const clause of contract.requires) checkClause(run, clause, caller?.blamed?.call.call ?? call.call);
    frame.isTrusted ||= isTrusted(run, callee);
    observer?.atCall?.(callee, run.view);
    frame.inputsBefore = run.inputs.count;
    if (!call || !assigns) return;
    writeByContract(run, assigns);
    frame.next = code.instructions.length - 1;
  };
}

function release({ frame, memory }: Run): void {
  for (const object of frame.objects) {
    const isResult = object?.origin.kind === "variable" && object.origin.variable.storage === "result";
    if (object?.isAlive && !isResult) object.died = memory.now;
  }
}

function finish(run: Run, result: MemoryObject | undefined): never {
  const { callee } = run.frame;
  const { returns } = callee.type;
  if (run.options.isByContract && callee.contract) {
    release(run);
    checkPromises(run, callee.contract);
  }
  const value = result && returns.kind === "integer" ? run.view.peek(result, 0n, returns) : undefined;
  return run.stop({ kind: "finished", result: typeof value === "bigint" ? value : undefined });
}

/** What a function does after its body. */
export function compileReturn(code: Code, callee: CFunction): Evaluator<void> {
  const { contract, origin } = callee;
  const resultOf = callee.result && compileObject(code, callee.result);
  return (run) => {
    const { frame, memory } = run;
    const { caller, call } = frame;
    const result = resultOf?.(run);
    if (call && contract && origin !== "file") keepPromises(run, contract, result);
    if (run.observer?.atReturn) {
      frame.mark(callee.exit, memory.keep());
      run.observer.atReturn(callee, run.view);
    }
    if (!caller || !call) return finish(run, result);
    release(run);
    if (contract && isTrusted(run, callee)) checkPromises(run, contract);
    run.frame = caller;
    run.depth--;
    if (!result || !call.result) return;
    const { type } = call.result;
    const object = compileObject(caller.code, call.result)(run);
    noteAccess(run, object, 0, Number(object.size), true);
    receive(run, object, type, isScalar(type) ? result.contents.read(0, type, memory.now) : result);
  };
}
