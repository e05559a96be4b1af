import { expect, it } from "vitest";
import { COMMAND, run } from "../benchmarks/src/common.js";
import { lacks } from "./tools.js";

/** Stands in for the few names that the module takes from BenchExec, and drives it on the real command. */
const DRIVER = `
import runpy, subprocess, sys
from types import SimpleNamespace as Names
result = Names(RESULT_TRUE_PROP="true", RESULT_FALSE_REACH="false(unreach-call)", RESULT_UNKNOWN="unknown", RESULT_ERROR="ERROR")
sys.modules.update({"benchexec": Names(result=result), "benchexec.tools": Names(), "benchexec.tools.template": Names(BaseTool2=object, UnsupportedFeatureException=Exception)})
tool = runpy.run_path("apps/cli/benchexec/dtinv.py")["Tool"]()
for path in sys.argv[2:]:
    task = Names(single_input_file=path, property_file="unreach-call.prp", options={"data_model": "ILP32"})
    output = subprocess.run(tool.cmdline(sys.argv[1], [], task, Names(cputime=60, walltime=None)), capture_output=True, text=True).stdout.splitlines()
    print(tool.determine_result(Names(output=output)), tool.get_value_from_output(output, "atoms"))
`;

it.skipIf(lacks("python3"))("the BenchExec module builds a working command line and reads its verdicts", async () => {
  const { stdout } = await run("python3", [
    "-c",
    DRIVER,
    COMMAND,
    "examples/figure1.spl",
    "examples/bug.c",
    "missing.c",
  ]);
  expect(stdout).toBe("true 1\nfalse(unreach-call) None\nERROR None\n");
});
