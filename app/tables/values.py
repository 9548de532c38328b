"""One cell's value from what was typed, pasted or read, and back to text. Every way in goes through here."""

import datetime
import math
import re
import unicodedata
from typing import Any

from app.common.formatting import number
from app.common.formulas import starts_formula
from app.common.i18n import LANGUAGES, _, catalog
from app.common.problems import LONGEST_QUOTE
from app.tables import numerals, units
from app.tables.codes import NIIN_LENGTH, NSN_LENGTH, compact_nsn, has_digit
from app.tables.columns import NUMERIC, Column, Kind
from app.tables.numerals import exact_text
from app.tables.units import Measure

MOST_CHARACTERS = 32_000  # a spreadsheet cell holds little more
_INVISIBLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff\ufffe\uffff]")
_ERROR = re.compile(
    r"#(?:REF!|N/A|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|BEZUG!|NV|WERT!|#{2,})|Err:5\d\d"
)
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_DESTROYED = re.compile(
    rf"\d(?:[.,]\d+)?[Ee]\+\d\d+|{_MONTH}-\d\d|\d\d?-{_MONTH}(?:-\d\d(?:\d\d)?)?|\d\d?월 ?\d\d?일"
    r"|(?:19|20)\d\d-(?:0[1-9]|1[0-2])-[0-3]\d(?: 00:00:00)?|\d\d?/\d\d?/(?:19|20)\d\d"
)
_ROUNDED_NSN = re.compile(r"[1-9]\d{5}0{7}")
_AS_FORMULA = re.compile(r'="([^"]*)"')
_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "o", "○", "예", "네", "가능", "참"), True),
    **dict.fromkeys(("no", "n", "false", "f", "0", "아니요", "아니오", "불가", "불가능", "거짓"), False),
}
_CHOICES = {
    "exp": "exponential",
    "지수": "exponential",
    "와이블": "weibull",
    "대수정규": "lognormal",
    "로그정규": "lognormal",
    "active": "hot",
    "hotstandby": "hot",
    "coldstandby": "cold",
}
NOTHING = frozenset({"-", "–", "—", "없음", "해당없음", "해당 없음"})  # written for a blank


def parse_value(column: Column, raw: Any, decimal: str | None = None, unit: Measure | None = None) -> Any:
    """The value to store, or None for a blank. Raises ValueError, with a text for the user, also when out of range.

    `decimal` is the decimal mark, and `unit` that of figures which name none, where the caller knows them.
    """
    if isinstance(raw, str):
        raw = tidy(raw)
        if raw.startswith(("#", "Err:")) and _ERROR.fullmatch(raw):
            raise ValueError(error_text(raw))
    if raw is None or raw == "":
        return None
    if column.kind in NUMERIC:
        value = _number(column, raw, decimal, unit)
        if value is not None and (fault := column.fault(value)):
            written = exact_text(raw) if isinstance(raw, float) else str(raw)
            raise ValueError(fault if written == number(value) else f"“{written[:LONGEST_QUOTE]}”: {fault}")
        return value
    if column.kind is Kind.FLAG:
        return _flag(raw)
    if column.kind is Kind.CHOICE:
        return _choice(column, str(raw))
    text = _text(column, raw)
    if len(text) > MOST_CHARACTERS:
        raise ValueError(_("This text has more than {limit:,} characters. Shorten it.").format(limit=MOST_CHARACTERS))
    return (nsn_text(text) if column.kind is Kind.NSN else text) or None


def display_text(column: Column, value: Any) -> str:
    """As a grid shows it: translated, with thousands separators, and without endless decimals."""
    if value is None:
        return ""
    if column.kind is Kind.FLAG:
        return _("Yes") if value else _("No")
    if column.kind is Kind.CHOICE:
        return _(dict(column.choices).get(value, value))
    if column.kind not in NUMERIC or isinstance(value, str):
        return str(value)
    if column.kind is not Kind.MONEY and float(f"{value:.12g}") != value:  # as 11 months are, in days
        value = round(value, 2) if abs(value) >= 100 else float(f"{value:.5g}")
    return number(value)


def edit_text(column: Column, value: Any) -> str:
    """A text that `parse_value` reads back as exactly this value."""
    if value is None:
        return ""
    if column.kind is Kind.FLAG:
        return "yes" if value else "no"
    if not isinstance(value, str):
        return exact_text(value)
    try:
        return value if column.kind is Kind.CHOICE or _text(column, value) == value else "'" + value
    except ValueError:
        return "'" + value


def tidy(text: str) -> str:
    """Without outer spaces and invisible characters, with one kind of line break, and with Hangul composed."""
    if text.isascii() and text.isprintable():
        return text.strip()
    text = _INVISIBLE.sub("", text).replace("\xa0", " ").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text).strip()


def means_none(column: Column, text: str) -> bool:
    """Whether a list says by this word that there is no parent, or no SMR code."""
    return column.name in ("parent", "parent_lcn", "smr") and (text in NOTHING or text.upper() == "N/A")


def error_text(code: str) -> str:
    return _("“{value}” is a spreadsheet error, not a value. Mend the formula, or clear the cell.").format(value=code)


def nsn_text(text: str) -> str:
    """5340-37-501-7476, or 37-501-7476 for a NIIN. An odd form stays as it is."""
    code = compact_nsn(text)
    if not (code.isascii() and code.isalnum() and len(code) in (NIIN_LENGTH, NSN_LENGTH) and has_digit(code)):
        return text
    return "-".join(part for part in (code[:-9], code[-9:-7], code[-7:-4], code[-4:]) if part)


