import {
  type Check,
  type ChoiceBlock,
  type ChoiceSite,
  EVERY_CHECK,
  type FunctionInfo,
  type Outcome,
  type Problem,
} from "@dtinv/core";
import { subscriptsOf } from "./cells.js";
import { prototype } from "./contracts.js";
import { driverFor, RENAME_MAIN } from "./driver.js";
import { applyEdits, hideVerifierSyntax } from "./edits.js";
import { Inexpressible } from "./errors.js";
import { editsFor } from "./harness-edits.js";
import { cProgramOf, failureOf } from "./needs.js";
import { unitsOf } from "./other-files.js";
import { runDriver } from "./run-driver.js";

const RUNTIME = `/* A script is a list of blocks: how often, how many values, and the values. After its end, every choice is 0. */
struct dtinv_script { const long long *block; long long round, next; };

static long long dtinv_next(struct dtinv_script *script) {
  long long value;
  if (script->block[0] == 0) return 0;
  value = script->block[2 + script->next];
  if (++script->next == script->block[1]) {
    script->next = 0;
    if (++script->round == script->block[0]) {
      script->round = 0;
      script->block += 2 + script->block[1];
    }
  }
  return value;
}

static int dtinv_fail(void) {
  __builtin_puts("dtinv harness: the assertion fails");
  __builtin_abort();
}
`;

function literal(value: bigint): string {
  const signed = BigInt.asIntN(64, value);
  return signed === -(2n ** 63n)
    ? "(-9223372036854775807LL - 1)"
    : `${signed}${signed > 2n ** 31n || signed < -(2n ** 31n) ? "LL" : ""}`;
}

/** Calls of one function share a script, whichever line they are on; each variable has its own. */
function keyOf({ kind, name, position }: ChoiceSite): string {
  if (kind === "scanned") return "scanf";
  return kind === "call" ? name : `${position.file ?? ""}:${position.offset}:${name}`;
}

/** What a script holds for one choice. */
function valuesOf({ site, value, cells }: ChoiceBlock["choices"][number]): bigint[] {
  if (!cells) return [value];
  return [BigInt(cells.length), ...cells.flatMap(([index, cell]) => [...subscriptsOf(index, site).map(BigInt), cell])];
}

/** `scanf` stores as many values as the script says, each as wide as its conversion. */
function scanner(next: string): string {
  return `int dtinv_scanf(const char *format, ...) __asm__("scanf");
int dtinv_scanf(const char *format, ...) {
  __builtin_va_list arguments;
  int count = ${next};
  __builtin_va_start(arguments, format);
  for (int i = 0; i < count; i++) {
    long long value = ${next};
    unsigned size = sizeof(int);
    while (*format++ != '%') {}
    if (*format == 'c' || *format == 'h') size = *format == 'h' && format[1] != 'h' ? sizeof(short) : 1;
    if (*format == 'l' || *format == 'z' || *format == 't') size = sizeof(long);
    if (*format == 'j' || (*format == 'l' && format[1] == 'l')) size = sizeof(long long);
    __builtin_memcpy(__builtin_va_arg(arguments, void *), &value, size);
  }
  __builtin_va_end(arguments);
  return count;
}
/* glibc's header sends scanf to one of these. */
int __isoc99_scanf(const char *, ...) __attribute__((alias("scanf")));
int __isoc23_scanf(const char *, ...) __attribute__((alias("scanf")));
`;
}

/** The sanitizers that stop a program at each kind of run-time error. */
const SANITIZERS: Readonly<Record<Check, string>> = {
  overflow: "signed-integer-overflow,shift",
  division: "integer-divide-by-zero",
  shift: "shift",
  bounds: "address,bounds-strict,vla-bound",
  null: "null,pointer-overflow",
  lifetime: "address",
};

function script(blocks: readonly ChoiceBlock[], key: string, number: number): string {
  const rows = blocks.flatMap(({ choices, repeat }) => {
    const values = choices
      .filter(({ site }) => keyOf(site) === key)
      .flatMap(valuesOf)
      .map(literal);
    return values.length > 0 ? [`  ${repeat}, ${values.length}, ${values.join(", ")},\n`] : [];
  });
  return `static const long long dtinv_values${number}[] = {\n${rows.join("")}  0};\nstatic struct dtinv_script dtinv_script${number} = {dtinv_values${number}, 0, 0};\n`;
}

/** The value of some type that a script's next entry stands for. A floating-point number is kept as its bits. */
function asType(type: string, next: string): string {
  return /^(float|double)$/.test(type) ? `(union { long long bits; ${type} value; }){${next}}.value` : next;
}

function body({ name, role, returns }: FunctionInfo, next: string | undefined): string {
  if (name === "klee_make_symbolic")
    return `long long value = ${next ?? 0}; __builtin_memcpy(argument0, &value, argument1);`;
  const result = returns === "void" ? "" : ` return ${asType(returns, next ?? "0")};`;
  if (role === "assert") return `if (!condition) dtinv_fail();${result}`;
  if (role === "assume") return `if (!condition) __builtin_exit(0);${result}`;
  return role === "fail" ? "dtinv_fail();" : role === "exit" ? "__builtin_exit(0);" : result.trim();
}

