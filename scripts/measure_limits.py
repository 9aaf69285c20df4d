"""Gives muprove input just past each stated limit and far past it, under a cap on memory and time.

Usage: measure_limits.py MUPROVE [WORD]

It prints a row for each limit whose name has the word, and exits 1 if some answer does not name it.
"""

import multiprocessing
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

# 2 GiB of data and 20 s of processor time for each process, and no core file.
CAPPED = 'ulimit -d 2097152; ulimit -t 20; ulimit -c 0; exec "$0" "$@"'
MIB = 1 << 20
REFUSED, UNKNOWN = 2, 3

SYSTEM = "START: 0; FROM: 0; x := nondet(); TO: 0;"
THREADS = "#include <pthread.h>\nint x; pthread_t t;\n"
C = "verify p.c --safety"
HOA = "verify system.t2 --never p.hoa"
PRP = "verify system.t2 --property p.prp"


@dataclass
class Limit:
    name: str
    command: str
    """Its word that starts with `p.` is the generated file."""
    text: Callable[[int], str | int]
    """The file for a size, or the length of one that is all zeros."""
    sizes: tuple[int, int]
    answer: str
    code: int = REFUSED


def each(count: int, pattern: str, between: str = " ") -> str:
    """The pattern for each `{n}` from 1, where `{m}` is the number before."""
    return between.join(pattern.format(n=n + 1, m=n) for n in range(count))


def nested(depth: int, inner: str = "1") -> str:
    return "(" * depth + inner + ")" * depth


def c_main(body: str) -> str:
    return f"int x; int main(void) {{ {body} }}"


def t2(expression: str) -> str:
    return f"START: 0; FROM: 0; x := {expression}; TO: 0;"


def prp(formula: str) -> str:
    return f"CHECK( init(main()), LTL({formula}) )"


def hoa(body: str, acceptance: str = "1 Inf(0)", atoms: int = 1) -> str:
    propositions = each(atoms, '"x == {n}"')
    header = f"HOA: v1 Start: 0 AP: {atoms} {propositions} Acceptance: {acceptance}"
    return f"{header} --BODY-- {body} --END--"


def smt2(definitions: str, guard: str) -> str:
    return (
        f"(declare-sort Loc 0) (declare-const a Loc) {definitions}"
        "(define-fun init_main ((pc Loc) (x Int)) Bool (= pc a))"
        "(define-fun next_main ((pc Loc) (x Int) (pc1 Loc) (x1 Int)) Bool"
        f" (and (= pc a) (= pc1 a) {guard}))"
    )


def doubling_calls(depth: int) -> str:
    return "void f0(void) { x++; }" + each(depth, "void f{n}(void) {{ f{m}(); f{m}(); }}")


def thread(definitions: str, body: str) -> str:
    run = f"void *run(void *own) {{ {body} return 0; }}"
    return f"{THREADS}{definitions} {run} int main(void) {{ pthread_create(&t, 0, run, 0); }}"


def many_threads(count: int) -> str:
    run = "void *run(void *own) { return 0; }"
    start = "pthread_create(&t, 0, run, 0); pthread_join(t, 0);"
    return f"{THREADS}{run} int main(void) {{ {start * count} }}"


