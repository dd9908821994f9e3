"""A PDF: which paper it is, and the paths that its pages draw."""

import logging
import unicodedata
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import pdfplumber
from pdfminer.pdfdevice import PDFDevice
from pdfminer.pdfdocument import PDFEncryptionError
from pdfminer.pdffont import PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdftypes import LITERALS_FLATE_DECODE, stream_value

from replication._recorded.charts import descriptions
from replication.claims._digitising.shapes import Drawing
from replication.errors import InputError

# It would print its own complaints about a file, beside ours.
logging.getLogger("pdfminer").addHandler(logging.NullHandler())


def is_pdf(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return b"%PDF-" in file.read(1024)
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}") from None


def paper_in(path: Path) -> str:
    """The paper whose title and authors are on the first page."""
    with _opened(path) as pdf:
        page = _traced(pdf, 0)
    if paper := _opened_by(page):
        return paper
    if page.pictures and not page.text:
        raise InputError("it is a scan, and only the publisher's own PDF keeps a chart's points")
    raise InputError("it is none of the papers whose charts can be read")


def drawings(path: Path, length: int, pages: Iterable[int]) -> dict[int, Drawing]:
    """What is drawn on these pages of a paper that is `length` pages long."""
    found = {}
    with _opened(path) as pdf:
        if len(pdf.pages) - length not in (0, 1):
            raise InputError(f"it has {len(pdf.pages)} pages, not {length}, so is another edition")
        # Some libraries add a page: a cover before the paper, or their terms after it.
        cover = len(pdf.pages) > length and _opened_by(_traced(pdf, 1)) is not None
        for number in pages:
            pen = _traced(pdf, number - 1 + cover)
            if pen.pictures and not pen.painted:
                raise InputError(f"page {number} is a scan, which does not keep a chart's points")
            found[number] = pen.paths
    return found


@contextmanager
def _opened(path: Path) -> Iterator[pdfplumber.PDF]:
    if not is_pdf(path):
        raise InputError("it is not a PDF" if path.stat().st_size else "it is empty")
    try:
        with path.open("rb") as file:
            yield pdfplumber.open(file)
    except InputError:
        raise
    # The parser meets damage with errors of every kind.
    except Exception as error:
        if any(isinstance(cause, PDFEncryptionError) for cause in (error, *error.args)):
            raise InputError("it is encrypted; save a copy that needs no password") from None
        raise InputError("it is damaged, or was cut short; download it again") from None


def _traced(pdf: pdfplumber.PDF, page: int) -> "_Pen":
    pen = _Pen(pdf.rsrcmgr)
    _Interpreter(pdf.rsrcmgr, pen).process_page(pdf.pages[page].page_obj)
    return pen


def _opened_by(page: "_Pen") -> str | None:
    text = _letters("".join(page.text))
    for paper, stated in descriptions().items():
        if all(_letters(words) in text for words in stated["first_page"]):
            return paper
    return None


def _letters(text: str) -> str:
    """Without the spaces, capitals and ligatures that vary with the typesetting."""
    return "".join(filter(str.isalpha, unicodedata.normalize("NFKD", text).lower()))


class _Pen(PDFDevice):
    """Keeps each path whole and in order, where pdfplumber's own lists split and sort them."""

    def __init__(self, resources: PDFResourceManager) -> None:
        super().__init__(resources)
        self.paths: Drawing = []
        self.text: list[str] = []
        self.painted = self.pictures = False

    def paint_path(self, state: object, stroke: bool, fill: bool, evenodd: bool, path: Any) -> None:
        pieces: list[list[Any]] = []
        for operator, *numbers in path:
            if operator == "m":
                pieces.append([])
            # Of a curve, only the end is kept.
            if numbers and pieces:
                pieces[-1].append(numbers[-2:])
        matrix = np.reshape(np.array(self.ctm), (3, 2))
        self.paths.append([piece @ matrix[:2] + matrix[2] for piece in pieces if len(piece) > 1])
        self.painted |= stroke or fill

    def render_string(self, textstate: Any, seq: Any, ncs: object, graphicstate: object) -> None:
        for string in (each for each in seq if isinstance(each, bytes)):
            for code in textstate.font.decode(string):
                with suppress(PDFUnicodeNotDefined):
                    self.text.append(textstate.font.to_unichr(code))

    def render_image(self, name: str, stream: object) -> None:
        self.pictures = True


class _Interpreter(PDFPageInterpreter):
    def execute(self, streams: Any) -> None:
        # pdfminer reads on past a failed checksum, and one wrong digit would move a point.
        for stream in map(stream_value, streams):
            packed = any(name in LITERALS_FLATE_DECODE for name, _ in stream.get_filters()[:1])
            if packed and stream.rawdata and not stream.decipher:
                zlib.decompress(stream.rawdata)
        super().execute(streams)

    def do_n(self) -> None:
        """Keep a clipping path too, since a shaded area is a picture clipped to its shape."""
        self.device.paint_path(self.graphicstate, False, False, False, self.curpath)
        self.curpath = []
