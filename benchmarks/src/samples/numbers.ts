// Samples of arithmetic: floating point, and integers of every type.
import type { Random } from "@dtinv/core";
import { type Fragment, linesOf } from "./sample.js";

const FLOATING = ["float", "double", "double", "long double"];
const INTEGERS = [
  "_Bool",
  "char",
  "unsigned char",
  "short",
  "unsigned short",
  "int",
  "unsigned",
  "long",
  "unsigned long",
  "long long",
];
const COMPARISONS = ["<", "<=", "==", "!=", ">", ">="];

/** Mixes a number's bits. Those of a NaN are the processor's choice, and a `long double` has ten bytes that count. */
export const MIX_FLOATING = `static void mix_floating(long double value) {
  unsigned long long words[2] = {0};
  if (value == value) memcpy(words, &value, 10);
  mix(words[0]); mix(words[1]);
}`;

function floatingLiteral(random: Random): string {
  const digits = random.pick([
    () => `${random.between(0, 99)}.${random.between(0, 99999)}`,
    () => `${random.between(1, 9)}.${random.between(0, 2 ** 40)}e${random.between(-46, 39)}`,
    () => `${random.between(1, 9)}e${random.pick([-324, -320, -308, 307, 308])}`,
    () => `0x1.${random.between(0, 2 ** 52).toString(16)}8p${random.between(-30, 30)}`,
    () => random.pick(["0.0", "0.1", ".5", "1.", "16777217.0", "9007199254740993.0"]),
  ])();
  return digits + random.pick(["", "", "f", "L"]);
}

/** Operations, comparisons and conversions on the three floating types. */
export function floating(random: Random): Fragment {
  const variable = (): string => `x${random.between(0, 3)}`;
  const expression = (depth: number): string => {
    if (depth === 0) return random.chance(0.7) ? variable() : floatingLiteral(random);
    const part = (): string => expression(random.between(0, depth - 1));
    const binary = (): string => `${part()} ${random.pick(["+", "-", "*", "/"])} ${part()}`;
    const forms = [
      binary,
      binary,
      binary,
      () => `-${part()}`,
      () => `(${random.pick(FLOATING)})${part()}`,
      () => `${part()} + (${random.pick(INTEGERS)})checksum`,
      () => `${part()} ${random.pick(COMPARISONS)} ${part()} ? ${part()} : ${random.between(-3, 3)} + 0.f`,
    ];
    return `(${random.pick(forms)()})`;
  };
  const statements = [
    () => `mix_floating(${variable()} ${random.pick(["=", "+=", "-=", "*=", "/="])} ${expression(2)});`,
    () => `mix_floating(${expression(3)});`,
    () => `mix_floating(${variable()}${random.pick(["++", "--"])});`,
    () => `mix(${expression(1)} ${random.pick([...COMPARISONS, "&&", "||"])} ${expression(1)});`,
    () => `mix(!${expression(1)} + 2 * (_Bool)${expression(1)} + 4 * sizeof ${expression(1)});`,
    () => `{ long double v = ${expression(2)}; if (v > -2e9 && v < 2e9) mix((int)v); }`,
    () => `{ double v = ${expression(2)} * 1e12; if (v > -1 && v < 1.8e19) mix((unsigned long)v); }`,
    () => `{ int whole = ${random.between(-99, 99)}; whole ${random.pick(["+=", "*=", "/="])} 1.75; mix(whole); }`,
    () => `{ union { float real; unsigned bits; } both = { ${floatingLiteral(random)} }; mix(both.bits); }`,
  ];
  const declarations = linesOf(4, (index) => `${random.pick(FLOATING)} x${index} = ${floatingLiteral(random)};`);
  const constant = `static double folded = ${floatingLiteral(random)} / 3 + ${floatingLiteral(random)}; mix_floating(folded);`;
  return { body: [declarations, constant, linesOf(14, () => random.pick(statements)())].join("\n  ") };
}

const EDGES = [
  "0",
  "1",
  "-1",
  "127",
  "0x80",
  "65535",
  "2147483647",
  "0x80000000",
  "2147483648",
  "-1u",
  "'\\377'",
  "1ll << 40",
];

/** The values and the types of expressions over all integer types, bit-fields and enumerations among them. */
export function integers(random: Random): Fragment {
  const types = [...INTEGERS, "__int128", "unsigned __int128", "enum small", "enum negative"];
  const field = (index: number): string => {
    const [type, bits] = random.pick<[string, number]>([
      ["int", 32],
      ["unsigned", 32],
      ["short", 16],
      ["unsigned long", 64],
      ["long", 64],
      ["_Bool", 1],
    ]);
    return `${type} f${index} : ${random.chance(0.2) ? bits : random.between(1, bits)};`;
  };
  const variable = (): string => `${random.pick(["x", "x", "bits.f"])}${random.between(0, 3)}`;
  const expression = (depth: number): string => {
    if (depth === 0) return random.chance(0.75) ? variable() : `(${random.pick(EDGES)})`;
    const part = (): string => expression(random.between(0, depth - 1));
    const forms = [
      () => `${part()} ${random.pick(["&", "|", "^", ...COMPARISONS, "&&", "||"])} ${part()}`,
      () => `${part()} % 1000 ${random.pick(["+", "-", "*"])} (short)${part()}`,
      () => `${part()} + ${random.pick(["1u", "1ul"])} * ${part()}`,
      () => `${part()} ${random.pick(["/", "%"])} (${part()} & 14 ^ -4)`,
      () => `${part()} >> (${part()} & 7)`,
      () => `${random.pick(["~", "!", "+", `(${random.pick(types)})`])}${part()}`,
      () => `${part()} ? ${random.chance(0.2) ? "" : part()} : ${part()}`,
    ];
    return `(${random.pick(forms)()})`;
  };
  const statements = [
    () => `mix(${variable()} ${random.pick(["=", "^=", "|=", "&="])} ${expression(2)});`,
    () => `mix(${variable()} ${random.pick(["+=", "-=", "*="])} (unsigned long)${expression(1)});`,
    () => `mix(${variable()} ${random.pick(["/=", "%=", ">>="])} ${random.pick(["3", "5u", "7l"])});`,
    () => `mix(${expression(3)});`,
    () => `mix(${expression(1)} % 2 - (short)2 < 0);`,
    () => `mix(sizeof(${expression(2)} + 0));`,
    () => `mix(_Generic(${expression(1)} + 0, int: 1, unsigned: 2, long: 3, unsigned long: 4, default: 5));`,
    () =>
      `switch (${expression(1)}) { case -1: mix(1); case 1 ... 127: mix(2); break; default: mix(3); case 0: mix(4); }`,
  ];
  const body = [
    "enum small { NONE, SOME = 200 }; enum negative { BELOW = -1 };",
    `struct { ${linesOf(4, field)} } bits = { ${linesOf(4, () => `${random.pick(EDGES)},`)} };`,
    linesOf(4, (index) => `${random.pick(types)} x${index} = ${random.pick(EDGES)};`),
    linesOf(16, () => random.pick(statements)()),
  ];
  return { body: body.join("\n  ") };
}
