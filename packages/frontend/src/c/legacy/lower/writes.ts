import { ANY_INDEX, type Head, type Statement, subscripted, type UnnamedWrite } from "@dtinv/core";
import { writtenBy } from "../../../program/builder.js";
import type { Lowering } from "./lowering.js";
import { plainName } from "./memory.js";
import type { Pointee, Region } from "./regions.js";

/** A region with all its cells, as ACSL names it. */
function whole(name: string, { origin, strides, isIndexed }: Region): string {
  const type = origin.symbol?.type;
  const hasOpenLength = origin.kind === "heap" || (type?.kind === "array" && type.length === undefined);
  const ranges = strides.map((_, dimension) => (dimension === 0 && hasOpenLength ? ANY_INDEX : ".."));
  return isIndexed ? subscripted(name, ranges) : name;
}

/** What a loop may write, as ACSL names it. An array is named with the cells that the contract allows, or with all. */
export function writesOf(
  lowering: Lowering,
  head: Head,
  body: readonly Statement[],
  floats: readonly Pointee[],
): string[] {
  const { entry, memory, scopes } = lowering;
  const written = writtenBy(body);
  const names = [...head.scope]
    .filter(([, index]) => written.has(index))
    .flatMap(([name, index]) => {
      const allowed = head.site.function === entry?.symbol.name ? entry?.assignsOf(index) : undefined;
      const region = memory.owners.get(index);
      const subject = /^\((\S+) - /.exec(name)?.[1] ?? name;
      return allowed ?? (region ? whole(subject, region) : subject);
    });
  const floatNames = floats.flatMap((pointee) => {
    const path = scopes.get(head)?.floats?.get(pointee);
    return path !== undefined && pointee.kind === "region" ? whole(plainName(path), pointee) : [];
  });
  return [...new Set([...names, ...floatNames])];
}

/** A global or a `static` local that some statements write, and that has no name at a head. */
export function unnamedWriteOf({ memory }: Lowering, head: Head, body: readonly Statement[]): UnnamedWrite | undefined {
  const named = new Set([...head.scope.values()].map((index) => memory.owners.get(index)?.root));
  const roots = [...writtenBy(body)].map((index) => memory.owners.get(index)?.root);
  const symbol = roots.find((root) => root?.origin.symbol?.permanent && !named.has(root))?.origin.symbol;
  return symbol && { kind: "variable", name: symbol.name };
}
