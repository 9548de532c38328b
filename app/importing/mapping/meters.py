"""Kilometres, rounds and the like, as headings and cells name them. They convert to hours only by the yearly use."""

import re
import unicodedata

from app.tables.meters import COMMON_METERS, SPELLINGS

# Beside a figure or in a heading these are plain, too. As the name of a meter they may be the user's own.
_IN_LISTS = {
    "km": "킬로 주행거리 주행km",
    "rounds": "rnds shots 사격발수",
    "cycles": "cyc fc flightcycles 싸이클 회 횟수",
    "landings": "ldg ldgs 착륙횟수",
    "starts": "시동횟수",
}
_METER_OF = {
    word: meter
    for meter in COMMON_METERS
    for word in (meter, *SPELLINGS[meter].split(), *_IN_LISTS.get(meter, "").split())
}
_ANY = "|".join(sorted(_METER_OF, key=len, reverse=True))
_SIZES = {
    "": 1,
    "thousand": 1e3,
    "천": 1e3,
    "만": 1e4,
    "million": 1e6,
    "백만": 1e6,
    "100만": 1e6,
    "106": 1e6,
    "103": 1e3,
}
_SIZE = r"(100만|\d*|thousand|million|천|만|백만)"
_PER = re.compile(rf"(?:failures|회|건|1)?(?:per|/){_SIZE}({_ANY})|{_SIZE}({_ANY})당")
_AFTER_FIGURE = re.compile(rf"(.*\d)\s*({_ANY})\.?", re.IGNORECASE)


def _plain(text: str) -> str:
    return re.sub(r"^(?:in |단위\s*:?)|[\s.,^]", "", unicodedata.normalize("NFKC", text).casefold().strip())


def meter_named(text: str) -> str | None:
    return _METER_OF.get(_plain(text))


def rate_meter(text: str) -> tuple[str, float] | None:
    """The meter, and how much of it a rate is counted over, for a unit such as "per 1,000 km"."""
    found = _PER.fullmatch(_plain(text))
    if not found:
        return None
    size = found[1] or found[3] or ""
    return _METER_OF[found[2] or found[4]], _SIZES.get(size) or float(size)


def split_meter(cell: str) -> tuple[str, str | None]:
    """The figure and the meter of "8,000 km"."""
    found = _AFTER_FIGURE.fullmatch(unicodedata.normalize("NFKC", cell).strip()) if len(cell) < 100 else None
    return (found[1], _METER_OF[found[2].lower()]) if found else (cell, None)
