"""BenchExec's tool-info module for dtinv. Copy it into BenchExec's benchexec/tools folder."""

import json
import re

from benchexec import result
from benchexec.tools.template import BaseTool2, UnsupportedFeatureException

# dtinv should stop by itself, and print what it has proved, before BenchExec ends it.
MARGIN_SECONDS = 2
SUPPORTED = re.compile(r"CHECK\(init\(main\(\)\),LTL\(G!(call\(\w+\(\)\)|overflow)\)\)")


def is_supported(property_file):
    with open(property_file, encoding="utf-8-sig") as file:
        return SUPPORTED.fullmatch("".join(file.read().split())) is not None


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
    """dtinv finds loop invariants with decision trees. It checks unreach-call and no-overflow."""

    def name(self):
        return "dtinv"

    def executable(self, tool_locator):
        return tool_locator.find_executable("dtinv")

    def version(self, executable):
        return self._version_from_tool(executable)

    def cmdline(self, executable, options, task, rlimits):
        if task.property_file and not is_supported(task.property_file):
            raise UnsupportedFeatureException("dtinv checks only the properties unreach-call and no-overflow")
        data_model = task.options.get("data_model") if isinstance(task.options, dict) else None
        limit = min(filter(None, [rlimits.cputime, rlimits.walltime]), default=None)
        defaults = ["--data-model", data_model] if data_model else []
        if task.property_file:
            defaults += ["--property", task.property_file]
        if limit:
            defaults += ["--timeout", str(max(1, limit - MARGIN_SECONDS))]
        return [executable, "--json", *defaults, *options, "--", task.single_input_file]

    def determine_result(self, run):
        report = report_in(run.output)
        if report.get("verdict") == "unsafe":
            overflows = report.get("property") == "no-overflow"
            return result.RESULT_FALSE_OVERFLOW if overflows else result.RESULT_FALSE_REACH
        others = {"safe": result.RESULT_TRUE_PROP, "unknown": result.RESULT_UNKNOWN}
        return others.get(report.get("verdict"), result.RESULT_ERROR)

    def get_value_from_output(self, output, identifier):
        """A column is a key of the report's stats, such as atoms or rounds."""
        value = report_in(output).get("stats", {}).get(identifier)
        return None if value is None else str(value)
