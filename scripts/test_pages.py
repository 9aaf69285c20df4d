"""Opens the pages of `verify --html` and `bench --html` in headless Chromium.

Usage: test_pages.py MUPROVE FOLDER. The pages and their screenshots are left in the folder.
"""

import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
RELEASED = "AG(locked == 1 -> AF locked == 0)"
MARKUP = "</script><img src=x onerror=\"document.title='taken'\">&amp;"


class Pages:
    def __init__(self, muprove: Path, folder: Path, page: Page) -> None:
        self.muprove, self.folder, self.page = muprove, folder, page

    def run(self, *arguments: str | Path) -> None:
        ran = subprocess.run(
            [self.muprove, *arguments], cwd=self.folder, capture_output=True, check=False
        )
        assert ran.returncode in (0, 1, 3), ran

    def open(self, name: str, *arguments: str | Path) -> Page:
        self.run(*arguments, "--html", f"{name}.html")
        self.page.goto((self.folder / f"{name}.html").as_uri())
        return self.page

    def shoot(self, name: str) -> None:
        self.page.screenshot(path=self.folder / f"{name}.png")


def counterexample(pages: Pages) -> None:
    page = pages.open("fails", "verify", EXAMPLES / "lock_leak.c", "--ctl", RELEASED)
    expect(page.locator("h1 .verdict")).to_have_text("fails")
    expect(page.locator(".facts")).to_contain_text("signed arithmetic does not overflow")
    expect(page.locator("g.current text")).to_have_text("start")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("j")
    expect(page.locator("tr.current")).to_contain_text("locked = 1;")
    expect(page.locator("g.current text")).to_have_text("18: locked = 1")
    expect(page.locator(".values .changed")).to_have_text("locked = 1")
    page.keyboard.press("ArrowUp")
    expect(page.locator(".values")).to_contain_text("locked = 0")
    page.keyboard.press("End")
    expect(page.locator(".loop .current")).to_contain_text("waiting -= 2")
    page.keyboard.press("ArrowRight")
    expect(page.locator(".loop .current")).to_contain_text("while (waiting != 0)")
    expect(page.locator(".edge.cycle")).to_have_count(2)
    pages.shoot("fails")
    page.keyboard.press("Home")
    page.get_by_label("Next step").click()
    expect(page.locator(".step.current")).to_contain_text("int length")


def proof(pages: Pages) -> None:
    page = pages.open("holds", "verify", EXAMPLES / "lock.c", "--ctl", RELEASED)
    loop = page.locator("tr", has_text="while (waiting > 0)")
    expect(loop.locator(".lemma", has_text="ranking")).to_contain_text("waiting")
    expect(page.locator(".step")).to_have_count(0)
    page.keyboard.press("ArrowDown")
    pages.shoot("holds")


def several(pages: Pages) -> None:
    properties = ["--termination", "--ctl", "EF ack"]
    page = pages.open("several", "verify", EXAMPLES / "channel.aut", *properties)
    expect(page.locator(".summary .verdict")).to_have_text(["fails", "holds"])
    pages.shoot("several")
    page.locator("#property-1 .step").first.click()
    page.keyboard.press("End")
    expect(page.locator("#property-1 .step.current")).to_contain_text("event ack")
    expect(page.locator("#property-0 .step.current")).to_contain_text("initial state")


