// Samples of calls: arguments that overlap, arrays of variable length, and variadic functions.
import type { Random } from "@dtinv/core";
import { INTEGERS } from "../generators/records.js";
import { type Fragment, linesOf } from "./sample.js";

/** Functions whose pointers, of different types, lead into one buffer, and structs that are passed beside their addresses. */
export function overlappingArguments(random: Random, seed: number): Fragment {
  const types = Array.from({ length: 3 }, () => random.pick(INTEGERS)[0]);
  const cell = (): string => `${random.pick(["u", "v", "w"])}[${random.between(0, 1)}]`;
  const store = (): string =>
    `${cell()} ${random.pick(["=", "+=", "^="])} ${cell()} * 3ull + ${random.between(1, 300)};`;
  const record = `struct record_${seed}`;
  const definitions = `${record} { unsigned link, cells[2]; };
static void stir_${seed}(${types[0]} *u, ${types[1]} *v, ${types[2]} *w) {
  ${linesOf(4, store)}
}
static ${record} blend_${seed}(${record} given, ${record} *other) {
  other->cells[${random.between(0, 1)}] += given.link + 1;
  given.cells[0] += other->cells[1];
  return ${random.pick(["given", "*other", `(${record}){ other->link, { other->cells[1], other->cells[0] } }`])};
}`;
  const pointer = (type: string): string => `(${type} *)arena + ${random.between(0, 2)}`;
  const row = (): string => random.pick(["now", "table[0]", "table[1]", "table[now.link]", "table[table[0].link]"]);
  const steps = [
    () => `stir_${seed}(${types.map(pointer).join(", ")});`,
    () => `${row()} = ${row()};`,
    () => `${row()} = ${row()}.link ? ${row()} : ${row()};`,
    () => `${random.pick(["now", "table[0]"])} = blend_${seed}(${row()}, &${row()});`,
    () => `now = (${record}){ now.cells[0] % 3, { now.cells[1], now.link } };`,
    () => `mix(blend_${seed}(${row()}, &now).cells[${random.between(0, 1)}]);`,
    () => `mix((now = ${row()}).cells[1]);`,
  ];
  const body = `unsigned long long arena[4] = { 1, -2, 0x0102030405060708 };
  ${record} table[3] = { {1, {2, 3}}, {2, {4, 5}}, {0, {6, 7}} }, now = table[${random.between(0, 2)}];
  ${linesOf(10, () => `${random.pick(steps)()} mix(now.cells[0]);`)}
  for (int i = 0; i < 4; i++) mix(arena[i]);
  for (int i = 0; i < 3; i++) { mix(table[i].link); mix(table[i].cells[0]); mix(table[i].cells[1]); }`;
  return { definitions, body };
}

