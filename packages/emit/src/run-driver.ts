// A driver for a run that the second reading has made. It lays out the entry's memory byte for byte, so pointers may overlap in any way.
import type { Assertion, EntryAddress, EntryState } from "@dtinv/core";
import { quoted } from "./driver.js";

type Cell = EntryState["cells"][number];

const HELPERS = `static void dtinv_set(void *to, int shift, int bits, unsigned long long value) {
  unsigned char *bytes = to;
  for (int i = 0; i < bits; i++) {
    int bit = 1 << (shift + i) % 8, at = (shift + i) / 8;
    bytes[at] = value >> i & 1 ? bytes[at] | bit : bytes[at] & ~bit;
  }
}

static void dtinv_point(void *to, void *pointer) { __builtin_memcpy(to, &pointer, sizeof pointer); }
`;

/** How many bits `dtinv_set` takes at once. */
const WORD = 64;

function plus(offset: bigint): string {
  return offset === 0n ? "" : ` ${offset < 0n ? `- ${-offset}` : `+ ${offset}`}`;
}

function addressText({ base, offset }: EntryAddress): string {
  return `${typeof base === "number" ? `dtinv_block${base}` : `(char *)&${base}`}${plus(offset)}`;
}

function settings({ name, address, bits, shift = 0, value }: Cell, literal: (value: bigint) => string): string[] {
  const comment = `/* ${name.replace(/[^ -~]/g, " ").replaceAll("*/", "* /")} */`;
  if (typeof value !== "bigint") return [`dtinv_point(${addressText(address)}, ${addressText(value)}); ${comment}`];
  return Array.from({ length: Math.ceil(bits / WORD) }, (_, word) => {
    const done = word * WORD;
    const part = literal(value >> BigInt(done));
    return `dtinv_set(${addressText(address)}, ${shift + done}, ${Math.min(WORD, bits - done)}, ${part}); ${comment}`;
  });
}

/** A `main` that calls a function in the state of a failing run, and prints what comes back. */
export function runDriver(
  { name, parameters, blocks, cells, returnsInteger }: EntryState,
  assertion: Assertion | undefined,
  literal: (value: bigint) => string,
): string {
  const call = `${name === "main" ? "dtinv_main" : name}(${parameters.map((each) => each.name).join(", ")})`;
  const shown = cells.filter(({ address, type }) => typeof address.base === "number" && type !== undefined);
  const lines = [
    ...parameters.map((each) => `__typeof__(${each.type}) ${each.name} = {0};`),
    ...blocks.map(
      ([first, end], number) =>
        `char *dtinv_block${number} = (char *)__builtin_calloc(${end - first}, 1)${plus(-first)};`,
    ),
    ...cells.flatMap((cell) => settings(cell, literal)),
    returnsInteger ? `__builtin_printf("result = %lld\\n", (long long)${call});` : `${call};`,
    ...shown.map(
      (cell) =>
        `__builtin_printf(${quoted(cell.name)} " = %lld\\n", (long long)*(${cell.type} *)(${addressText(cell.address)}));`,
    ),
    `__builtin_printf(${quoted(`this breaks line ${assertion?.position.line}: ${assertion?.text}`)} "\\n");`,
    "return 1;",
  ];
  return `#undef main\n${HELPERS}\nint main(void) {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
}
