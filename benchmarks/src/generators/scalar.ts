import type { Random } from "@dtinv/core";
import { type Generated, MOST_FLIPS } from "./draft.js";

const TYPES = [
  "int",
  "int",
  "int",
  "int",
  "unsigned",
  "long long",
  "unsigned char",
  "signed char",
  "short",
  "unsigned short",
  "unsigned long",
  "_Bool",
];
const NAMES = ["a", "b", "c", "d"];

/** Generates a program. A `wild` one uses every type and operator; the others are mostly linear, so that more get proved. */
export function generate(random: Random, wild: boolean, flips: boolean): Generated {
  let labels = 0;
  let flipsLeft = flips ? MOST_FLIPS : 0;
  const small = (): string => `${random.between(1, 7)}`;
  const literal = (): string =>
    wild && random.chance(0.15)
      ? random.pick(["255", "0x7fff", "4294967295u", "'a'", "010", "65536", "(-128)", "1LL"])
      : `(${random.between(-4, 9)})`;
  const expression = (depth: number, names: readonly string[]): string => {
    if (depth === 0) return random.chance(0.7) ? random.pick(names) : literal();
    const part = (): string => expression(random.between(0, depth - 1), names);
    const tame = [
      () => `${part()} + ${part()}`,
      () => `${part()} - ${part()}`,
      () => `${part()} + ${small()}`,
      () => `${small()} * ${part()}`,
    ];
    const rest = [
      () => `${part()} ${random.pick(["/", "%"])} ${random.pick(["", "-"])}${small()}`,
      () => `${part()} ${random.pick(["&", "|", "^"])} ${literal()}`,
      () => `${part()} >> ${small()}`,
      () => `(unsigned)${part()} << ${small()}`,
      () => `${part()} * ${part()}`,
      () => `${random.pick(["-", "~", "!", `(${random.pick(TYPES)})`])}${part()}`,
      () => `${condition(names)} ? ${part()} : ${part()}`,
      () => `clamp(${part()}, ${small()})`,
      () => condition(names),
    ];
    return `(${random.pick(random.chance(wild ? 0.6 : 0.08) ? rest : tame)()})`;
  };
  const condition = (names: readonly string[]): string => {
    const compare = (): string =>
      `${expression(Number(random.chance(0.3)), names)} ${random.pick(["<", "<=", "==", "!=", ">", ">="])} ${expression(0, names)}`;
    return random.chance(0.2) ? `(${compare()} ${random.pick(["&&", "||"])} ${compare()})` : `(${compare()})`;
  };
  const block = (depth: number, names: readonly string[], loops: number): string =>
    Array.from({ length: random.between(1, 3) }, () => statement(depth, names, loops)).join(" ");
  const statement = (depth: number, names: readonly string[], loops: number): string => {
    const [target, other] = [random.pick(NAMES), random.pick(NAMES)];
    const inner = (): string => `{ ${block(depth - 1, names, loops)} }`;
    const simple = [
      () => `${target} ${random.pick(["=", "+=", "-="])} ${expression(random.between(0, wild ? 2 : 1), names)};`,
      () => `${target}${random.pick(["++", "--", ` += ${small()}`])};`,
      () =>
        wild && target !== other
          ? `${target} = ${random.pick([`${other}++`, `--${other}`, `(${other} += 2, ${other})`, `${condition(names)} && ${other}++`])};`
          : `${target}++;`,
      ...(loops > 0 ? [() => `if ${condition(names)} ${random.pick(["break", "continue"])};`] : []),
    ];
    const compound = [
      () => `if ${condition(names)} ${inner()}${random.chance(0.5) ? ` else ${inner()}` : ""}`,
      () =>
        `switch (${expression(0, names)} % 3) { case 0: ${inner()} ${random.pick(["break;", ""])} default: ${inner()} break; case 1: ${inner()} }`,
      () => {
        const label = `skip${labels++}`;
        return `if ${condition(names)} goto ${label}; ${inner()} ${label}: ;`;
      },
      ...(loops < 2 ? [() => loop(depth, names, loops)] : []),
    ];
    return random.pick(depth > 0 && random.chance(0.45) ? compound : simple)();
  };
  const loop = (depth: number, names: readonly string[], loops: number): string => {
    const counter = `i${labels++}`;
    const flipping = loops === 0 && flipsLeft > 0 && random.chance(0.6);
    const bound = flipping ? `${flipsLeft}` : random.pick([small(), "p + 4", "q", `${random.between(8, 40)}`]);
    if (flipping) flipsLeft = 0;
    const body = `{ ${flipping ? `if (flip()) ${random.pick(NAMES)} += ${small()}; ` : ""}${block(depth - 1, [...names, counter], loops + 1)} }`;
    const forms = [
      `for (int ${counter} = 0; ${counter} < ${bound}; ${counter}++) ${body}`,
      `{ int ${counter} = 0; while (${counter}++ < ${bound}) ${body} }`,
      `{ int ${counter} = 0; do ${body} while (++${counter} < ${bound}); }`,
    ];
    return random.pick(forms);
  };
  const names = [...NAMES, "p", "q"];
  const declarations = NAMES.map(
    (name) => `${wild || random.chance(0.1) ? random.pick(TYPES) : "int"} ${name} = ${expression(0, ["p", "q", "0"])};`,
  );
  const body = [...declarations, loop(2, names, 0), ...(random.chance(0.4) ? [statement(2, names, 0)] : [])].join(
    "\n  ",
  );
  return { body, observed: `(long long)${expression(random.between(0, 1), NAMES)}` };
}
