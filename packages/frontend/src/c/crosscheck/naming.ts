import type { MemoryObject, Pointer, Value } from "../interpret/index.js";
import { BYTE } from "../typed/machine.js";
import type { CType, ScalarType } from "../typed/types.js";
import { numberText } from "./numbers.js";
import { type Anchor, addressOf, lvalueAt } from "./paths.js";

/** An anchor for an object to which nothing in scope leads. It says where the object comes from. */
function anchorByOrigin({ origin }: MemoryObject): Anchor | undefined {
  switch (origin.kind) {
    case "variable": {
      const { name, type, position } = origin.variable;
      return { name, form: "variable", type, offset: 0n, position };
    }
    case "heap":
    case "returned":
      return { name: `${origin.name}()`, form: "cells", type: BYTE, offset: 0n, position: origin.call };
    case "outside":
    case "function":
    case "nowhere":
      return undefined;
  }
}

/** The names that some objects go by, and with them the text of any value. */
export class Naming {
  readonly anchors = new Map<MemoryObject, Anchor>();

  anchorOf(object: MemoryObject): Anchor | undefined {
    return this.anchors.get(object) ?? anchorByOrigin(object);
  }

  /** The lvalue of some type at an offset of an object. */
  lvalueText(object: MemoryObject, offset: bigint, type: CType): string {
    const anchor = this.anchorOf(object);
    if (anchor) return lvalueAt(anchor, offset, type);
    return object.origin.kind === "outside" ? `(byte ${offset} of block ${object.origin.number})` : "(nothing)";
  }

  private pointerText({ object, offset }: Pointer, target: CType): string {
    if (!object) return "NULL";
    if (object.origin.kind === "function") return object.origin.callee.name;
    if (object.origin.kind === "nowhere") return "(invalid)";
    if (!object.isAlive) return object.origin.kind === "variable" ? "(dangling)" : "(freed)";
    return addressOf(this.lvalueText(object, offset, target));
  }

  /** A value as the source would write it. */
  valueText(value: Value, type: ScalarType): string {
    if (typeof value === "bigint") return numberText(value, type);
    return this.pointerText(value, type.kind === "pointer" ? type.target : BYTE);
  }
}