def limits() -> list[Limit]:
    brackets, tokens = (1001, 30_000_000), (50_001, 15_000_000)
    deep, long = "limit of 1000", "limit of 100000 tokens"
    return [
        Limit("File", C, lambda n: n, (64 * MIB + 1, 100_000 * MIB), "limit of 64 MiB"),
        Limit(
            "Finite model",
            "verify p.aut --termination",
            lambda n: n,
            (1024 * MIB + 1, 100_000 * MIB),
            "limit of 1024 MiB",
        ),
        Limit(
            "Preprocessed file",
            C,
            lambda n: f"#define M0 {'x' * 1023}\n" + each(n, "#define M{n} M{m} M{m}\n") + f"M{n}",
            (16, 60),
            "limit of 64 MiB",
        ),
        Limit(
            "Preprocessor's memory",
            C,
            lambda n: "#define F(a) a a\n" + "F(" * n + "x" + ")" * n,
            (26, 60),
            "limit of 1 GiB",
        ),
        Limit("Brackets, C", C, lambda n: c_main(f"x = {nested(n - 1)};"), brackets, deep),
        Limit("Brackets, T2", "verify p.t2 --safety", lambda n: t2(nested(n)), brackets, deep),
        Limit("Brackets, OCaml", "verify p.ml --safety", nested, brackets, deep),
        Limit("Brackets, .hes", "verify p.hes", nested, brackets, deep),
        Limit("Brackets, .smt2", "verify p.smt2", nested, brackets, deep),
        Limit("Brackets, .ari", "verify p.ari", nested, brackets, deep),
        Limit("Brackets, clauses", "solve p.alfp", nested, brackets, deep),
        Limit("Brackets, HOA", HOA, lambda n: hoa("", nested(n)), brackets, deep),
        Limit("Brackets, property", PRP, lambda n: prp(nested(n)), brackets, deep),
        Limit("Tokens, C", C, lambda n: c_main(f"x = {'x + ' * n}1;"), tokens, long),
        Limit("Tokens, T2", "verify p.t2 --safety", lambda n: t2("x + " * n + "1"), tokens, long),
        Limit("Tokens, OCaml", "verify p.ml --safety", lambda n: "x + " * n, tokens, long),
        Limit("Tokens, .hes", "verify p.hes", lambda n: "1 + " * n, tokens, long),
        Limit("Tokens, .smt2", "verify p.smt2", lambda n: f"(+ {'x 1 ' * n})", tokens, long),
        Limit("Tokens, clauses", "solve p.alfp", lambda n: "p&& " * n, tokens, long),
        Limit("Tokens, property", PRP, lambda n: prp("x + " * n), tokens, long),
        Limit("Tokens, HOA", HOA, lambda n: hoa("", "1 " + "t | " * n), tokens, long),
        Limit(
            "Chain of `else if`",
            C,
            lambda n: c_main("if (x) x++; else " * n + ";"),
            (10_001, 1_000_000),
            "limit of 10000",
        ),
        Limit(
            "C object",
            C,
            lambda n: f"char a[{n}];" + c_main("a[x] = 1;"),
            (1 << 36, 1 << 62),
            "64 GiB or more",
        ),
        Limit(
            "Designated elements",
            C,
            lambda n: f"char a[] = {{ [1 ... {n}] = 1 }};" + c_main("x = a[x];"),
            ((1 << 17) + 2, 1 << 35),
            "limit of 131072",
        ),
        Limit(
            "Instructions",
            "verify p.c --termination",
            lambda n: "int x;" + doubling_calls(n) + c_main(f"f{n}();"),
            (19, 1000),
            "limit of 2000000",
        ),
        Limit(
            "Instructions of a thread",
            C,
            lambda n: thread(doubling_calls(n), f"f{n}();"),
            (17, 1000),
            "limit of 500000",
        ),
        Limit(
            "Atomic sections",
            C,
            lambda n: thread(
                "void __VERIFIER_atomic_begin(void);", "__VERIFIER_atomic_begin();" * n
            ),
            (17, 10_000),
            "limit of 16",
        ),
        Limit("Threads", C, many_threads, (33, 1000), "not modelled", UNKNOWN),
        Limit(
            "Operators",
            PRP,
            lambda n: prp("X " * n + "x > 0"),
            (10_001, 90_000),
            "limit of 10000 operators",
        ),
        Limit(
            "Automaton's states, HOA",
            HOA,
            lambda n: hoa(each(n, "State: {m} [0] {n}") + f" State: {n}"),
            (5000, 499_999),
            "limit of 5000 states",
        ),
        Limit(
            "Automaton's states, LTL",
            PRP,
            lambda n: prp(f"F(x == 0 && {'X ' * n}x == 1)"),
            (13, 1000),
            "limit of 5000 states",
        ),
        Limit(
            "Automaton's edges",
            HOA,
            lambda n: hoa(" ".join(f"State: {own} {each(n, '[0] {m}')}" for own in range(n))),
            (317, 999),
            "100000 edges",
        ),
        Limit(
            "States and edges in a HOA file",
            HOA,
            lambda n: hoa(f"State: 0 {'[0] 0 ' * 999}" * n),
            (1001, 10_000),
            "limit of 1000000 states and edges",
        ),
        Limit(
            "Acceptance sets",
            HOA,
            lambda n: hoa("State: 0 [0] 0", f"{n} {each(n, 'Inf({m})', '&')}"),
            (129, 30_000),
            "limit of 128 acceptance sets",
        ),
        Limit(
            "Atoms",
            HOA,
            lambda n: hoa("State: 0 [0] 0", atoms=n),
            (257, 90_000),
            "limit of 256 atoms",
        ),
        Limit(
            "Copies, .hes",
            "verify p.hes",
            lambda n: "forall (x: int). " + each(n, "(x > {n} <=>") + " x > 0" + ")" * n,
            (19, 999),
            "limit of 1000000 copies",
        ),
        Limit(
            "Copies, .smt2",
            "verify p.smt2",
            lambda n: smt2(
                "(define-fun f0 ((x Int)) Int (+ x 1))"
                + each(n, "(define-fun f{n} ((x Int)) Int (f{m} (f{m} x)))"),
                f"(= x1 (f{n} x))",
            ),
            (19, 10_000),
            "limit of 1000000 copies",
        ),
        Limit(
            "Depth of definitions, .smt2",
            "verify p.smt2",
            lambda n: smt2(
                "(define-fun f0 () Bool true)" + each(n, "(define-fun f{n} () Bool f{m})"), f"f{n}"
            ),
            (100_000, 500_000),
            "limit of 100000",
        ),
        Limit(
            "Number in .aut",
            "verify p.aut --termination",
            lambda n: f"des (0, 0, 4294967296{'0' * n})",
            (0, 100 * MIB),
            "limit of 4294967295",
        ),
        Limit(
            "Universe",
            "solve p.alfp",
            lambda n: f"universe 1..{n};",
            (1_000_001, 1 << 63),
            "limit of 1000000 elements",
        ),
        Limit(
            "Truth values",
            "solve p.alfp",
            lambda n: f"universe a; lattice {each(n - 2, 'no < v{n} < yes', ', ')};",
            (257, 1_000_000),
            "limit of 256 values",
        ),
        Limit(
            "Join-irreducible values",
            "solve p.alfp",
            lambda n: f"universe a; lattice v0 < {each(n, 'v{n}', ' < ')};",
            (65, 255),
            "limit of 64 join-irreducible",
        ),
        Limit(
            "States for `--hfl`",
            "verify p.c --hfl 'nu Z. x >= 0 && []Z'",
            lambda n: c_main(f"while (x < {n}) x++;"),
            (125_000, 2_000_000_000),
            "limit of 250000 states",
            UNKNOWN,
        ),
    ]