const SEAHORN: FunctionInfo[] = (["fail", "assume"] as const).map((role) => {
  return {
    name: role === "fail" ? "__VERIFIER_error" : "__VERIFIER_assume",
    role,
    returns: "void",
    defined: false,
    called: true,
    standard: false,
  };
});

/**
 * C that makes the program fail. It is a file to compile with the program; or, where a choice is a variable or the
 * failure is a label, a copy of the program to compile alone.
 */
export function toHarness(problem: Problem, outcome: Outcome | undefined): string {
  const { text } = problem;
  const { c } = cProgramOf(problem);
  const { choices, assertion, run } = failureOf(outcome);
  if (run?.obstacle) throw new Inexpressible(`the failing run ${run.obstacle}`);
  if (assertion?.kind === "annotation" && !c.entry)
    throw new Inexpressible("the failing assertion is an ACSL comment, which a compiler does not run");
  const sites = [
    ...new Map(choices.flatMap((block) => block.choices.map(({ site }) => [keyOf(site), site] as const))).values(),
  ].filter(({ kind }) => kind !== "argument");
  const next = (key: string): string | undefined => {
    const number = sites.findIndex((site) => keyOf(site) === key);
    return number < 0 ? undefined : `dtinv_next(&dtinv_script${number})`;
  };
  const made = choices.flatMap((block) => block.choices);
  const matters = (site: ChoiceSite): boolean => {
    const own = made.filter((choice) => keyOf(choice.site) === keyOf(site));
    return site.kind === "allocation"
      ? own.some(({ value }) => value === 0n)
      : own.some(({ cells }) => cells?.length !== 0);
  };
  const edits = sites.flatMap((site, number) =>
    matters(site) ? editsFor(site, text, next(keyOf(site)) as string, number) : [],
  );
  if (assertion?.label?.file) throw new Inexpressible("the failure is a label in an included file");
  if (assertion?.label)
    edits.push({ offset: text.indexOf(":", assertion.label.offset) + 1, text: " if (dtinv_fail()) {} else" });
  const hidden = hideVerifierSyntax(text, c, "0");
  // SeaHorn's users have its header, and it gives its assertions a meaning that a harness can supply.
  const copy =
    c.entry !== undefined ||
    edits.length > 0 ||
    (hidden.length > 0 && !c.headers.some(({ name }) => name === "seahorn/seahorn.h"));
  const check = EVERY_CHECK.find((kind) => kind === assertion?.kind);
  const sanitizer = check ? ` Use -fsanitize=${SANITIZERS[check]} -fno-sanitize-recover.` : "";
  const includes = (header: string): boolean => c.headers.some(({ name }) => name === header);
  const provided = ({ name, standard }: FunctionInfo): boolean =>
    (standard && !next(name)) ||
    /^(abort|_?[eE]xit|__assert_fail|__builtin_\w+)$/.test(name) ||
    (name === "assert" && includes("assert.h"));
  const known = [
    ...c.functions,
    ...SEAHORN.filter(({ name }) => includes("seahorn/seahorn.h") && !c.functions.some((each) => each.name === name)),
  ];
  const missing = known.filter((info) => !info.defined && !provided(info));
  const unnamed = (info: FunctionInfo): FunctionInfo => ({
    ...info,
    parameters: info.parameters?.map(({ type }) => ({ type, name: "" })),
  });
  const definitions = missing.map((info) =>
    info.name === "scanf"
      ? scanner(next(info.name) as string)
      : `${prototype(unnamed(info))} { ${body(info, next(info.name))} }\n`,
  );
  const values = new Map(choices.flatMap((block) => block.choices.map(({ site, value }) => [site, value] as const)));
  const externs = sites
    .filter(({ kind }) => kind === "extern")
    .map((site) => `${site.type} ${site.name} = ${literal(values.get(site) ?? 0n)};\n`);
  const support = [RUNTIME, ...sites.map((site, number) => script(choices, keyOf(site), number))].join("\n");
  if (!copy)
    return `/* Compile this file together with the program.${sanitizer} */\n${support}\n${externs.join("")}${definitions.join("")}`;
  const prototypes = missing
    .filter(({ position, standard }) => !position && !standard)
    .map((info) => `${prototype(info)};\n`);
  const edited = applyEdits(text, [...hidden, ...edits]);
  const driver = run?.entry
    ? runDriver(run.entry, assertion, literal)
    : c.entry && driverFor(c.entry, made, assertion, literal);
  const program = driver ? `${RENAME_MAIN}${edited}\n${driver}` : edited;
  const company = unitsOf(c).length > 1 ? "in place of the original, with the program's other files" : "alone";
  return `/* A copy of the program with its choices supplied. Compile this file ${company}.${sanitizer} */\n${support}\n${prototypes.join("")}\n${program}\n\n${externs.join("")}${definitions.join("")}`;
}
