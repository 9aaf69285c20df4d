"""Compares the automata of `muprove translate --to hoa` with Spot's.

Usage: compare_with_spot.py MUPROVE [ROOT SUITE...]

Each automaton must accept exactly the words that violate its formula. The formulas are random
ones, and the LTL properties of the suites, whose files are under ROOT. Over the suites, the states
must not total more than 1.5 times those of Spot's small transition-based Büchi automata.
"""

import csv
import itertools
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import spot

MOST_RATIO = 1.5
RANDOM_FORMULAS = 300
ATOM = re.compile(r'"[^"]*"|AP\((?:[^()]|\([^()]*\))*\)')


def properties(root: Path, suite: Path) -> Iterator[str]:
    """The text of each task's formula."""
    with suite.open(encoding="utf-8") as rows:
        for row in csv.DictReader(rows, delimiter="\t"):
            arguments = shlex.split(row["args"] or "")
            path = root / (arguments[1] if arguments else row["file"])
            pattern = r"LTL\((.*)\)\s*\)" if arguments else r"ltl invariant \w+:(.*);"
            found = re.search(pattern, path.read_text(encoding="latin-1"))
            if found is None:
                sys.exit(f"{path} has no LTL property")
            yield found[1]


def over_plain_atoms(text: str) -> str:
    """The formula in the spelling of both tools, with `p0`, `p1`, ... for its atoms."""
    names: dict[str, str] = {}
    plain = ATOM.sub(lambda atom: names.setdefault(atom[0], f" p{len(names)} "), text)
    return plain.replace("WU", "W").replace("==>", "->")


def random_formulas() -> Iterator[str]:
    formulas = spot.randltl(4, seed=1, tree_size=(8, 22), simplify=0, ltl_priorities="xor=0,M=0")
    for formula in itertools.islice(formulas, RANDOM_FORMULAS):
        text = formula.to_str("spot", parenth=True)
        text = re.sub(r"\b[01]\b", lambda bit: "true" if bit[0] == "1" else "false", text)
        yield text.replace("&", "&&").replace("|", "||")


def states(muprove: str, program: Path, text: str) -> tuple[int, int]:
    """How many states our automaton and Spot's have, if they are equivalent."""
    command = [muprove, "translate", str(program), "--ltl", text, "--to", "hoa"]
    ours = spot.automaton(
        subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.decode()
    )
    violation = spot.formula.Not(spot.formula(text))
    if not spot.are_equivalent(ours, violation):
        sys.exit(f"the automaton for {text} is wrong")
    return ours.num_states(), spot.translate(violation, "Buchi", "Small").num_states()


def compare(muprove: str, name: str, formulas: list[str]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "atoms.c")
        variables = ", ".join(f"p{number}" for number in range(32))
        program.write_text(f"int {variables};\nint main(void) {{}}\n", encoding="utf-8")
        counts = [states(muprove, program, text) for text in formulas]
    ours, theirs = sum(own for own, _ in counts), sum(other for _, other in counts)
    print(f"{len(formulas)} {name}: equivalent, with {ours} states to Spot's {theirs}")
    return ours / theirs


def main(muprove: str, *paths: str) -> None:
    compare(muprove, "random formulas", list(random_formulas()))
    texts = [text for suite in paths[1:] for text in properties(Path(paths[0]), Path(suite))]
    if texts and compare(muprove, "properties", list(map(over_plain_atoms, texts))) > MOST_RATIO:
        sys.exit(f"that is more than {MOST_RATIO} times as many")


if __name__ == "__main__":
    main(*sys.argv[1:])