def _text(column: Column, raw: Any) -> str:
    is_code = column.kind is not Kind.TEXT
    if not isinstance(raw, str):
        raw = _typed_text(raw, is_code)
    if raw.startswith("'"):  # a spreadsheet's way to say "this is text"
        bare = raw.lstrip("'")
        return raw[1:].strip() if is_code or column.needed or starts_formula(bare) or _ERROR.fullmatch(bare) else raw
    if _ERROR.fullmatch(raw):
        raise ValueError(error_text(raw))
    if not is_code:
        return raw
    if not raw.isascii():
        raw = unicodedata.normalize("NFKC", raw).replace("–", "-").replace("‐", "-").replace("−", "-").strip()
    if quoted := _AS_FORMULA.fullmatch(raw):
        return quoted[1].strip()
    if column.kind is Kind.NSN and raw.endswith(".0") and raw[:-2].isdigit():
        raw = raw[:-2]
    if _DESTROYED.fullmatch(raw) or (column.kind is Kind.NSN and _ROUNDED_NSN.fullmatch(raw)):
        raise ValueError(destroyed_text(raw))
    return raw


def _typed_text(raw: Any, is_code: bool) -> str:
    if isinstance(raw, bool):
        return str(raw).upper()
    if isinstance(raw, int | float):
        if is_code and not abs(raw) < 1e15:
            raise ValueError(destroyed_text(f"{raw:G}"))
        return exact_text(float(raw))
    if is_code:
        raise ValueError(destroyed_text(str(raw)))
    return str(raw)


def destroyed_text(value: str) -> str:
    return _(
        "“{value}” looks like a code that a spreadsheet has turned into a date or a rounded number. "
        "Enter the code again as text, or put ' before it if it is right."
    ).format(value=value)


def _number(column: Column, raw: Any, decimal: str | None, unit: Measure | None) -> float | None:
    if isinstance(raw, str):
        if decimal != numerals.COMMA and numerals.is_plain(raw):
            value = float(raw)
        elif raw in NOTHING and not column.default:
            return None
        else:
            value, unit = _written_number(column, raw, decimal, unit)
    elif isinstance(raw, datetime.timedelta) and (unit := units.measure(column, "hours")):
        value = raw.total_seconds() / 3600
    elif isinstance(raw, int | float) and not isinstance(raw, bool):
        value = float(raw) + 0.0
    else:
        raise ValueError(_not_a_number(column, raw))
    if not abs(value) < 1e200:
        raise ValueError(_not_a_number(column, raw))
    if unit:
        value = units.converted(value, unit.size / units.own_measure(column).size)
    if column.kind is not Kind.INTEGER:
        return value
    if not math.isclose(value, round(value), rel_tol=1e-14, abs_tol=1e-9):
        raise ValueError(_("“{value}” is not a whole number. Enter one without decimals.").format(value=raw))
    return round(value)


def _written_number(column: Column, raw: str, decimal: str | None, unit: Measure | None) -> tuple[float, Any]:
    quoted = _AS_FORMULA.fullmatch(raw)
    found = numerals.figure(quoted[1] if quoted else raw)
    if found is None:
        raise ValueError(_not_a_number(column, raw))
    if found.unit:
        own = units.measure(column, found.unit)
        if own is None:
            raise ValueError(_not_a_number(column, raw))
        # $12 under "Price (thousands)" is still in thousands; 12원 under 단가(천원) is in doubt.
        if unit and unit.size != 1 and own.currency and own.size == 1:
            if "원" in found.unit:
                raise ValueError(_("“{value}” has another unit than its heading. Make them agree.").format(value=raw))
        else:
            unit = own
    return numerals.reading(found, raw, decimal), unit


def _not_a_number(column: Column, raw: Any) -> str:
    if column.name == "quantity" and str(raw).upper() in ("V", "REF", "AR", "A/R", "RF"):
        text = _("“{value}” (variable, or for reference) gives no quantity. Enter the number, or 0 if none counts.")
    elif isinstance(raw, datetime.date | datetime.time):
        text = _("“{value}” is a date or a time. Enter a number such as {example}.")
    else:
        text = _("“{value}” is not a number. Enter one such as {example}.")
    return text.format(value=str(raw)[:LONGEST_QUOTE], example=column.example or "12")


def _flag(raw: Any) -> bool:
    word = unicodedata.normalize("NFKC", exact_text(raw) if isinstance(raw, float) else str(raw)).casefold()
    if word not in _FLAGS:
        raise ValueError(
            _("“{value}” is neither yes nor no. Enter one of the two.").format(value=str(raw)[:LONGEST_QUOTE])
        )
    return _FLAGS[word]


def _choice(column: Column, raw: str) -> str:
    def plain(text: str) -> str:
        return re.sub(r"[\s\-_]|분포", "", unicodedata.normalize("NFKC", text).casefold())

    word = _CHOICES.get(plain(raw), plain(raw))
    if word in dict(column.choices):
        return word
    for value, label in column.choices:
        if word in (plain(catalog(code).get(label, label)) for code in LANGUAGES):
            return value
    text = _("“{value}” is not one of the choices. Use one of: {choices}.")
    raise ValueError(text.format(value=raw[:LONGEST_QUOTE], choices=", ".join(dict(column.choices))))
