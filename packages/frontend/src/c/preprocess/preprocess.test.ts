import { describe, expect, it } from "vitest";
import { HEADER_NAMES } from "../library/headers.js";
import { Preprocessor } from "./preprocess.js";

const tokensOf = (text, options = {}) => new Preprocessor("LP64", options).run(text).slice(0, -1);
const own = (text, options) => tokensOf(text, options).filter(({ position }) => position.file === undefined);
const textOf = (text, options) =>
  own(text, options)
    .map((token) => token.text)
    .join(" ");
const folder = (files) => (name) => (name in files ? { path: `/folder/${name}`, text: files[name] } : undefined);

it("expands macros inside annotations", () => {
  const [{ inner }] = own("#define N (2 + M)\n#define M 1\n//@ assert x < N;");
  expect(inner.map(({ text }) => text).join(" ")).toBe("assert x < ( 2 + 1 ) ; ");
});

it("places a macro's own tokens at its use, and leaves its arguments where they are", () => {
  const tokens = own('# 90 "other.c"\n#define F(a) -a\nx F(\ny)');
  expect(tokens.map(({ position, hidden }) => [position.line, position.column, !!hidden])).toEqual([
    [3, 1, false],
    [3, 3, true],
    [4, 1, true],
  ]);
});

it("reads digraphs", () => expect(textOf("%:define A <:0:>\n<% A %>")).toBe("{ [ 0 ] }"));

it("leaves the names of platforms alone in a file that is preprocessed already", () => {
  expect([textOf("unix", { file: "a.c" }), textOf("unix", { file: "a.i" })]).toEqual(["1", "unix"]);
});

it("keeps an option's text out of the next option", () => {
  expect(textOf("A B C", { defines: ["A=1\n#define C 3", "X=\\", "B=2"] })).toBe("1 2 C");
});

it("tells the parser what #pragma pack allows", () => {
  const pragmas = ["(2)", "(push, outer, 1)", "(push, 4)", "(pop, outer)", "(push)", "()", "(pop)", "(pop)"];
  const tokens = own(`${pragmas.map((each) => `#pragma pack${each}\n`).join("")}_Pragma("pack(8)")`);
  expect(tokens.every(({ kind }) => kind === "pragma")).toBe(true);
  expect(tokens.map(({ text }) => text)).toEqual(["2", "1", "4", "2", "2", "", "2", "2", "8"]);
});

it("refuses only the pragmas that change a program's meaning", () => {
  expect(textOf('#pragma GCC optimize("O3", "unroll-loops")\n#pragma clang fp\n#pragma warning(push)')).toBe("");
  for (const pragma of ['GCC optimize("wrapv")', "pack(3)", "weak f = g", "scalar_storage_order big-endian"])
    expect(() => textOf(`#pragma ${pragma}`)).toThrow(/the pragma .* is not supported/);
});

describe("the system's headers", () => {
  const systemFolders = [folder({ "signal.h": "#define SIGWINCH 28\nint theirs;", "fcntl.h": "", "features.h": "" })];
  const areRead = (text) => tokensOf(text, { systemFolders }).some((token) => token.text === "theirs");

  it("are left alone where the built-in ones are enough", () => {
    expect(areRead("#include <signal.h>\n#ifndef _MY_GUARD_H\nSIGINT\n#endif")).toBe(false);
    expect(areRead(`${HEADER_NAMES.map((name) => `#include <${name}>\n`).join("")}FILE *f = fopen(isnan(x));`)).toBe(
      false,
    );
  });

  it.each([
    ["another header", "#include <signal.h>\n#include <fcntl.h>"],
    ["a test of a macro", "#include <signal.h>\n#ifdef SIGWINCH\n#endif"],
    ["a type", "#include <signal.h>\nsigset_t set;"],
    ["a function", "#include <signal.h>\nint n = sigblock(1);"],
    ["extensions", "#define _GNU_SOURCE\n#include <signal.h>"],
  ])("take their place in a file that needs %s", (_, text) => expect(areRead(text)).toBe(true));

  it("have the same names in positions on every machine", () => {
    const [first] = tokensOf("#include <fcntl.h>\n#include <signal.h>", { systemFolders });
    expect(first.position.file).toBe("<signal.h>");
  });
});

it("takes a project of any size, however often its headers are included", () => {
  const text = `#ifndef BIG\n#define BIG\n${"int a, b, c, d, e;\n".repeat(100_000)}#endif`;
  expect(tokensOf("#include <big.h>\n".repeat(1000), { includeFolders: [folder({ "big.h": text })] })).toHaveLength(
    1_100_000,
  );
});

it("refuses includes that multiply", () => {
  const find = (name) => ({ path: name, text: name.length < 40 ? `#include <${name}x>\n`.repeat(2) : "" });
  expect(() => tokensOf("#include <x>", { includeFolders: [find] })).toThrow(/expand to more than/);
});
