"""BenchExec's tool-info module for muprove.

With this folder on PYTHONPATH, a benchmark definition names it as `tool=".muprove_tool"`.
"""

from benchexec import result
from benchexec.tools.template import BaseTool2, UnsupportedFeatureException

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

        limits = ["--timeout", str(time_limit(rlimits))]
        if rlimits.cpu_cores:
            limits += ["--jobs", str(rlimits.cpu_cores)]
        if rlimits.memory:
            limits += ["--memory", str(max(1, int(rlimits.memory * MARGIN) >> 20))]
        own = ["--property", task.property_file] if task.property_file else []
        if "data_model" in settings:
            own += ["--data-model", settings["data_model"].lower()]
        return [executable, "verify", *limits, *own, *options, "--", program]

    def determine_result(self, run: BaseTool2.Run) -> str:
        verdicts = {
            (0, "holds"): result.RESULT_TRUE_PROP,
            (1, "fails"): result.RESULT_FALSE_PROP,
            (3, "unknown"): result.RESULT_UNKNOWN,
        }
        # Warnings may come first, since the output has standard error too.
        found = (verdicts.get((run.exit_code.value, line)) for line in run.output)
        return str(next(filter(None, found), result.RESULT_ERROR))


def time_limit(rlimits: BaseTool2.ResourceLimits) -> float:
    """The seconds of wall time within which no limit of BenchExec's is met."""
    limits = [rlimits.walltime, rlimits.cputime and rlimits.cputime / (rlimits.cpu_cores or 1)]
    return float(MARGIN * min(filter(None, limits), default=1e9))