/** Arrays whose lengths are fixed when they are declared, whatever happens to the variables afterwards. */
export function variableLengths(random: Random, seed: number): Fragment {
  const [type] = random.pick(INTEGERS);
  const parameter = random.pick(["grid[rows][columns]", "grid[][columns]", "(*grid)[columns]"]);
  const definitions = `static void visit_${seed}(int rows, int columns, ${type} ${parameter}) {
  int width = columns++;
  mix(sizeof *grid);
  for (int i = 0; i < rows; i++) for (int j = 0; j < width; j++) mix(grid[i][j]++);
}
static int nest_${seed}(int depth) {
  ${type} own[depth + 1];
  own[depth] = depth;
  if (depth > 0) mix(nest_${seed}(depth - 1));
  return sizeof own + own[depth];
}`;
  const length = (): string => random.pick(["n", "m", "n + 1", "m * 2", "3"]);
  const steps = [
    () => `${random.pick(["n", "m"])}++;`,
    () => `mix(sizeof ${random.pick(["grid", "grid[0]", "(row)", `(${type}[${length()}][${length()}])`])});`,
    () => `visit_${seed}(rows, columns, grid);`,
    () => `grid[${random.between(0, 9)} % rows][${random.between(0, 9)} % columns] = ${random.between(0, 99)};`,
    () =>
      "{ row *each = grid; each += rows - 1; mix(each - grid); mix((*each)[0]); mix((char *)each - (char *)grid); }",
    () => "{ row *each = grid; mix(sizeof *each++); mix(each - grid); }",
    () => `{ char text[n++][${random.pick(["m", "2"])}]; mix(sizeof text); mix(n); }`,
    () =>
      `for (int i = 1; i < 4; i++) { ${type} own[i * m]; own[i * m - 1] = i; if (i == ${random.between(1, 3)}) continue; mix(sizeof own + own[i * m - 1]); }`,
    () =>
      `{ ${type} (*block)[m] = calloc(2, sizeof *block); if (!block) return 0; block[1][m - 1] = 7; visit_${seed}(2, m, block); free(block); }`,
    () => "{ __typeof__(grid) twin; memcpy(twin, grid, sizeof twin); mix(twin[rows - 1][columns - 1]); }",
    () => `mix(nest_${seed}(${random.between(0, 3)}));`,
  ];
  const body = `int n = ${random.between(1, 3)}, m = ${random.between(1, 4)}, rows = n, columns = m;
  typedef ${type} row[m];
  ${random.pick([`${type} grid[n][m];`, "m++; row grid[n];"])}
  for (int i = 0; i < rows; i++) for (int j = 0; j < columns; j++) grid[i][j] = 10 * i + j;
  ${linesOf(10, () => random.pick(steps)())}`;
  return { definitions, body };
}

/** What can be passed for `...`, and how a callee mixes it once it has been promoted. */
const VARIADIC = [
  { values: ["(char)200", "(unsigned short)-1", "(_Bool)5", "-7", "'x'"], use: "mix(va_arg(list, int))" },
  { values: ["4000000000u"], use: "mix(va_arg(list, unsigned))" },
  { values: ["-1l", "1l << 40"], use: "mix(va_arg(list, long))" },
  { values: ["0.1f", "2.5", "-1e100"], use: "mix_floating(va_arg(list, double))" },
  { values: ["0.1L"], use: "mix_floating(va_arg(list, long double))" },
  { values: ['"text"', "letters + 1"], use: "mix(va_arg(list, char *)[1])" },
  { values: ["&counter"], use: "mix(++*va_arg(list, int *))" },
  { values: ["both", "(struct pair){ 5, 6 }"], use: "mix(va_arg(list, struct pair).y)" },
  { values: ["twice", "&next"], use: "mix(va_arg(list, int (*)(int))(4))" },
];

/** Variadic functions that read a format, pass their lists on, copy them and start them again. */
export function variadics(random: Random, seed: number): Fragment {
  const read = `read_${seed}(format, list);`;
  const uses = [
    read,
    `va_list spare; va_copy(spare, list); ${read} read_${seed}(format, spare); va_end(spare);`,
    `${read} va_end(list); va_start(list, format); ${read}`,
    `if (*format == '0') { mix(va_arg(list, int)); format++; } take_${seed}(0, "0", 9); ${read}`,
  ];
  const definitions = `static void read_${seed}(const char *format, va_list list) {
  for (; *format; format++) switch (*format - '0') {
  ${linesOf(VARIADIC.length, (index) => `case ${index}: ${VARIADIC[index].use}; break;`)}
  }
}
static void take_${seed}(int isOuter, const char *format, ...) {
  va_list list; va_start(list, format);
  if (isOuter) { ${random.pick(uses)} } else ${read}
  va_end(list);
}`;
  const call = (): string => {
    const chosen = Array.from({ length: random.between(0, 9) }, () => random.between(0, VARIADIC.length - 1));
    const args = ["1", `"${chosen.join("")}"`, ...chosen.map((index) => random.pick(VARIADIC[index].values))];
    return `${random.pick([`take_${seed}`, "indirect"])}(${args.join(", ")});`;
  };
  const body = `char letters[] = "abc"; int counter = 0; struct pair both = {1, 2};
  void (*indirect)(int, const char *, ...) = take_${seed};
  ${linesOf(4, call)}`;
  return { headers: ["stdarg.h"], definitions, body };
}
