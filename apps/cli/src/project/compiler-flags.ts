// What the arguments of gcc or clang mean for a file's reading.
import { resolve } from "node:path";
import { InputError } from "@dtinv/core";
import type { DataModel } from "@dtinv/frontend";
import type { Compilation } from "./database.js";
import { isFile, shown } from "./paths.js";
import { shellWords } from "./shell-words.js";

/** The flags of one file. */
export interface CompilerFlags {
  /** By its name, each macro's last `-D`, or nothing if a `-U` comes after that. */
  readonly macros: Map<string, string | undefined>;
  /** The folders of `-iquote`, of `-I`, of `-isystem` and of `-idirafter`. */
  readonly folders: Record<"quote" | "plain" | "system" | "after", string[]>;
  readonly includes: string[];
  dataModel?: DataModel;
  isCharUnsigned?: boolean;
}

const FOLDERS = new Map<string, keyof CompilerFlags["folders"]>([
  ["-I", "plain"],
  ["--include-directory", "plain"],
  ["-iquote", "quote"],
  ["-isystem", "system"],
  ["-idirafter", "after"],
]);

/** The flags that take a value, in the same word or in the next. */
const WITH_VALUE =
  /^(-[DUIox]|-i(?:quote|system|dirafter|nclude(?!-pch))|-M[FTQ]|-X(?:linker|assembler)|--(?:define-macro|undefine-macro|include-directory|include)(?==|$))=?(.*)$/s;

/** The flags that change a type or the text in a way that dtinv does not follow. */
const UNSUPPORTED =
  /^(-f(short-enums|short-wchar|pack-struct.*|(unsigned|no-signed)-bitfields|single-precision-constant|sso-struct=big-endian)|-m(16|x32|ms-bitfields|align-double|long-double-(64|128)|big-endian)|-imacros.*|-include-pch|-trigraphs|-traditional.*|-undef)$/;

/** `__STDC_VERSION__`, by the year in a standard's name. C89 has none. */
const VERSIONS: readonly (readonly [RegExp, string | undefined])[] = [
  [/^(89|90|1990)$/, undefined],
  [/^199409$/, "199409L"],
  [/^(99|9x|1999|199x)$/, "199901L"],
  [/^(11|1x|2011)$/, "201112L"],
  [/^(17|18|2017|2018)$/, "201710L"],
  [/^2x$/, "202000L"],
  [/^(23|2024)$/, "202311L"],
];

/** A file of arguments may name another. */
const DEEPEST_RESPONSE = 8;

/** The macros in which a standard differs from gcc's default one. */
function macrosOfStandard(standard: string): [string, string | undefined][] {
  const [, family, year] = /^(c|gnu|iso9899:)(.*)$/.exec(standard) ?? [];
  const known = VERSIONS.find(([pattern]) => pattern.test(year));
  if (!known)
    throw new InputError(`its compiler is given -std=${standard}, which is no standard of C that dtinv knows`);
  const [, version] = known;
  const isStrict = family !== "gnu";
  const isOld = (version ?? "") < "199901L";
  const hasUnicode = isStrict ? (version ?? "") >= "201112L" : !isOld;
  const defined = [
    ...(version ? [`__STDC_VERSION__=${version}`] : []),
    ...(isStrict ? ["__STRICT_ANSI__"] : []),
    ...(isOld ? ["__GNUC_GNU_INLINE__"] : []),
  ];
  const removed = [
    ...(version ? [] : ["__STDC_VERSION__"]),
    ...(isStrict ? ["linux", "unix", "i386"] : []),
    ...(isOld ? ["__GNUC_STDC_INLINE__"] : []),
    ...(hasUnicode ? [] : ["__STDC_UTF_16__", "__STDC_UTF_32__"]),
  ];
  return [
    ...defined.map((each): [string, string] => [macroNameOf(each), each]),
    ...removed.map((name): [string, undefined] => [name, undefined]),
  ];
}

export function macroNameOf(definition: string): string {
  return definition.split(/[=(]/)[0];
}

/** Some arguments, with those that stand in a file or are handed on to the preprocessor in their places. */
function spread(words: readonly string[], textAt: (path: string) => string, depth = 0): string[] {
  return words.flatMap((word) => {
    if (word.startsWith("-Wp,")) return word.split(",").slice(1);
    if (word === "-Xclang" || word === "-Xpreprocessor") return [];
    if (!word.startsWith("@")) return word;
    const inner = depth < DEEPEST_RESPONSE ? shellWords(textAt(word.slice(1))) : undefined;
    if (!inner) throw new InputError(`the arguments in ${word} cannot be read`);
    return spread(inner, textAt, depth + 1);
  });
}

/** Reads a compiler's arguments. Those that concern only warnings, code generation or linking are passed over. */
export function compilerFlags(
  { directory, words: given }: Compilation,
  readText: (path: string) => string,
): CompilerFlags {
  const flags: CompilerFlags = {
    macros: new Map(),
    folders: { quote: [], plain: [], system: [], after: [] },
    includes: [],
  };
  const placed = (path: string): string => shown(resolve(directory, path));
  const words = spread(given.slice(1), (path) => readText(placed(path)));
  const implied = new Map<string, string | undefined>();
  let standard: string | undefined;
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    if (UNSUPPORTED.test(word)) throw new InputError(`its compiler is given ${word}, which is not supported`);
    const [, flag, attached] = WITH_VALUE.exec(word) ?? [];
    const value = flag === undefined ? "" : attached || (words[++at] ?? "");
    const folder = FOLDERS.get(flag);
    if (folder) flags.folders[folder].push(placed(value));
    else if (flag === "-D" || flag === "--define-macro") flags.macros.set(macroNameOf(value), value);
    else if (flag === "-U" || flag === "--undefine-macro") flags.macros.set(value, undefined);
    else if (/^--?include$/.test(flag)) flags.includes.push(isFile(placed(value)) ? resolve(directory, value) : value);
    else if (flag === "-x" && !/^(c|cpp-output|none)$/.test(value)) throw new InputError(`it is compiled as ${value}`);
    else if (word === "-m32" || word === "-m64") flags.dataModel = word === "-m32" ? "ILP32" : "LP64";
    else if (/^--?(std=|ansi$)/.test(word)) standard = word.split("=")[1] ?? "c90";
    else if (/^-f(no-)?(un)?signed-char$/.test(word)) flags.isCharUnsigned = /^-f(un|no-)signed/.test(word);
    else if (word === "-pthread") implied.set("_REENTRANT", "_REENTRANT");
  }
  return { ...flags, macros: new Map([...(standard ? macrosOfStandard(standard) : []), ...implied, ...flags.macros]) };
}
