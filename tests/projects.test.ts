// The command on programs of several files.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { compilerFlags } from "../apps/cli/src/project/compiler-flags.js";
import { shellWords } from "../apps/cli/src/project/shell-words.js";
import { dtinv, inTemporary, run } from "../benchmarks/src/common.js";
import { isTargetGcc, lacks } from "./tools.js";

function inFolderWith(files, work) {
  return inTemporary((folder) => {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    }
    return work(folder, (...args) => dtinv(args, { cwd: folder }));
  });
}

const PROJECT = {
  "include/tally.h": "int tally(int rounds);\nextern const char *title;\n",
  "my lib/tally.c": `#include <tally.h>
const char *title = TITLE;
int tally(int rounds) {
  int total = 0;
  for (int i = 0; i < rounds; i++) total += STEP;
  return total;
}
`,
  "app/main.c": `#include <assert.h>
#include "tally.h"
int main(int count, char **words) {
  if (count < 0) return 1;
  assert(tally(count) == 3 * count && STEP == 1 && title[1] == ' ' && __STDC_VERSION__ == 199901L);
  return 0;
}
`,
  "app/other.c": "int main(void) { return 0; }\n",
  "CMakeLists.txt": `cmake_minimum_required(VERSION 3.10)
project(tally C)
set(CMAKE_C_STANDARD 99)
add_library(tally "my lib/tally.c")
target_include_directories(tally PUBLIC include)
target_compile_definitions(tally PRIVATE STEP=3 "TITLE=\\"a b\\"")
add_executable(app app/main.c)
target_compile_definitions(app PRIVATE STEP=1)
target_link_libraries(app tally)
add_executable(other app/other.c)
`,
  "build.sh": `(cd "my lib" && gcc -c -isystem ../include -D STEP=3 '-DTITLE="a b"' tally.c)
gcc -c -std=gnu99 -iquote include -DSTEP=2 -USTEP -DSTEP app/main.c
`,
};

const entry = (file, ...flags) => ({ directory: ".", file, arguments: ["cc", ...flags, "-c", file] });
const withDatabase = (files, ...entries) => ({ ...files, "compile_commands.json": JSON.stringify(entries) });