def files_and_threads(pages: Pages) -> None:
    (pages.folder / "main.c").write_text(
        "#include <pthread.h>\nextern int count;\nvoid *add(void *);\nint main(void) {\n"
        "  pthread_t other;\n  pthread_create(&other, 0, add, 0);\n  count = 5;\n"
        "  pthread_join(other, 0);\n  assert(count >= 5);\n}\n"
    )
    (pages.folder / "add.c").write_text(
        "int count;\nvoid *add(void *none) {\n  count = count + 1;\n  return none;\n}\n"
    )
    page = pages.open("threads", "verify", "main.c", "add.c", "--safety")
    expect(page.locator(".reason")).to_contain_text("a false assertion at main.c:9")
    expect(page.locator(".file")).to_have_text(["main.c", "add.c"])
    expect(page.locator(".actors code")).to_have_count(2)
    added = page.locator(".step", has_text="count = count + 1").last
    added.click()
    expect(page.locator("tr.current")).to_contain_text("count = count + 1;")
    stored = page.locator(".step", has_text="count = 5").first
    left, right = (own.locator("> code").bounding_box() for own in [stored, added])
    assert left and right and left["x"] + 50 < right["x"], (left, right)
    expect(page.locator("h1")).to_contain_text("main.c and 1 more file")
    pages.shoot("threads")
    page = pages.open("order", "verify", "add.c", "main.c", "--safety")
    expect(page.locator("g.node", has_text="count = 5")).to_have_count(1)
    expect(page.locator("g.node.stem", has_text="count = 5")).to_have_count(1)


def deadlock(pages: Pages) -> None:
    page = pages.open("deadlock", "verify", EXAMPLES / "transfer.c", "--termination")
    expect(page.locator(".loop .effect")).to_have_text(["waits: refund has b", "waits: main has a"])
    page.keyboard.press("End")
    expect(page.locator(".values code", has_text="= locked")).to_have_count(2)
    pages.shoot("deadlock")


def library_call_is_no_loop(pages: Pages) -> None:
    (pages.folder / "copy.c").write_text(
        "#include <string.h>\nchar text[4];\nint main(void) {\n"
        '  strcpy(text, "ab");\n  assert(!text[0]);\n}\n'
    )
    page = pages.open("copy", "verify", "copy.c", "--safety")
    expect(page.locator("g.node")).to_have_count(4)
    expect(page.locator(".edge")).to_have_count(3)


def markup_stays_text(pages: Pages) -> None:
    name = "<img src=x onerror=f()>.aut"
    (pages.folder / name).write_text(f'des (0, 1, 1)\n(0, "{MARKUP}", 0)\n')
    page = pages.open("markup", "verify", name, "--ltl", 'F "&lt;" || F terminated')
    page.keyboard.press("End")
    for place in [".step.current", "tr.current"]:
        expect(page.locator(place)).to_contain_text(MARKUP)
    expect(page.locator("h2")).to_contain_text("&lt;")
    expect(page).to_have_title(f"fails: {name}")
    expect(page.locator("img")).to_have_count(0)


def results(pages: Pages) -> None:
    pages.run("bench", EXAMPLES, "--termination", "--timeout", "2", "--jsonl", "race.jsonl")
    alone = ["--args", "--engine bmc", "--timeout", "0.2", "--csv", "bmc.csv"]
    pages.run("bench", EXAMPLES, "--termination", *alone)
    page = pages.open("results", "bench", "--compare", "bmc.csv", "race.jsonl")
    expect(page.locator(".plot polyline")).to_have_count(2)
    expect(page.locator(".plot circle")).to_have_count(page.locator("td.solved").count())
    expect(page.locator("tr", has_text="lock_leak.c").locator("td.solved").last).to_have_text(
        "fails"
    )
    pages.shoot("results")


def main(muprove: Path, folder: Path) -> None:
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    assert browser, "chromium is not on the PATH"
    folder.mkdir(parents=True, exist_ok=True)
    for earlier in ["race.jsonl", "bmc.csv"]:
        (folder / earlier).unlink(missing_ok=True)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=browser).new_page()
        page.set_viewport_size({"width": 1440, "height": 860})
        faults: list[str] = []
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: faults.append(message.text))
        page.on(
            "request", lambda own: None if own.is_navigation_request() else faults.append(own.url)
        )
        programs = [counterexample, proof, several, files_and_threads, deadlock]
        for test in [*programs, library_call_is_no_loop, markup_stays_text, results]:
            test(Pages(muprove, folder, page))
            assert not faults, (test.__name__, faults)
    print("The pages work in Chromium.")


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
