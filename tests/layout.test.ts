import { Random } from "@dtinv/core";
import { describe, expect, it } from "vitest";
import { run } from "../benchmarks/src/common.js";
import { generateLayout, LAYOUT_TYPES } from "../benchmarks/src/generators/layouts.js";
import { readProgram } from "../packages/frontend/src/c/read.js";
import { membersOf } from "../packages/frontend/src/c/typed/types.js";
import { lacks, probeGcc } from "./tools.js";

const RECORDS = 600;
const WIDTHS = { byte: 1, value: 2, long: 4, quad: 8 };

/** Records that are seldom drawn: gcc takes a bit-field for an integer if it is as wide as one and lies as one. */
const RARE = [
  "loose m0 : 32; char m1 : 1;",
  "char m0 : 8; loose m1 : 16;",
  "short m0 : 16; strict m1 : 16;",
  "long long m0 : 64 __attribute__((aligned(2))); char m1 : 1;",
].map((members, id) => ({
  type: `struct rare${id}`,
  text: `struct rare${id} { ${members} };`,
  members: [],
  bitFields: ["m0", "m1"],
}));

/** A number is asked for as the length of an array, and a bit-field as an object in which only its bits are set. */
function questionsOf({ type, members, bitFields }, index) {
  const numbers = [`sizeof(${type})`, `_Alignof(${type})`, ...members.map((name) => `offsetof(${type}, ${name})`)];
  return [
    ...numbers.map((asked, turn) => {
      const name = `number_${index}_${turn}`;
      return { index, asked, name, text: `char ${name}[1 + ${asked}];` };
    }),
    ...bitFields.map((field) => {
      const name = `bits_${index}_${field}`;
      return { index, asked: `the bits of ${field}`, name, field, text: `${type} ${name} = { .${field} = -1 };` };
    }),
  ];
}

/** By name, each object in gcc's assembly: its size, and the number that its bytes spell. No code has to run for that. */
async function objectsOf(input, flag) {
  const { stdout, stderr, status } = await run("gcc", [flag, "-w", "-fno-common", "-S", "-xc", "-", "-o", "-"], {
    input,
  });
  expect(status, stderr).toBe(0);
  const objects = new Map();
  for (const [, name, data] of stdout.matchAll(/^(\w+):\n((?:\t\.(?:byte|value|long|quad|zero)\t.*\n)+)/gm)) {
    const object = { size: 0n, bits: 0n };
    for (const [, directive, operand] of data.matchAll(/\.(\w+)\t(.*)/g)) {
      const width = WIDTHS[directive];
      if (width) object.bits |= BigInt.asUintN(8 * width, BigInt(operand)) << (8n * object.size);
      object.size += BigInt(width ?? operand);
    }
    objects.set(name, object);
  }
  return objects;
}

/** The mask of a bit-field, which may lie in an anonymous member. */
function maskOf(record, field) {
  for (const { name, type, offset, shift } of membersOf(record)) {
    const mask =
      name === field ? ((1n << BigInt(type.bits)) - 1n) << BigInt(shift) : name === "" && maskOf(type, field);
    if (mask) return mask << (8n * offset);
  }
}

describe.each([
  ["LP64", "-m64"],
  ["ILP32", "-m32"],
])("under %s", async (dataModel, flag) => {
  it.skipIf(lacks("gcc") || !(await probeGcc(flag)).compiles)("random records are laid out as gcc does", async () => {
    const random = new Random(1);
    const layouts = [...RARE];
    for (let id = 0; id < RECORDS; id++) layouts.push(generateLayout(random, id, layouts));
    const questions = layouts.flatMap(questionsOf);
    const text = [
      `#include <stddef.h>\n${LAYOUT_TYPES}`,
      ...[...layouts, ...questions].map((each) => each.text),
      `int main(void) { void *used; ${questions.map(({ name }) => `used = &${name};`).join("\n")} }`,
    ].join("\n");

    const objects = await objectsOf(text, flag);
    const { permanents } = readProgram(text, { dataModel });
    const types = new Map([...permanents.keys()].map(({ name, type }) => [name, type]));
    const differences = questions.flatMap(({ index, asked, name, field }) => {
      const ours = field ? maskOf(types.get(name), field) : types.get(name).length - 1n;
      const gccs = field ? objects.get(name).bits : objects.get(name).size - 1n;
      const spell = (value) => (field ? `0x${value?.toString(16)}` : value);
      return ours === gccs ? [] : [`${asked} is ${spell(gccs)}, not ${spell(ours)}, in ${layouts[index].text}`];
    });
    expect(differences.slice(0, 5)).toEqual([]);
  });
});
