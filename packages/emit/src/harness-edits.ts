import { type ChoiceSite, subscripted } from "@dtinv/core";
import type { Edit } from "./edits.js";
import { Inexpressible } from "./errors.js";

/** Statements that set one cell or member after another. For an array, the script has a count, and then indices and a value for each cell. */
function setting(path: string, { layout }: ChoiceSite, next: string): string {
  if (!layout) return `${path} = ${next};`;
  const names = layout.strides.map((_, dimension) => `dtinv_k${dimension}`);
  const indices = names.map((name) => `long long ${name} = ${next};`).join(" ");
  return `for (long long dtinv_n = ${next}; dtinv_n > 0; dtinv_n--) { ${indices} ${subscripted(path, names)} = ${next}; }`;
}

/** Text to put around the call that a site is in. */
function around({ name, position, end }: ChoiceSite, source: string, before: string, after: string): Edit[] {
  if (!end || end.file || source[end.offset] !== ")" || !/^(__builtin_)?[mc]alloc/.test(source.slice(position.offset)))
    throw new Inexpressible(
      `the call behind "${name}" is made by a macro or an included file, where it cannot be changed`,
    );
  return [
    { offset: position.offset, text: before },
    { offset: end.offset + 1, text: after, closes: true },
  ];
}

/** The changes that make a copy of the program take a choice that no function of the harness can make. `next` gives its next value. */
export function editsFor(site: ChoiceSite, source: string, next: string, number: number): Edit[] {
  const { kind, name, end } = site;
  if (kind === "allocation") return around(site, source, `(${next} ? `, " : (void *)0)");
  if (kind === "heap") {
    if (/ $|\[/.test(site.type ?? " "))
      throw new Inexpressible("the failure reads fresh memory of a type that has no name");
    const path = name.replace(/^\w+\(\)/, site.layout && !name.includes(").") ? "dtinv_p" : "(*dtinv_p)");
    return around(
      site,
      source,
      `({ ${site.type} *dtinv_p = `,
      `; if (dtinv_p) { ${setting(path, site, next)} } (void *)dtinv_p; })`,
    );
  }
  if (kind !== "local" && kind !== "parameter") return [];
  if (!end || end.file)
    throw new Inexpressible(`"${name}" is declared by a macro or an included file, where it cannot be initialised`);
  // One more declarator can stand wherever a declaration does, even in the head of a `for`.
  if (site.isPart)
    return [{ offset: end.offset, text: `, *dtinv_set${number} = ({ ${setting(name, site, next)} (void *)0; })` }];
  return [{ offset: end.offset, text: kind === "local" ? ` = ${next}` : `${name} = ${next}; ` }];
}
