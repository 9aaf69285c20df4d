"""Asks whether C programs compute what they do under gcc. Exits 1 if a verdict is wrong.

`csmith COUNT` takes random programs, and compares a checksum of their globals. `folder DIR` takes
programs of one file each, and compares their exit status.
"""

import argparse
import itertools
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

VERIFY = "--safety --integers wrap --volatile memory --malloc succeeds --no-trace --json"
GCC = "gcc -w -std=gnu11 -fwrapv -fsigned-char"
CSMITH = (
    "csmith --concise --no-argc --no-float --no-hash-value-printf --strict-volatile-rule"
    " --max-funcs 2 --max-block-depth 3 --max-expr-complexity 5 --max-array-dim 2"
    " --max-array-len-per-dim 5 --max-struct-fields 6"
)
KINDS = ["exact", "not modelled", "timed out", "refused", "wrong"]

# Stands in for csmith.h, which takes longer to read than the program.
RUNTIME = r"""#include <stdint.h>
int printf(const char *, ...);
void reach_error(void);
static uint64_t checksum;
static void mix(uint64_t value) { checksum = checksum * 1000003 + value + 1; }
#define transparent_crc(value, name, verbose) mix(value)
#define platform_main_begin()
#define crc32_gentab()
#ifdef NATIVE
#include <sys/time.h>
/* One program in ten never ends, and the others need far less time than this. */
__attribute__((constructor)) static void limit(void) {
  setitimer(ITIMER_VIRTUAL, &(struct itimerval) { .it_value.tv_usec = 50000 }, 0);
}
#define platform_main_end(crc, verbose) printf("%llu", (unsigned long long) checksum)
#else
#define platform_main_end(crc, verbose) if (checksum != EXPECTED) reach_error()
#endif
"""
# The bodies of csmith's safe operations, where signed arithmetic wraps.
OPERATIONS = {
    "add": "a + b",
    "sub": "a - b",
    "mul": "a * b",
    "div": "b == 0 || b == -1 ? a : a / b",
    "mod": "b == 0 || b == -1 ? a : a % b",
    "lshift": "a << (b & 31)",
    "rshift": "a >> (b & 31)",
    "unary_minus": "-a",
}

# Goes round a program, so that every end but the expected one is a failure.
CHECKED_EXIT = """#define main tested_main
#define exit checked_exit
#define abort reach_error
void checked_exit(int);
#line 1
{program}
#undef main
#undef exit
void exit(int), reach_error(void);
void checked_exit(int status) {{ if ((status & 255) != EXPECTED) reach_error(); exit(0); }}
int main(void) {{ char name[] = "native", *argv[] = {{ name, 0 }}; checked_exit({call}); }}
"""
MAIN = re.compile(r"\bmain\s*\(\s*(?:void)?([^)]*)\)\s*\{")
BRACE = re.compile(r"""//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[{}]""", re.DOTALL)


@dataclass
class Task:
    """A program that is safe exactly if it computes what it does under gcc."""

    name: str
    text: str


def run_natively(text: str, *flags: str) -> subprocess.CompletedProcess[bytes] | None:
    """The compiled program's run, if there is one that ends by itself within a second."""
    with tempfile.TemporaryDirectory() as folder:
        command = [*GCC.split(), "-o", "native", "-xc", "-", *flags]
        built = subprocess.run(
            command, input=text, encoding="latin-1", cwd=folder, capture_output=True, check=False
        )
        if built.returncode:
            return None
        try:
            ran = subprocess.run(
                ["./native"], input=b"", cwd=folder, capture_output=True, timeout=1, check=False
            )
        except subprocess.TimeoutExpired:
            return None
        return ran if ran.returncode >= 0 else None


def safe_operations(program: str) -> Iterator[str]:
    for name, operation, integer in sorted(
        set(re.findall(r"\b(safe_(\w+?)_func_(u?int\d+_t)\w+)", program))
    ):
        second = "" if operation == "unary_minus" else f", {integer} b"
        yield f"static {integer} {name}({integer} a{second}) {{ return {OPERATIONS[operation]}; }}\n"


