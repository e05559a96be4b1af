import { spawn } from "node:child_process";
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, it } from "vitest";
import { COMMAND, inTemporary } from "../benchmarks/src/common.js";

const source = (step) => `#include "limit.h"
/*@ requires x < LIMIT; ensures \\result > x; */
int next(int x) { return x + ${step}; }
/*@ requires n >= 0; ensures \\result == n; */
int count(int n) { int i = 0; while (i < n) i++; return i; }`;

it("--watch verifies again what each save has changed", () =>
  inTemporary(async (folder) => {
    const [file, header] = ["f.c", "limit.h"].map((name) => join(folder, name));
    writeFileSync(header, "#define LIMIT 10");
    writeFileSync(file, source(1));
    const child = spawn(process.execPath, [COMMAND, file, "--watch", "--json"]);
    const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    const next = async () => JSON.parse((await lines.next()).value);
    const verdicts = ({ functions }) =>
      functions.map(({ verdict, unchanged }) => verdict + (unchanged ? " still" : ""));
    const save = (path, text) => {
      writeFileSync(`${path}~`, text);
      renameSync(`${path}~`, path);
    };
    try {
      expect(verdicts(await next())).toEqual(["safe", "safe"]);
      save(file, `\n\n${source(0)}`);
      const moved = await next();
      expect(verdicts(moved)).toEqual(["unsafe", "safe still"]);
      expect(moved.functions[1].invariants[0].line).toBe(7);
      save(file, "int broken(");
      expect((await next()).verdict).toBe("error");
      save(file, source(2));
      expect(verdicts(await next())).toEqual(["safe", "safe still"]);
      save(header, "#define LIMIT 20");
      expect(verdicts(await next())).toEqual(["safe", "safe still"]);
    } finally {
      child.kill();
    }
  }));
