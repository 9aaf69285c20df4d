"""Measures `formula`, finite models and `--hfl` on generated input. Usage: measure_explicit.py MUPROVE"""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

REJECTS = r"(mu X. \Z. Z || X [a]Z || X [b]Z) !q"
# The same, in a form that gets a table and no antichain.
TABULATED = r"(mu X. \Z. Z || true && (X [a]Z || X [b]Z)) !q"


def run(*arguments: str) -> tuple[str, float, int]:
    """The output, the seconds, and the megabytes of the largest process."""
    start = time.monotonic()
    command = [sys.argv[1], *arguments]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as child:
        output = child.stdout.read() if child.stdout else ""
        usage = os.wait4(child.pid, 0)[2]
    return output, time.monotonic() - start, usage.ru_maxrss >> 10


def report(title: str, *arguments: str) -> None:
    output, seconds, megabytes = sorted(
        (run(*arguments) for _ in range(3)), key=lambda own: own[1]
    )[1]
    print(f"{title}: {output.split()[0]}, {seconds:.2f} s, {megabytes} MB", flush=True)


def include(n: int) -> str:
    period = "q && X(" * 2 * n + "!q && X Z" + ")" * 2 * n
    return f"(nu Z. {period}) -> nu Z. mu Y. !q && X Z || q && X(q && X Y)"


def nester(n: int) -> str:
    binders = "".join(f"{'mu' if i % 2 else 'nu'} Z{i}. " for i in range(1, n + 1))
    body = "".join(f"q{i} || X(Z{i} && (" for i in range(1, n)) + f"q{n} || X Z{n}" + "))" * (n - 1)
    return f"({binders}{body}) || !({binders}{body})"


def counter(n: int) -> str:
    bits = (f"X c{i + 1} <-> c{i + 1} && !c{i} || c{i} && (X c{i} <-> c{i + 1})" for i in range(n))
    faults = "".join(f" || !({bit})" for bit in ["c0 <-> X !c0", *bits])
    return "".join(f"!c{i} || " for i in range(n + 1)) + f"mu Z. X Z{faults}"


def formulas() -> None:
    for family, sizes in [(include, [5, 20]), (nester, [4, 6]), (counter, [5, 8])]:
        for n in sizes:
            for method in ["morphisms", "automata"]:
                report(
                    f"{family.__name__} {n}, {method}",
                    "formula",
                    "valid",
                    family(n),
                    "--method",
                    method,
                )


def models(path: Path) -> None:
    """A ring, and a ring with three random transitions more from each state."""
    for degree in [1, 4]:
        for count in [1_000_000, 2_000_000, 4_000_000]:
            rng, states = random.Random(0), count // degree
            with path.open("w") as file:
                file.write(f"des (0,{count},{states})\n")
                for source in range(states):
                    for target in [
                        (source + 1) % states,
                        *(rng.randrange(states) for _ in range(degree - 1)),
                    ]:
                        file.write(f'({source},"{rng.choice(["req", "ack", "tau"])}",{target})\n')
            for formula in ["[true*]<true>true", "[true*.req] mu Z. [!ack]Z && <true>true"]:
                report(
                    f"{count} transitions, {states} states, {formula}",
                    "verify",
                    str(path),
                    "--mu",
                    formula,
                )


def automata(path: Path, size: int, cases: Iterable[tuple[float, float]], formula: str) -> str:
    """Tabakov and Vardi's random automata, for each density of transitions and of final states."""
    rng, tables, times = random.Random(0), [], []
    for density, final in cases:
        finals = rng.sample(range(size), round(final * size))
        lines = ["initial 0", *(f"state {own}: {'q' * (own in finals)}" for own in range(size))]
        for letter in "ab":
            pairs = rng.sample(range(size * size), round(density * size))
            lines += (f"{pair // size} -> {pair % size}: {letter}" for pair in pairs)
        path.write_text("\n".join(lines))
        output, seconds, _ = run(
            "verify", str(path), "--hfl", formula, "--json", "--stats", "--no-trace"
        )
        tables.append(json.loads(output)["stats"]["arguments"])
        times.append(seconds)
    return (
        f"{len(times)} automata of {size} states: {statistics.mean(tables):.1f} arguments on average, "
        f"at most {max(tables)}; median {statistics.median(times):.3f} s, at most {max(times):.3f} s"
    )


def main() -> None:
    formulas()
    with tempfile.TemporaryDirectory() as folder:
        models(Path(folder, "model.aut"))
        path = Path(folder, "automaton.kripke")
        grid = [(r / 10, f / 10) for r in range(1, 26) for f in range(1, 11)]
        print("antichains,", automata(path, 10, grid * 20, REJECTS))
        print("tables,", automata(path, 10, grid * 20, TABULATED))
        print("antichains,", automata(path, 100, grid * 2, REJECTS))


if __name__ == "__main__":
    main()
