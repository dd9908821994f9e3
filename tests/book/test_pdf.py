"""The PDF of the last build, against its site."""

import re
import shutil
import subprocess
import unicodedata
from collections import Counter
from pathlib import Path

import pytest
import yaml
from bs4 import BeautifulSoup

from replication.publishing._pdf import NAME

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
pytestmark = [
    pytest.mark.site,
    pytest.mark.skipif(not (SITE / NAME).exists(), reason="`make pdf` has not been run"),
    pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler is not installed"),
]
TOC = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
PAGES = [TOC["root"], *(entry["file"] for part in TOC["parts"] for entry in part["chapters"])]
PAGES.remove("book/api")
LEFT_OUT = "script, .math, .headerlink, .download, .controls, details.hide, .toctree-wrapper"
LEFT_OUT += ", details.folded, .tag_site-only, #every-claim"


def poppler(*command):
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout


def letters(text):
    """Lines break differently on paper, so only letters and digits are compared."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text))


def test_no_words_are_lost():
    printed = letters(poppler("pdftotext", "-raw", SITE / NAME, "-"))
    wanted = Counter()
    for page in PAGES:
        article = BeautifulSoup((SITE / f"{page}.html").read_bytes(), "html.parser").article
        for tag in article.select(LEFT_OUT):
            tag.extract()
        wanted.update(letters(word) for text in article.strings for word in text.split())
    # A page may end in the middle of a word, but not in two showings of the same one.
    lost = {word for word, count in wanted.items() if printed.count(word) < count - 1}
    absent = {word for word in wanted if word not in printed}
    assert lost == set()
    assert len(absent) <= 5, absent


def test_nothing_runs_into_the_margin():
    boxes = poppler("pdftotext", "-bbox", SITE / NAME, "-")
    words = re.findall(r'xMin="([\d.]+)".*?xMax="([\d.]+)".*?>(.*)</word>', boxes)
    assert len(words) > 20_000
    assert [word for left, right, word in words if float(left) < 72 or float(right) > 524] == []


def test_every_figure_is_drawn_in_vectors():
    assert poppler("pdfimages", "-list", SITE / NAME).splitlines()[2:] == []