def write(path: Path, limit: Limit, size: int) -> None:
    text = limit.text(size)
    with path.open("w") as file:
        if isinstance(text, int):
            file.truncate(text)
        else:
            file.write(text)


def measure(muprove: Path, limit: Limit, size: int) -> tuple[str, str, bool]:
    """The cost, the answer, and whether that names the limit."""
    words = shlex.split(limit.command)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "system.t2").write_text(SYSTEM)
        # A child's peak memory starts from this process's, which must therefore stay small.
        path = folder / next(word for word in words if word.startswith("p."))
        writer = multiprocessing.get_context("fork").Process(target=write, args=(path, limit, size))
        writer.start()
        writer.join()
        with (folder / "said").open("w") as out:
            command = ["sh", "-c", CAPPED, str(muprove), *words, "--timeout", "600"]
            child = subprocess.Popen(command, cwd=folder, stdout=out, stderr=out)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        with (folder / "said").open(errors="replace") as said:
            lines = said.read(10_000).splitlines() or [""]
    naming = [line for line in lines if limit.answer in line]
    cost = f"{usage.ru_utime + usage.ru_stime:.2f} s, {usage.ru_maxrss >> 10} MB"
    answer = f"exit {child.returncode}: {(naming or lines)[0].strip()[:120]}"
    return cost, answer, bool(naming) and child.returncode == limit.code


def main(muprove: Path, word: str = "") -> int:
    print("| limit | just past | far past | answer |\n| --- | --- | --- | --- |")
    faults = 0
    for limit in limits():
        if word in limit.name:
            results = [measure(muprove, limit, size) for size in limit.sizes]
            costs = [cost if named else f"WRONG: {cost}" for cost, _, named in results]
            answers = "; ".join(dict.fromkeys(answer for _, answer, _ in results))
            print(f"| {limit.name} | {' | '.join(costs)} | {answers} |", flush=True)
            faults += sum(not named for _, _, named in results)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), *sys.argv[2:]))
