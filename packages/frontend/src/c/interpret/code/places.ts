// Places, compiled to functions that find their bytes.
import type { Place } from "../../typed/program.js";
import {
  bytesOfField,
  type CType,
  type IntegerType,
  isPermanent,
  isScalar,
  type ScalarType,
  sizeOf,
  type Variable,
} from "../../typed/types.js";
import { unsetBecause } from "../memory/contents.js";
import { readField, writeField } from "../memory/fields.js";
import { MemoryObject } from "../memory/objects.js";
import { isQualifiedIn } from "../memory/qualifiers.js";
import { isInWindow, memberAddress, moved, type Pointer, type Stored, startOf } from "../memory/values.js";
import { type Access, accessed, noteAccess } from "../state/access.js";
import type { Code } from "../state/frame.js";
import type { Run } from "../state/run.js";
import { compileNumber, compilePointer } from "./expressions.js";

export type Evaluator<Result> = (run: Run) => Result;

/** That a volatile object has changed by itself since it was last read, in a run that explores. */
const ODDS_OF_CHANGE = 0.25;

const NO_RESULT = unsetBecause("uses a result that was not returned");
const NO_VALUE = unsetBecause("reads a variable that was never set");

export function compileObject(code: Code, variable: Variable): Evaluator<MemoryObject> {
  if (isPermanent(variable)) return (run) => run.permanent(variable);
  const slot = code.slotOf(variable);
  const origin = { kind: "variable", variable } as const;
  const size = sizeOf(variable.type);
  const blank = variable.storage === "result" ? NO_RESULT : NO_VALUE;
  return ({ memory, frame }) => {
    // A temporary and a result come to exist when they are first used.
    frame.objects[slot] ??= new MemoryObject(memory, origin, size, blank, frame.born);
    return frame.objects[slot];
  };
}

function compileLength(code: Code, length: bigint | Variable): Evaluator<bigint> {
  if (typeof length === "bigint") return () => length;
  const objectOf = compileObject(code, length);
  return (run) => run.use(objectOf(run).contents.read(0, length.type as ScalarType, run.memory.now)) as bigint;
}

/** The size of a type, which may have variable lengths. */
export function compileSize(code: Code, type: CType): Evaluator<bigint> {
  const known = sizeOf(type);
  if (known !== undefined || type.kind !== "array" || type.length === undefined) return () => known ?? 0n;
  const [length, each] = [compileLength(code, type.length), compileSize(code, type.element)];
  return (run) => length(run) * each(run);
}

function compileElement(code: Code, place: Place & { kind: "element" }, isAddress: boolean): Evaluator<Pointer> {
  const { array, position } = place;
  const startOfArray = compilePlace(code, array);
  const indexOf = compileNumber(code, place.index);
  const size = compileSize(code, place.type);
  const declared = array.type.kind === "array" ? array.type.length : undefined;
  const isChecked = declared !== undefined && !(isAddress && array.kind === "variable");
  const length = isChecked ? compileLength(code, declared) : undefined;
  return (run) => {
    const start = startOfArray(run);
    const index = indexOf(run);
    if (!start.object && (index !== 0n || !isAddress)) run.error("null", position);
    if (length && (index < 0n || (isAddress ? index > length(run) : index >= length(run))))
      run.error("bounds", position);
    return moved(start, index * size(run));
  };
}

/** The address of a place. With `isAddress`, nothing more is wanted of it. */
export function compilePlace(code: Code, place: Place, isAddress = false): Evaluator<Pointer> {
  switch (place.kind) {
    case "variable": {
      const objectOf = compileObject(code, place.variable);
      return (run) => startOf(objectOf(run));
    }
    case "target":
      return compilePointer(code, place.pointer);
    case "member": {
      const recordOf = compilePlace(code, place.record);
      const size = sizeOf(place.record.type) ?? 0n;
      const addressIn = memberAddress(place.member);
      return (run) => {
        const record = recordOf(run);
        if (!record.object) run.error("null", place.position);
        if (!isInWindow(record, size)) run.error("bounds", place.position);
        return addressIn(record);
      };
    }
    case "element":
      return compileElement(code, place, isAddress);
  }
}

/** The variable that a place is, if a call has it to itself and it is a scalar. No access to such a place can fail. */
function plainVariableOf(place: Place): Variable | undefined {
  if (place.kind !== "variable" || isPermanent(place.variable)) return undefined;
  const { type } = place.variable;
  return isScalar(type) && type.size === sizeOf(place.type) ? place.variable : undefined;
}

function shiftOf(place: Place): number | undefined {
  return place.kind === "member" ? place.member.shift : undefined;
}

function mayChangeByItself({ origin, isReadOnly }: MemoryObject, offset: bigint): boolean {
  if (origin.kind !== "variable" || isReadOnly) return false;
  return isPermanent(origin.variable) && isQualifiedIn(origin.variable.type, "isVolatile", offset, offset + 1n);
}

export function compileLoad(code: Code, place: Place, type: ScalarType): Evaluator<Stored> {
  const { position } = place;
  const plain = plainVariableOf(place);
  if (plain) {
    const objectOf = compileObject(code, plain);
    const size = Number(type.size);
    return (run) => {
      const object = objectOf(run);
      noteAccess(run, object, 0, size, false);
      return object.contents.read(0, type, run.memory.now);
    };
  }
  const addressOf = compilePlace(code, place);
  const shift = shiftOf(place);
  const size = shift === undefined ? type.size : bytesOfField(shift, type as IntegerType);
  const isVolatile = place.type.isVolatile && type.kind === "integer";
  return (run) => {
    const pointer = addressOf(run);
    const object = accessed(run, pointer, size, "read", position);
    const offset = Number(pointer.offset);
    if (shift !== undefined) return readField(object.contents, offset, shift, type as IntegerType, run.memory.now);
    if (
      isVolatile &&
      run.options.explores &&
      mayChangeByItself(object, pointer.offset) &&
      run.inputs.random.chance(ODDS_OF_CHANGE)
    )
      return run.inputs.guess(type, "reads a volatile object that has changed by itself");
    return object.contents.read(offset, type, run.memory.now);
  };
}

/** Stores a value in a variable of the present call. */
export function compileSetter(code: Code, variable: Variable): (run: Run, value: Stored) => void {
  const objectOf = compileObject(code, variable);
  const type = variable.type as ScalarType;
  const size = Number(type.size);
  return (run, value) => {
    const object = objectOf(run);
    noteAccess(run, object, 0, size, true);
    object.contents.write(0, type, value);
    run.observer?.atStore?.(object, 0n, type.size, run.view);
  };
}

export function compileStore(code: Code, place: Place, access: Access): (run: Run, value: Stored) => void {
  const type = place.type as ScalarType;
  const plain = plainVariableOf(place);
  if (plain?.type === type && (access === "initialise" || !type.isConst)) return compileSetter(code, plain);
  const addressOf = compilePlace(code, place);
  const shift = shiftOf(place);
  const size = shift === undefined ? type.size : bytesOfField(shift, type as IntegerType);
  return (run, value) => {
    const pointer = addressOf(run);
    const object = accessed(run, pointer, size, access, place.position);
    const offset = Number(pointer.offset);
    if (shift === undefined) object.contents.write(offset, type, value);
    else writeField(object.contents, offset, shift, type as IntegerType, run.use(value) as bigint, run.memory.now);
    run.observer?.atStore?.(object, pointer.offset, size, run.view);
  };
}
