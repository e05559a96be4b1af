// A function that is verified by itself is proved for pointers that lead to live objects of their own types. A caller may have
// others, and its call then needs a proof of its own.
import type { CFunction } from "../typed/program.js";
import { type CType, innermost, isCharacter, sizeOf } from "../typed/types.js";
import { type Address, type Aim, locate } from "./addresses.js";
import type { Facts } from "./facts.js";
import type { Context, MemoryObject } from "./objects.js";
import { isSameType } from "./outside.js";

function hasType(address: Address, target: CType): boolean {
  const element = innermost(target);
  if (element.kind === "void" || isCharacter(element) || !sizeOf(element)) return true;
  const { region, start, offset } = address;
  const { object } = region;
  // Memory from outside has the type of the pointer that leads there, even where it is also seen as bytes.
  const isFromOutside =
    object.isEndless &&
    !region.parent &&
    object.element !== undefined &&
    isSameType(innermost(object.element), element);
  if (
    isFromOutside &&
    start
      .plus(offset)
      .remainder(sizeOf(element) as bigint)
      .is(0n)
  )
    return true;
  const found = locate(address, element);
  return found.kind === "address" && found.offset.is(0n) && isSameType(found.region.type, element);
}

function isOrdinary({ task }: Facts, aim: Aim, target: CType): boolean {
  const { checks } = task.program.rules;
  if (aim.kind !== "address") return aim.kind !== "stray" || checks.size === 0;
  return hasType(aim, target) && !(checks.has("lifetime") && aim.region.object.mayDangle);
}

/** Whether all the pointers that a call can come by are such as its callee's own proof allows for. */
function isCovered(facts: Facts, { callee, objects }: Context): boolean {
  const parameters = (callee as CFunction).parameters.flatMap((parameter) => objects.get(parameter) ?? []);
  const isUsersGlobal = ({ isPermanent, position }: MemoryObject): boolean =>
    isPermanent && !position.file?.startsWith("<");
  const reached = facts.reachableFrom([...parameters, ...[...facts.objects].filter(isUsersGlobal)]);
  const leaves = [...reached].flatMap(({ root }) => root.leaves);
  return leaves.every(({ type, aims, isBytes }) =>
    isBytes || type.kind !== "pointer"
      ? aims.every(({ kind }) => kind !== "address")
      : aims.every((aim) => isOrdinary(facts, aim, type.target)),
  );
}

/** The file's functions whose contracts have to be proved again at some call. */
export function distrustedCallees(facts: Facts, entry: Context): Set<CFunction> {
  const contexts = new Set([entry]);
  for (const { calls } of contexts)
    for (const byCallee of calls.values()) for (const context of byCallee.values()) contexts.add(context);
  contexts.delete(entry);
  const promising = [...contexts].filter(
    ({ callee }) => callee?.origin === "file" && (callee.contract?.ensures.length || callee.contract?.assigns.length),
  );
  // `main` is proved only for the globals' initial values.
  const distrusted = promising.filter((context) => context.callee?.name === "main" || !isCovered(facts, context));
  return new Set(distrusted.map(({ callee }) => callee as CFunction));
}
