"""A listing as aligned text."""

from unicodedata import east_asian_width

from app.common.content import Listing


def print_listing(listing: Listing) -> None:
    print(listing.title, *listing_lines(listing), sep="\n")


def listing_lines(listing: Listing) -> list[str]:
    columns = []
    for at, field in enumerate(listing.fields):
        texts = [field.label, *(field.show(row[at]) for row in listing.rows)]
        room = max(map(_width, texts))
        columns.append([_padded(text, room, left=field.style == "text") for text in texts])
    return ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]


def _padded(text: str, room: int, *, left: bool) -> str:
    gap = " " * (room - _width(text))
    return text + gap if left else gap + text


def _width(text: str) -> int:
    """Hangul takes two places in a terminal."""
    return sum(2 if east_asian_width(letter) in ("W", "F") else 1 for letter in text)
