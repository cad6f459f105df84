"""python tests/browser.py [FOLDER]   Opens reports in Chromium, at two widths and as a PDF.

It needs the browser extra, and Chromium on the PATH or named by CHROMIUM. The pictures are left in FOLDER.
"""

import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import fdrpower

DATA = Path(__file__).parent.parent / "configs/data"
NAME = 'Liver <img src=x onerror="document.title=1"> & ' + "a_long_name_" * 8
PLANS = {
    "matrix": lambda: fdrpower.samplesize(data=DATA / "counts.tsv", fold_change=2, r1=0.1, subject_cost=300),
    "pilot": lambda: fdrpower.samplesize(pilot=DATA / "pilot.csv", pilot_n=4, discoveries=500, name=NAME),
    "chance": lambda: fdrpower.lpower(effect_size=1, n=20, non_null=20, n_tests=200, lambda_=0.8, rho=0.2),
    "sweep": lambda: fdrpower.run(
        [{"command": "samplesize", "effect_size": [0.6, 0.8, 1], "r1": [0.05, 0.1]}]
    ),
}
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
DRAWN = "[...document.images].map(image => image.complete && image.naturalWidth > 0)"


def look(browser, path):
    page, requests, errors = browser.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: errors.append(message.text))
    page.goto(path.as_uri())
    for width in (1200, 360):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(OVERFLOW) <= 0, f"{path.name} is wider than {width} pixels"
        page.screenshot(path=path.with_name(f"{path.stem}-{width}.png"), full_page=True)
    assert (drawn := page.evaluate(DRAWN)) and all(drawn), f"{path.name} has a broken picture"
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()] and not errors
    assert path.stem != "pilot" or page.inner_text("h1") == NAME
    pages = len(re.findall(rb"/Type\s*/Page\b", page.pdf(path=path.with_suffix(".pdf"), format="A4")))
    assert 1 <= pages <= 2, f"{path.name} prints to {pages} pages"
    print(f"{path.name}: fits both widths, loads nothing, and prints to {pages} pages")


def picture(browser, path):
    """The top of the page that the README's first command writes."""
    page = browser.new_page(viewport={"width": 900, "height": 1200})
    page.set_content(fdrpower.samplesize(data=DATA / "counts.tsv", fold_change=2, r1=0.05).report())
    curve = page.locator("img").first.bounding_box()
    height = curve["y"] + curve["height"] + 5
    page.screenshot(path=path, clip={"x": 0, "y": 0, "width": 900, "height": height})


if __name__ == "__main__":
    folder = Path(sys.argv[1] if sys.argv[1:] else tempfile.mkdtemp()).resolve()
    program = os.environ.get("CHROMIUM") or shutil.which("chromium") or sys.exit("Chromium was not found.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-quic"])
        for name, plan in PLANS.items():
            plan().report(path := folder / f"{name}.html")
            look(browser, path)
        picture(browser, folder / "report.png")
    print(f"The pictures are in {folder}")
