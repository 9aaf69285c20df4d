"""BenchExec's tool-info module for muprove.

With this folder on PYTHONPATH, a benchmark definition names it as `tool=".muprove_tool"`.
"""

import re
from pathlib import Path

from benchexec import result
from benchexec.tools.template import BaseTool2, UnsupportedFeatureException

# What has another width in ILP32 than in muprove's LP64.
WIDE = re.compile(rb"\b(long|sizeof|s?size_t|ptrdiff_t|u?intptr_t|U?LONG_M..|\d\w*[lL][uU]?)\b")

# The share of the CPU time and of the memory at which muprove stops by itself.
MARGIN = 0.9


class Tool(BaseTool2):  # type: ignore[misc]
    """muprove proves and refutes temporal properties of C programs and transition systems."""

    def name(self) -> str:
        return "muprove"

    def executable(self, tool_locator: BaseTool2.ToolLocator) -> str:
        return str(tool_locator.find_executable("muprove"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="muprove "))

    def cmdline(
        self,
        executable: str,
        options: list[str],
        task: BaseTool2.Task,
        rlimits: BaseTool2.ResourceLimits,
    ) -> list[str]:
        program = task.single_input_file
        settings = task.options if isinstance(task.options, dict) else {}
        if settings.get("language", "C") != "C":
            raise UnsupportedFeatureException(f"muprove cannot read {settings['language']}")
        if settings.get("data_model") == "ILP32" and WIDE.search(Path(program).read_bytes()):
            # A task for which there is no answer must not end the whole run.
            return ["echo", "unknown\n  reason: the program depends on the widths of ILP32"]

        limits = ["--timeout", str(time_limit(rlimits))]
        if rlimits.cpu_cores:
            limits += ["--jobs", str(rlimits.cpu_cores)]
        if rlimits.memory:
            limits += ["--memory", str(max(1, int(rlimits.memory * MARGIN) >> 20))]
        own = ["--property", task.property_file] if task.property_file else []
        return [executable, "verify", *limits, *own, *options, "--", program]

    def determine_result(self, run: BaseTool2.Run) -> str:
        verdicts = {
            (0, "holds"): result.RESULT_TRUE_PROP,
            (1, "fails"): result.RESULT_FALSE_PROP,
            (0, "unknown"): result.RESULT_UNKNOWN,
            (3, "unknown"): result.RESULT_UNKNOWN,
        }
        # Warnings may come first, since the output has standard error too.
        found = (verdicts.get((run.exit_code.value, line)) for line in run.output)
        return str(next(filter(None, found), result.RESULT_ERROR))


def time_limit(rlimits: BaseTool2.ResourceLimits) -> float:
    """The seconds of wall time within which no limit of BenchExec's is met."""
    limits = [rlimits.walltime, rlimits.cputime and rlimits.cputime / (rlimits.cpu_cores or 1)]
    return float(MARGIN * min(filter(None, limits), default=1e9))
