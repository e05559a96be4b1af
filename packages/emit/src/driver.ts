import { type Assertion, type ChoiceBlock, type EntryInfo, subscripted } from "@dtinv/core";
import { subscriptsOf } from "./cells.js";
import { Inexpressible } from "./errors.js";
import { nullChoiceOf } from "./null-choices.js";

type Choice = ChoiceBlock["choices"][number];

/** An integer that the driver sets. */
interface Setting {
  readonly place: string;
  readonly type: string;
  readonly value: bigint;
}

/** The cells of an array whose length the contract does not give, on each side of its pointer. */
const SPARE_CELLS = 4096;

/** The file's own `main` steps aside for the driver's. */
export const RENAME_MAIN = "#define main dtinv_main\n";

/** Text as a C string that `printf` prints as it is. */
export function quoted(text: string): string {
  return JSON.stringify(
    text
      .replace(/[^ -~]/g, " ")
      .replaceAll("%", "%%")
      .replaceAll("??", "? ?"),
  );
}

/** A `main` that calls a function with the arguments of a failing run, and prints what comes back. */
export function driverFor(
  { name, parameters, pointers, returnsInteger }: EntryInfo,
  choices: readonly Choice[],
  assertion: Assertion | undefined,
  literal: (value: bigint) => string,
): string {
  const given = choices.filter(({ site }) => site.kind === "argument");
  const chosen = (wanted: string): bigint | undefined => given.find(({ site }) => site.name === wanted)?.value;
  const stray = given.find(({ site, value }) => site.name.includes(" is in ") && value === 1n);
  if (stray) throw new Inexpressible(`in the failing run ${stray.site.name}, which no driver is written for`);
  const values = given
    .filter(({ site }) => site.type !== undefined)
    .flatMap(({ site, value, cells }): Setting[] => {
      const type = site.type as string;
      if (!cells) return [{ place: site.name, type, value }];
      return cells.map(([index, cell]) => ({
        place: subscripted(site.name, subscriptsOf(index, site)),
        type,
        value: cell,
      }));
    });
  const isBehind = (place: string, path: string): boolean =>
    place === `*${path}` || ["[", "->"].some((next) => place.startsWith(path + next) || place.startsWith(`(*${path})`));
  // The casts get past `const`.
  const setting = ({ place, type, value }: Setting): string => `*(${type} *)&(${place}) = ${literal(value)};`;
  const allocations = pointers.map(({ path, leader, length }) => {
    const target = `*(void **)&(${path})`;
    if (chosen(nullChoiceOf(path)) === 0n) return `${target} = 0;`;
    if (leader)
      return `${target} = (void *)(${leader} + ${literal(chosen(`${path} - ${leader}`) ?? BigInt(SPARE_CELLS / 2))});`;
    if (length) return `${target} = __builtin_calloc(${length}, sizeof *(${path}));`;
    return `${target} = (char *)__builtin_calloc(${2 * SPARE_CELLS}, sizeof *(${path})) + ${SPARE_CELLS} * sizeof *(${path});`;
  });
  const [inner, outer] = [true, false].map((wanted) =>
    values.filter(({ place }) => pointers.some(({ path }) => isBehind(place, path)) === wanted),
  );
  const call = `${name === "main" ? "dtinv_main" : name}(${parameters.map((each) => each.name).join(", ")})`;
  const lines = [
    ...parameters.map((each) => `__typeof__(${each.type}) ${each.name} = {0};`),
    ...outer.map(setting),
    ...allocations,
    ...inner.map(setting),
    returnsInteger ? `__builtin_printf("result = %lld\\n", (long long)${call});` : `${call};`,
    ...inner.map(({ place }) => `__builtin_printf(${quoted(place)} " = %lld\\n", (long long)${place});`),
    `__builtin_printf(${quoted(`this breaks line ${assertion?.position.line}: ${assertion?.text}`)} "\\n");`,
    "return 1;",
  ];
  return `#undef main\nint main(void) {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
}
