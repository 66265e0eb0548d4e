"""Drives the page in Chromium, as `serve` gives it and as a static site, on local servers only."""

import os
import re
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote, urlencode

import pytest

from dtsym.app.catalogue.examples import EXAMPLES
from dtsym.app.cli.entry import run
from dtsym.app.web.page_forms import forms

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
expect.set_options(timeout=120_000)

pytestmark = pytest.mark.requires("chromium")

# By iteration, y is 2, 5, 11, 23: that is, 3·2^k - 1.
LINK = "#kind=solve&equation=y(k+1)=2y(k)+1&initial=y(0)%3D2"


@pytest.fixture(scope="module", params=["serve", pytest.param("site", marks=pytest.mark.pyodide)])
def address(request, serving, sheet, tmp_path_factory):
    if request.param == "serve":
        with serving(sheet, "--timeout", "600") as served:
            yield served
        return
    if "DTSYM_PYODIDE" not in os.environ:
        pytest.skip("DTSYM_PYODIDE does not name a folder of Pyodide")
    root = tmp_path_factory.mktemp("host")
    options = ["--pyodide", os.environ["DTSYM_PYODIDE"], "--timeout", "600"]
    assert run(["site", sheet, "-o", str(root / "course"), *options]) == 0
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=root)) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{host.server_port}/course/"
        host.shutdown()


@pytest.fixture(scope="module")
def page(address):
    """One tab, as wide as a phone, which every test takes to a problem of its own."""
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        context = browser.new_context(
            base_url=address,
            viewport={"width": 375, "height": 740},
            permissions=["clipboard-read", "clipboard-write"],
        )
        page, faults, requests = context.new_page(), [], []
        page.on("pageerror", lambda error: faults.append(error))
        context.on("request", lambda request: requests.append(request.url))
        page.clock.install()
        page.goto(address)
        yield page
        browser.close()
    assert faults == []
    assert [each for each in requests if not each.startswith(address)] == []


def choose(page, title):
    page.get_by_role("button", name="Contents").click()
    page.get_by_role("navigation").get_by_role("link", name=title).first.click()


def type_problem(page):
    choose(page, "Difference equations")
    page.get_by_label("Equation", exact=True).fill("y(k+1) = 2y(k) + 1")
    page.get_by_label("Initial values").fill("y(0) = 2")
    expect(page.locator("#question")).to_contain_text("y(k+1)=2y(k)+1")


def verdict_on(page, answer):
    page.locator("#answer").fill(answer)
    page.locator("#answer").press("Enter")
    return page.locator(".verdict").last


def test_a_typed_problem_is_checked_and_then_unfolds(page):
    type_problem(page)
    expect(verdict_on(page, "3*2^k")).to_contain_text("Not right. At k=0 it gives 3")
    expect(verdict_on(page, "3*2^k - 1")).to_contain_text("Correct.")
    page.get_by_text("Check the stages").click()
    page.get_by_label("Roots").fill("-2")
    page.get_by_label("Roots").press("Enter")
    expect(page.get_by_label("Roots")).to_have_attribute("aria-invalid", "true")

    page.get_by_role("button", name="Show the first step").press("Enter")
    expect(page.locator(".step")).to_have_count(1)
    page.keyboard.press("Enter")
    expect(page.locator(".step")).to_have_count(2)
    expect(page.locator(".boxed")).to_have_count(0)
    page.get_by_role("button", name="Show it all").click()
    expect(page.locator(".boxed")).to_contain_text("y(k)=3·2k−1")
    expect(page.locator("figure .plot")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    page.get_by_role("button", name="Copy as LaTeX").click()
    expect(page.locator("#notice")).to_contain_text("copied")
    assert r"y(k) = 3 \cdot 2^k - 1" in page.evaluate("navigator.clipboard.readText()")

    before = page.url
    page.get_by_role("button", name="Another like this").click()
    expect(page).not_to_have_url(before)
    expect(page.locator("#question math").first).to_be_visible()
    expect(page.locator(".step, .verdict")).to_have_count(0)
    page.go_back()  # A student's own problem comes back unsolved.
    expect(page.locator("#question")).to_contain_text("y(k+1)=2y(k)+1")
    expect(page.locator("#steps")).to_be_empty()
    expect(page.locator("#answer")).to_have_value("3*2^k - 1")


def test_bad_input_is_marked_at_its_place(page):
    choose(page, "The z-transform")
    page.get_by_label("Sequence").fill("k + ) <b>2</b>")
    expect(page.get_by_label("Sequence")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#problem-form .fault code")).to_have_text("k + ) <b>2</b>")
    expect(page.locator("#problem-form .fault mark")).to_have_text(")")


def test_a_link_shows_its_problem_solved(page):
    page.goto("about:blank")
    page.goto(LINK)
    expect(page.locator(".boxed")).to_contain_text("y(k)=3·2k−1")
    expect(page.get_by_label("Initial values")).to_have_value("y(0)=2")


def test_a_slow_problem_is_stopped_and_the_page_goes_on(page, slow_problem):
    page.goto("#" + urlencode(slow_problem, quote_via=quote))
    expect(page.get_by_role("button", name="Stop")).to_be_visible()
    page.clock.fast_forward(600_000)
    expect(page.locator("main .fault")).to_contain_text("stopped after 600 s")
    type_problem(page)


def test_a_sheet_has_variants_and_remembers_progress(page, sheet, command):
    (factor,) = re.findall(
        r"= (\d)y\(k\)", command("run", sheet, "--variant", "s17", "--show", "questions")[1]
    )
    choose(page, "<img src=x")
    expect(page.locator("#question")).to_contain_text("A <b>bold</b> claim")
    page.get_by_label("Variant ID").fill("s17")
    expect(page.locator("#question")).to_contain_text(f"={factor}y(k)")
    answer = f"{factor}^k"
    expect(verdict_on(page, answer)).to_contain_text("Correct.")
    choose(page, "3 Powers of a matrix")
    expect(verdict_on(page, "[3^k 0; 0 5^k]")).to_contain_text("Correct.")

    page.goto("about:blank")
    page.goto("")
    expect(page.locator("#score")).to_have_text("2 of 4 right")
    expect(page.get_by_label("Variant ID")).to_have_value("s17")
    expect(page.locator("#answer")).to_have_value(answer)


@pytest.mark.pyodide
def test_every_example_is_solved(page):
    """In particular, nothing that dtsym imports is missing from the browser."""
    titles = forms()["kinds"]
    for kind, examples in EXAMPLES.items():
        for example in examples:
            keys = {"kind": kind, **example.keys}
            page.goto("#" + urlencode(keys, quote_via=quote))
            expect(page.locator("#title")).to_have_text(titles[kind]["title"])
            expect(page.locator(".step, .fault").first).to_be_visible()
            assert page.locator(".fault").all_inner_texts() == [], keys
