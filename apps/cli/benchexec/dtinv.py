"""BenchExec's tool-info module for dtinv. Copy it into BenchExec's benchexec/tools folder."""

import json

from benchexec import result
from benchexec.tools.template import BaseTool2, UnsupportedFeatureException

# dtinv should stop by itself, and print what it has proved, before BenchExec ends it.
MARGIN_SECONDS = 2
VERDICTS = {"safe": result.RESULT_TRUE_PROP, "unsafe": result.RESULT_FALSE_REACH, "unknown": result.RESULT_UNKNOWN}


def report_in(output):
    """The JSON report among a run's lines, which also hold its standard error."""
    for line in output:
        if line.startswith('{"schemaVersion"'):
            try:
                return json.loads(line)
            except ValueError:
                break
    return {}


class Tool(BaseTool2):
    """dtinv finds loop invariants with decision trees. It checks reachability only."""

    def name(self):
        return "dtinv"

    def executable(self, tool_locator):
        return tool_locator.find_executable("dtinv")

    def version(self, executable):
        return self._version_from_tool(executable)

    def cmdline(self, executable, options, task, rlimits):
        if task.property_file and "unreach-call" not in task.property_file:
            raise UnsupportedFeatureException("dtinv checks only the property unreach-call")
        data_model = task.options.get("data_model") if isinstance(task.options, dict) else None
        limit = rlimits.cputime or rlimits.walltime
        defaults = ["--data-model", data_model] if data_model else []
        if limit:
            defaults += ["--timeout", str(max(1, limit - MARGIN_SECONDS))]
        return [executable, "--json", *defaults, *options, "--", task.single_input_file]

    def determine_result(self, run):
        return VERDICTS.get(report_in(run.output).get("verdict"), result.RESULT_ERROR)

    def get_value_from_output(self, output, identifier):
        """A column is a key of the report's stats, such as atoms or rounds."""
        value = report_in(output).get("stats", {}).get(identifier)
        return None if value is None else str(value)
