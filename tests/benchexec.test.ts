import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { COMMAND, inTemporary, run } from "../benchmarks/src/common.js";
import { lacks } from "./tools.js";

/** Stands in for the few names that the module takes from BenchExec, and drives it on the real command. */
const DRIVER = `
import runpy, subprocess, sys
from types import SimpleNamespace as Names
result = Names(RESULT_TRUE_PROP="true", RESULT_FALSE_REACH="false(unreach-call)", RESULT_FALSE_OVERFLOW="false(no-overflow)", RESULT_UNKNOWN="unknown", RESULT_ERROR="ERROR")
sys.modules.update({"benchexec": Names(result=result), "benchexec.tools": Names(), "benchexec.tools.template": Names(BaseTool2=object, UnsupportedFeatureException=LookupError)})
tool = runpy.run_path("apps/cli/benchexec/dtinv.py")["Tool"]()
for path, property_file in zip(sys.argv[2::2], sys.argv[3::2]):
    task = Names(single_input_file=path, property_file=property_file, options={"data_model": "ILP32"})
    try:
        command = tool.cmdline(sys.argv[1], [], task, Names(cputime=900, walltime=60))
    except LookupError:
        print("unsupported")
        continue
    output = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
    print(tool.determine_result(Names(output=output)), tool.get_value_from_output(output, "atoms"), command[command.index("--timeout") + 1])
`;

it.skipIf(lacks("python3"))(
  "the BenchExec module reads the property, keeps to the lower limit and reads the verdicts",
  () =>
    inTemporary(async (folder) => {
      mkdirSync(join(folder, "unreach-call"));
      const file = (name, text) => {
        writeFileSync(join(folder, name), text);
        return join(folder, name);
      };
      const property = (name, formula) => file(`unreach-call/${name}.prp`, `CHECK( init(main()), LTL(${formula}) )\n`);
      const reach = property("a", "G ! call(reach_error())");
      const aborts = file(
        "aborts.c",
        "#include <assert.h>\nint main() { int n = unknown(); assert(n > 0); if (n++ < 0) reach_error(); }",
      );
      const tasks = [
        ["examples/figure1.spl", ""],
        [aborts, reach],
        [file("reaches.c", "int main() { reach_error(); }"), reach],
        [file("overflows.c", "int main() { return unknown() + 1; }"), property("b", "G ! overflow")],
        [aborts, property("c", "G valid-free")],
        ["missing.c", reach],
      ];
      const { stdout } = await run("python3", ["-c", DRIVER, COMMAND, ...tasks.flat()]);
      expect(stdout.trim().split("\n")).toEqual([
        "true 1 58",
        "true 0 58",
        "false(unreach-call) None 58",
        "false(no-overflow) None 58",
        "unsupported",
        "ERROR None 58",
      ]);
    }),
);
