"""NSNs and SMR codes."""

import re
from dataclasses import dataclass

from app.tables.defaults import STANDARD_ECHELONS
from app.tables.rows import Tables
from app.tables.schema import SMR_LEVELS, SMR_SOURCES, echelon_codes

# Positions in an SMR code, from 1.
SOURCE_LETTER = 1
REMOVAL_LETTER = 3
REPAIR_LETTER = 4
NIIN_LENGTH = 9
NSN_LENGTH = 13
_SEPARATORS = re.compile(r"[\s\-]")
_FILLER = re.compile(r"[0X]*|9{9}|..X{7}")  # the last: only the country is known so far


def compact_nsn(nsn: str) -> str:
    return "".join(nsn.replace("-", "").split()).upper()


def compact_smr(code: str) -> str:
    return _SEPARATORS.sub("", code).upper()


def niin(nsn: str | None) -> str | None:
    """What identifies the item: the last nine characters, or the whole of an odd form.

    A filler such as "TBD", "not applicable" or all zeros identifies nothing, or unlike parts would share a shelf.
    """
    compact = compact_nsn(nsn or "")
    key = compact[-NIIN_LENGTH:] if len(compact) == NSN_LENGTH else compact
    return key if has_digit(compact) and not _FILLER.fullmatch(key) else None


def has_digit(code: str) -> bool:
    return any(map(str.isdigit, code))


@dataclass(frozen=True)
class Smr:
    """What a code says, in this project's echelons. A letter that is missing or unknown says nothing."""

    stocked: bool = True
    removed_at: str | None = None
    repaired_at: str | None = None
    washout: float | None = None  # percent; 100 for a part that is not repaired
    unknown: tuple[int, ...] = ()  # positions, from 1, of letters that the SMR tables do not explain
    condemns: bool = False  # it cannot be had, so its assembly is thrown away when it fails


class SmrRules:
    """Reads SMR codes by the project's two SMR tables."""

    def __init__(self, tables: Tables) -> None:
        self._sources = {row.get("code", "").upper(): row for row in tables["smr_sources"]}
        self._levels = {row.get("code", "").upper(): row for row in tables["smr_levels"]}
        self._echelons = echelon_codes(tables)
        self._seen: dict[str | None, Smr] = {None: Smr()}

    def read(self, code: str | None) -> Smr:
        if code not in self._seen:
            self._seen[code] = self._read(compact_smr(code or ""))
        return self._seen[code]

    def _read(self, code: str) -> Smr:
        source = self._sources.get(code[:2]) or self._sources.get(code[:1], {})
        stocked = SMR_SOURCES.value(source, "stocked") if source else None
        # A table from elsewhere may not name XA, which must not make a free part of it.
        condemns = stocked is False and source.get("condemns", code.startswith("XA"))
        removal = self._levels.get(code[2:3], {})
        repair = self._levels.get(code[3:4], {})
        removed_at = working_echelon(removal.get("echelon"), self._echelons)
        repaired_at = working_echelon(repair.get("echelon"), self._echelons)
        washout = None
        if repaired_at:
            washout = SMR_LEVELS.value(repair, "washout")
        elif repair and not repair.get("echelon"):
            washout = 100.0
        meanings = {SOURCE_LETTER: stocked, REMOVAL_LETTER: removed_at, REPAIR_LETTER: washout}
        unknown = tuple(at for at, meaning in meanings.items() if meaning is None and len(code) >= at)
        return Smr(stocked is not False, removed_at, repaired_at, washout, unknown, condemns)


def working_echelon(code: str | None, echelons: list[str]) -> str | None:
    """Work meant for a standard echelon that the project lacks moves up to the next that it has."""
    standard = list(STANDARD_ECHELONS)
    candidates = standard[standard.index(code) :] if code in standard else [code or ""]
    return next((candidate for candidate in candidates if candidate in echelons), None)
