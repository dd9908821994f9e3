"""The built site, in a browser."""

import base64
import json
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from replication import Market
from replication.claims import ledger
from replication.comparison import compare
from replication.publishing._markup import slug

pytestmark = pytest.mark.site

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
PAGES = re.findall(r"(?:file|root): ([\w/-]+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))
TOO_WIDE = """all => all
    .filter(math => math.querySelector("mjx-math").offsetWidth > math.clientWidth + 1)
    .map(math => math.parentNode.id)"""


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def address():
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=SITE)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def visit(browser, address):
    """Open a page; the test fails if it errs, misses a file or asks for another host."""
    tab, problems = browser.new_page(), []

    def refuse(route):
        problems.append(f"asked for {route.request.url}")
        route.abort()

    tab.route(lambda url: not url.startswith(address), refuse)
    tab.on("pageerror", lambda error: problems.append(str(error)))
    tab.on("response", lambda reply: reply.status >= 400 and problems.append(reply.url))

    def open_page(name):
        tab.goto(f"{address}/{name}.html", wait_until="networkidle")
        return tab

    yield open_page
    tab.close()
    assert problems == []


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole(visit, address, name):
    tab = visit(name)
    tab.wait_for_function(
        "[...document.querySelectorAll('.math')].every(m => m.querySelector('mjx-container'))"
    )
    tab.evaluate("document.querySelectorAll('.solution, .folded').forEach(d => d.open = true)")
    assert tab.locator("mjx-merror, .problematic, .stderr, .traceback").count() == 0
    assert tab.evaluate("[...document.images].filter(i => !i.naturalWidth || !i.alt).length") == 0
    code = tab.add_style_tag(content=".cell_input, dt.sig, code { display: none !important }")
    text = tab.locator("article.bd-article").inner_text()
    code.evaluate("style => style.remove()")
    assert not re.findall(r"\$\$|\\frac|\*\*[A-Z]|np\.float|<Figure|Warning:|\bnan\b", text)
    assert str(ROOT) not in tab.content()

    links = tab.eval_on_selector_all("a[href]", "links => links.map(link => link.href)")
    for link in {urlsplit(link) for link in links if link.startswith(address)}:
        target = SITE / unquote(link.path).lstrip("/")
        assert target.is_file(), link.path
        if link.fragment:
            anchor = f'id="{unquote(link.fragment)}"'
            assert anchor in target.read_text(encoding="utf-8"), link.geturl()

    tab.set_viewport_size({"width": 380, "height": 800})
    tab.wait_for_function("document.documentElement.scrollWidth <= window.innerWidth", timeout=5000)
    assert tab.eval_on_selector_all(".tagged > div.math", TOO_WIDE) == []


def test_an_equation_that_is_cut_off_is_found(visit):
    tab = visit("notebooks/synthesis")
    tab.set_viewport_size({"width": 200, "height": 800})
    tab.wait_for_selector("#equation-m6 mjx-math")
    assert "equation-m6" in tab.eval_on_selector_all(".tagged > div.math", TOO_WIDE)


@pytest.mark.parametrize("name", [name for name in PAGES if name.startswith("notebooks")])
def test_a_chapter_offers_its_downloads(visit, name):
    tab = visit(name)
    count = tab.locator
    assert count("a[download$='.svg']").count() == count(".cell_output img").count() > 0
    assert (
        count(".exhibit[id^=figure-] .exhibit-number").count() == count(".exhibit img").count() > 0
    )
    assert count("div.math").count() == count(".tagged[id^=equation-] > div.math").count()
    assert count("a[download$='.csv']").count() == count("a[download$='.tex']").count() > 0
    svg = count("a[download$='.svg']").first.get_attribute("href").partition(",")[2]
    assert b"<svg" in base64.b64decode(svg)
    source = count("a[href*='_sources'][href$='.ipynb']").first.get_attribute("href")
    notebook = json.loads((SITE / "notebooks" / source).read_text(encoding="utf-8"))
    assert any(cell.get("outputs") for cell in notebook["cells"])


def test_the_menu_opens_on_a_phone(visit):
    tab = visit("book/primer")
    tab.set_viewport_size({"width": 380, "height": 800})
    tab.locator("button.primary-toggle:visible").first.click()
    tab.get_by_role("link", name="Errata", exact=True).click(timeout=5000)
    assert tab.url.endswith("errata.html")


def test_the_filter_responds(visit):
    tab = visit("book/scorecard")
    rows = tab.locator("#claim-filter tbody tr:visible")
    claims = ledger()
    assert rows.count() == len(claims)
    tab.select_option("[name=paper]", "fabozzi")
    tab.select_option("[name=verdict]", "differs")
    differing = claims.query("paper == 'fabozzi' and verdict == 'differs'")
    assert rows.count() == len(differing)
    tab.select_option("[name=kind]", "formula")
    formulas = differing.query("kind == 'formula'")
    assert 0 < rows.count() == len(formulas) < len(differing)
    claim = formulas.iloc[-1]
    tab.fill("[name=words]", claim["statement"].upper())
    rows.get_by_role("link").click()
    assert tab.url.endswith(f"fabozzi.html#{slug(claim['section'])}")


def test_every_page_has_a_letter_of_its_own():
    owners = {}
    for name in PAGES:
        markup = (SITE / f"{name}.html").read_text(encoding="utf-8")
        for letter in re.findall(r'class="exhibit-number"[^>]*>\w+ ([A-Z]+)\d', markup):
            assert owners.setdefault(letter, name) == name
    assert len(owners) > 5


def test_the_explorer_shows_the_packages_numbers(visit):
    explorer = visit("notebooks/comparison").locator("#explorer-widget")
    before = explorer.locator("> svg").inner_html()
    explorer.locator("input").fill("50")
    assert explorer.locator("> svg").inner_html() != before
    market = Market.load(as_of=explorer.locator("output").inner_text())
    forwards = compare(market, [1, 3, 5, 10]).table("forward")["van_bragt"]
    shown = explorer.locator("tr", has_text="Van Bragt").locator("td").all_inner_texts()
    assert list(map(float, shown)) == pytest.approx(list(forwards), abs=0.505)