describe("a compilation database", () => {
  const expectProof = ({ stdout, stderr, status }) => {
    expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
    expect(stdout).toContain("loop at line 5 of my lib/tally.c:");
  };

  it.skipIf(lacks("cmake", "make", "gcc"))("is read as CMake writes it", () =>
    inFolderWith(PROJECT, async (cwd, command) => {
      await run("cmake", ["-B", "build", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"], { cwd });
      expectProof(await command("app/main.c", "-p", "build"));
    }),
  );

  it.skipIf(lacks("bear", "gcc"))("is read as Bear writes it", () =>
    inFolderWith(PROJECT, async (cwd, command) => {
      await run("bear", ["--", "sh", "build.sh"], { cwd });
      expectProof(await command("app/main.c", "-p", "compile_commands.json"));
    }),
  );

  it("gives a data model, forced includes and a file of arguments", () => {
    const files = {
      "a.c": "int main(void) { assert(sizeof(long) == 4 && A + B == 3); }",
      "a.h": "#define A 1\n",
      more: "-DB=2",
    };
    return inFolderWith(withDatabase(files, entry("a.c", "-m32", "-include", "a.h", "@more")), async (_, command) => {
      expect((await command("a.c", "-p", ".")).status).toBe(0);
      expect((await command("a.c", "-p", ".", "-D", "B=3")).status).toBe(1);
    });
  });

  it("makes char unsigned in one file, as gcc does", () => {
    const files = {
      "a.c": `#include <assert.h>
#include <limits.h>
#include <stdint.h>
#include <string.h>
int first(const char *);
#if '\\xff' != 255 || 'a' - 'b' < 0 || !defined __CHAR_UNSIGNED__
#error
#endif
int main(void) {
  char text[] = "a\\xfe", c = -1;
  int8_t small = -1;
  assert(c == CHAR_MAX && CHAR_MIN == 0 && '\\xff' == 255 && "\\xfd"[0] == 253 && small < 0);
  assert(*strchr(text, 254) == 254 && first(text + 1) == -2);
  //@ assert c == '\\xff';
}`,
      "b.c": "int first(const char *text) { return *text; }",
    };
    return inFolderWith(withDatabase(files, entry("a.c", "-funsigned-char"), entry("b.c")), async (cwd, command) => {
      expect((await command("a.c", "-p", ".")).stdout).toMatch(/^safe/);
      if (lacks("gcc")) return;
      const script = "gcc -c b.c && gcc -funsigned-char a.c b.o && ./a.out";
      expect((await run("sh", ["-c", script], { cwd })).status).toBe(0);
    });
  });

  it("says that NDEBUG has removed the assertions", () => {
    const files = { "a.c": "#include <assert.h>\nint main(void) { assert(0); }" };
    return inFolderWith(withDatabase(files, entry("a.c", "-DNDEBUG")), async (_, command) => {
      expect((await command("a.c", "-p", ".")).stderr).toContain("add -U NDEBUG");
      expect((await command("a.c", "-p", ".", "-U", "NDEBUG")).status).toBe(1);
    });
  });

  it.each([
    ["{", "this is not JSON"],
    ["{}", "a list of entries"],
    ['[{"file": "a.c"}]', 'entry 1 needs "arguments"'],
    ['[{"file": "a.c", "command": "cc \'"}]', "leaves a quote open"],
    [JSON.stringify([entry("a.c", "-fshort-enums")]), "-fshort-enums, which is not supported"],
  ])("is refused if it is %s", (text, message) =>
    inFolderWith({ "a.c": "int main(void) {}", "compile_commands.json": text }, async (_, command) => {
      expect(await command("a.c", "-p", ".")).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    }),
  );

  it("has commands whose words are split, and never expanded", () => {
    expect(shellWords(`cc -DA="\\"x y\\"" 'a b'\\ c -DB=\\"$(id)\\" ""`)).toEqual([
      "cc",
      '-DA="x y"',
      "a b c",
      '-DB="$(id)"',
      "",
    ]);
  });

  it.each(["c89", "gnu89", "iso9899:199409", "c99", "gnu99", "c11", "gnu17", "c2x"])(
    "gives -std=%s gcc's macros",
    async (name) => {
      if (!(await isTargetGcc())) return;
      const macrosOf = async (...flags) => {
        const { stdout } = await run("gcc", [...flags, "-dM", "-E", "-xc", "-"]);
        return new Map(Array.from(stdout.matchAll(/^#define (\S+) (.*)/gm), ([, macro, value]) => [macro, value]));
      };
      const ours = await macrosOf();
      for (const [macro, definition] of compilerFlags({ directory: ".", words: ["cc", `-std=${name}`] }).macros)
        if (definition === undefined) ours.delete(macro);
        else ours.set(macro, definition.split("=")[1] ?? "1");
      expect(ours).toEqual(await macrosOf(`-std=${name}`));
    },
  );
});

describe("annotations for several files", () => {
  const files = {
    "inc/count.h": "static int count(int n) {\n  int c = 0;\n  while (c < n) c++;\n  return c;\n}\nint fill(int n);\n",
    "src/fill.c":
      '#include "count.h"\nint fill(int n) {\n  int k = 0;\n  for (int i = 0; i < 4; i++) k += 2;\n  return k;\n}\n',
    "src/main.c":
      '#include "count.h"\nint main(void) {\n  int a = count(9), b = fill(1);\n  //@ assert a >= 9 && b == 8;\n  return 0;\n}\n',
  };
  const flags = ["src/main.c", "--link", "src/fill.c", "-I", "inc", "--emit", "acsl"];

  it("go to a copy of each, which Frama-C proves", () =>
    inFolderWith(files, async (folder, command) => {
      expect(await command(...flags, "-o", "out/")).toMatchObject({ status: 0, stderr: "" });
      const cwd = join(folder, "out");
      const sources = ["src/fill.c.acsl.c", "src/main.c.acsl.c"];
      expect(readdirSync(cwd, { recursive: true }).sort()).toEqual(["inc", "inc/count.h", "src", ...sources]);
      expect(readFileSync(join(cwd, "inc/count.h"), "utf8")).toContain("loop assigns c;");
      if (lacks("frama-c", "cvc4")) return;
      const { stdout } = await run("frama-c", ["-cpp-extra-args=-Iinc", "-wp", "-wp-prover", "cvc4,z3", ...sources], {
        cwd,
        env: { ...process.env, PWD: cwd },
      });
      expect(stdout).toMatch(/Proved goals: +(\d+) \/ \1\n/);
    }));

  it("need a folder, and overwrite no input", () =>
    inFolderWith(files, async (folder, command) => {
      expect(await command(...flags)).toMatchObject({ status: 2, stderr: expect.stringContaining("give a folder") });
      expect(await command(...flags, "-o", "./")).toMatchObject({
        status: 2,
        stderr: expect.stringContaining("would overwrite"),
      });
      expect(readFileSync(join(folder, "inc/count.h"), "utf8")).toBe(files["inc/count.h"]);
    }));
});
