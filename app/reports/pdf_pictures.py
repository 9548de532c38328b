"""A PDF's pages as pixels, so that the preview and the printer show the very file that is saved."""

import threading
from contextlib import closing
from dataclasses import dataclass

_pdfium = threading.Lock()  # it serves one thread at a time


@dataclass(frozen=True)
class Pixels:
    """Three bytes for each pixel: red, green and blue."""

    content: bytes
    width: int
    height: int
    stride: int


def page_count(pdf: bytes) -> int:
    from pypdfium2 import PdfDocument

    with _pdfium, closing(PdfDocument(pdf)) as document:
        return len(document)


def page_pixels(pdf: bytes, index: int, width: int) -> Pixels:
    from pypdfium2 import PdfDocument

    with (
        _pdfium,
        closing(PdfDocument(pdf)) as document,
        closing(document[index]) as page,
        closing(page.render(width / page.get_width(), rev_byteorder=True)) as bitmap,
    ):
        return Pixels(bytes(bitmap.buffer), bitmap.width, bitmap.height, bitmap.stride)
