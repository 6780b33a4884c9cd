"""From a slider's move to the frame that shows it, in Chromium. With a path, saves a picture."""

import shutil
import sys

import numpy as np

import sweep
from benchmarks.measuring import ROOT, emit
from tests import browser

if __name__ == "__main__" and shutil.which("chromium"):
    explorer = sweep.explore(ROOT / "configs" / "doubly_reinforced.toml")
    with browser.opened(explorer.url) as page:
        for what, name in (("an axis", "slider d"), ("a constant", "slider b")):
            times = [
                page.evaluate(browser.MOVE, [name, position])
                for position in (*range(21, 41), 20 * (what == "an axis"))
            ]
            value = f"{np.median(times):.0f} ms ({min(times):.0f} to {max(times):.0f})"
            met = bool(np.median(times) < 200)
            emit(
                kind="fact",
                what=f"The explorer follows the slider of {what}",
                value=value,
                target="< 200 ms",
                met=met,
            )
        for path in sys.argv[1:]:
            page.mouse.move(*page.evaluate(browser.PLACE, 215))
            page.wait_for_timeout(500)
            page.screenshot(path=path)
    explorer.stop()