def random_task(seed: int) -> Task | None:
    with tempfile.TemporaryDirectory() as folder:
        command = [*CSMITH.split(), "--seed", str(seed)]
        made = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    runtime = RUNTIME + "".join(safe_operations(made.stdout))
    text = made.stdout.replace('#include "csmith.h"', runtime)
    ran = None if made.returncode else run_natively(text, "-DNATIVE")
    if ran is None:
        return None
    return Task(f"csmith{seed}.c", f"#define EXPECTED {int(ran.stdout)}ull\n{text}")


def closing_brace(text: str, start: int) -> int:
    depth = 1
    for token in BRACE.finditer(text, start):
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        if depth == 0:
            return token.start()
    return len(text)


def file_task(path: Path) -> Task | None:
    text = path.read_text(encoding="latin-1")
    ran, main = run_natively(text, f"-I{path.parent}", "-lm"), MAIN.search(text)
    if not ran or not main:
        return None
    # Only under its own name does `main` return 0 at its end.
    end = closing_brace(text, main.end())
    call = "tested_main(1, argv)" if main[1].strip() else "tested_main()"
    text = CHECKED_EXIT.format(program=f"{text[:end]}return 0; {text[end:]}", call=call)
    return Task(path.name, f"#define EXPECTED {ran.returncode}\n{text}")


def judge(task: Task, options: argparse.Namespace) -> tuple[str, str]:
    """One of `KINDS`, and what muprove said."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, task.name)
        path.write_text(task.text, encoding="latin-1")
        command = [options.muprove, "verify", path, *VERIFY.split(), "--timeout", options.timeout]
        command += ["-I", options.folder] if options.source == "folder" else []
        ran = subprocess.run(command, capture_output=True, errors="replace", check=False)
    if ran.returncode not in (0, 1, 3):
        return "refused", f"exit {ran.returncode}: {' '.join(ran.stderr.split())[:200]}"
    report = json.loads(ran.stdout)
    if report["verdict"] == "unknown":
        late = "time limit" in report["reason"] or "not modelled" not in report["reason"]
        return "timed out" if late else "not modelled", report["reason"]
    if any("vacuous" in warning for warning in report["warnings"]):
        return "wrong", "vacuous"
    return "exact" if report["verdict"] == "holds" else "wrong", report["verdict"]


def compare(task: Task | None, options: argparse.Namespace) -> str:
    if task is None:
        return "skipped"
    kind, said = judge(task, options)
    if kind != "exact":
        print(f"{task.name}: {kind}: {said}", flush=True)
    if kind in KINDS[2:]:
        kept = options.keep / kind.replace(" ", "-")
        kept.mkdir(parents=True, exist_ok=True)
        (kept / task.name).write_text(task.text, encoding="latin-1")
    return kind


def parse_options() -> argparse.Namespace:
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument("--jobs", type=int, default=1)
    common.add_argument("--timeout", default="10", help="seconds for each verdict")
    common.add_argument(
        "--keep",
        type=Path,
        default=Path("target/compare-with-gcc"),
        help="the folder for the programs that time out, are refused or get a wrong verdict",
    )
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("muprove")
    sources = parser.add_subparsers(dest="source", required=True)
    csmith = sources.add_parser("csmith", parents=[common])
    csmith.add_argument("count", type=int)
    csmith.add_argument("--first", type=int, default=1, metavar="SEED")
    folder = sources.add_parser("folder", parents=[common])
    folder.add_argument("folder", type=lambda name: Path(name).resolve(strict=True))
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    counts: Counter[str] = Counter()
    with ThreadPoolExecutor(options.jobs) as pool:
        if options.source == "folder":
            paths = sorted(options.folder.glob("*.c"))
            counts.update(pool.map(lambda path: compare(file_task(path), options), paths))
        else:
            seeds = itertools.count(options.first)
            while missing := options.count - (counts.total() - counts["skipped"]):
                if counts["skipped"] > options.count + 20:
                    sys.exit("too few of csmith's programs compile and end")
                batch = itertools.islice(seeds, missing)
                counts.update(pool.map(lambda seed: compare(random_task(seed), options), batch))
    print(", ".join(f"{counts[kind]} {kind}" for kind in KINDS))
    print(f"{counts['skipped']} skipped, which gcc does not compile or which run too long")
    return int(counts["wrong"] > 0)


if __name__ == "__main__":
    sys.exit(main())
