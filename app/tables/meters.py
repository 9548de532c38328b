"""Meters: what a part's use is counted in, where that is not hours."""

import unicodedata

from app.common.i18n import N_
from app.tables.rows import Row, Tables

HOURS = "hours"
COMMON_METERS = (N_("km"), N_("miles"), N_("rounds"), N_("cycles"), N_("landings"), N_("starts"))

SPELLINGS = {
    HOURS: "h hr hrs hour 시간 운용시간",
    "km": "kms kilometre kilometres kilometer kilometers 킬로미터",
    "miles": "mile mi 마일",
    "rounds": "round rd rds 발 발수",
    "cycles": "cycle 사이클",
    "landings": "landing 착륙",
    "starts": "start 시동",
}
_KEYS = {spelling: key for key, spellings in SPELLINGS.items() for spelling in spellings.split()}


def meter_key(meter: str | None) -> str:
    """The same for all spellings of one meter, in either language. A blank is hours."""
    word = unicodedata.normalize("NFKC", meter or HOURS).casefold().strip()
    return _KEYS.get(word, word)


def meter_rows(tables: Tables) -> dict[tuple[str | None, str], Row]:
    """By equipment and meter key."""
    return {(row.get("equipment"), meter_key(row["meter"])): row for row in tables["meters"] if "meter" in row}
