// A counterexample's choices, as the interpreter's inputs.
import type { ChoiceSite, Counterexample } from "@dtinv/core";
import { type Cell, keyOfCall, keyOfOutside, keyOfVariable, type ObjectKey, type Script } from "../typed/script.js";
import type { Lowering } from "./lower/lowering.js";
import { plainName, tidied } from "./lower/memory.js";
import { CHOSEN_REGIONS, type Region, ROW_GAP } from "./lower/regions.js";
import { offsetOfMember, sizeOfType } from "./sizes.js";

/** The offset in bytes of one instance of a region. */
function offsetOf(region: Region, flat: bigint, lowering: Lowering): bigint | undefined {
  const { parent, step } = region;
  const { model } = lowering.rules;
  if (!parent || step === undefined) return 0n;
  const length = region.length ?? ROW_GAP;
  const row = step !== "element" ? flat : parent.isIndexed ? flat / length : 0n;
  const outer = offsetOf(parent, row, lowering);
  const size = sizeOfType(region.type, model);
  const own = step === "element" ? size && size * (flat - row * length) : offsetOfMember(parent.type, [step], model);
  return outer === undefined || own === undefined ? undefined : outer + own;
}

/** Nothing if a choice lies where this lowering knows no layout. */
export function scriptOf(lowering: Lowering, { choices }: Counterexample): Script | undefined {
  const values = new Map<string, bigint[]>();
  const contents = new Map<ObjectKey, Cell[][]>();
  const filled = new Map<ObjectKey, Set<ChoiceSite>>();
  const chosen = new Map<string, bigint>();
  const outside = new Map<Region, number>();
  let isWhole = true;
  const keyOf = ({ root }: Region): ObjectKey => {
    const { kind, symbol, position } = root.origin;
    if (symbol) return keyOfVariable(symbol);
    if (kind === "heap") return keyOfCall(position);
    if (!outside.has(root)) outside.set(root, outside.size);
    return keyOfOutside(outside.get(root) as number);
  };
  const put = (leaf: Region, flat: bigint, value: Cell["value"]): void => {
    const offset = offsetOf(leaf, flat, lowering);
    const size = sizeOfType(leaf.type, lowering.rules.model);
    if (!contents.has(keyOf(leaf))) contents.set(keyOf(leaf), [[]]);
    if (offset === undefined || size === undefined) isWhole = false;
    else
      contents
        .get(keyOf(leaf))
        ?.at(-1)
        ?.push({ offset, bits: 8 * Number(size), value });
  };
  for (const { choices: block, repeat } of choices)
    for (let round = 0; round < repeat; round++)
      for (const { site, value, cells } of block) {
        const leaf = CHOSEN_REGIONS.get(site);
        if (leaf) {
          const key = keyOf(leaf);
          if (!filled.has(key) || filled.get(key)?.has(site)) {
            filled.set(key, new Set());
            if (!contents.get(key)?.push([])) contents.set(key, [[]]);
          }
          filled.get(key)?.add(site);
          for (const [flat, cell] of cells ?? [[0n, value]]) put(leaf, flat, cell);
        } else if (site.kind === "argument") chosen.set(site.name, value);
        else if (!values.get(keyOfCall(site.position))?.push(value)) values.set(keyOfCall(site.position), [value]);
      }
  const { pointers = [], objects = [] } = lowering.entry ?? {};
  const parts = objects.flatMap((object) => object.leaves()).flatMap(({ lineage }) => lineage);
  for (const { path, holder, own, isLeader } of pointers) {
    const leader = pointers.find((each) => each.own === own)?.path;
    const other = parts.findLast(({ name }) => chosen.get(`${path} is in ${plainName(tidied(name))}`) === 1n);
    const index = chosen.get(other ? `index of ${path}` : `${path} - ${leader}`) ?? 0n;
    const row = other ? (chosen.get(`row of ${path}`) ?? 0n) * other.stride : 0n;
    const offset = offsetOf(other ?? own, other || !isLeader ? row + index : 0n, lowering);
    if (offset === undefined) return undefined;
    put(holder, 0n, chosen.get(`${path} != NULL`) === 0n ? 0n : { object: keyOf(other ?? own), offset });
  }
  const isForeign = [...chosen].some(([name, value]) => name.endsWith(" == NULL") && value === 0n);
  return isWhole && !isForeign ? { values, contents } : undefined;
}
