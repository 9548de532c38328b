"""Numbers as the user reads them."""

from dataclasses import dataclass
from decimal import MAX_PREC, ROUND_HALF_UP, Context, Decimal

from app.common.i18n import _, language

DEFAULT_CURRENCY = "KRW"
# symbol, decimal places
CURRENCIES = {"KRW": ("₩", 0), "USD": ("$", 2), "EUR": ("€", 2), "GBP": ("£", 2), "JPY": ("¥", 0)}
RESOURCE_UNITS = {"weight": "kg", "volume": "m³"}

_HALF_UP = Context(prec=MAX_PREC, rounding=ROUND_HALF_UP)
_MOST_PERCENT_PLACES = 4
_LARGE_WORDS = {
    "en": ((1e12, " trillion"), (1e9, " billion"), (1e6, " million")),
    "ko": ((1e12, "조"), (1e8, "억"), (1e4, "만")),
}
_SHORTENED_FROM = 1e4  # smaller sums are given in full


def rounded(value: float | Decimal, places: int) -> Decimal:
    """Half up on 15 figures, as a spreadsheet does it, so that every format prints the same. Never minus zero."""
    exact = value if isinstance(value, Decimal) else Decimal(f"{value:.15g}")
    if not exact.is_finite():
        return exact
    result = exact.quantize(Decimal(1).scaleb(-places), context=_HALF_UP)
    return result or abs(result)


def to_figures(value: float, figures: int = 12) -> float:
    """Significant figures. The default takes off only what binary arithmetic added, as in 70.00000000000001."""
    return float(f"{value:.{figures}g}")


def number(value: float | Decimal, places: int | None = None) -> str:
    """With thousands separators; without `places`, with as many as the value needs."""
    if places is not None:
        return f"{rounded(value, places):,f}"
    return f"{Decimal(f'{value:.15g}'):,f}"


def percent(share: float, places: int = 1) -> str:
    """A share just below 1 gets the further places that tell it from 100%, if a few can."""
    can_tell = rounded(share * 100, _MOST_PERCENT_PLACES) < 100
    while can_tell and rounded(share * 100, places) >= 100:
        places += 1
    return f"{rounded(share * 100, places):f}%"


def large(value: float) -> str:
    """Three or four figures of a large sum: 1.24 billion, or 12.4억."""
    for size, word in _LARGE_WORDS[language()]:
        if abs(value) >= size:
            scaled = value / size
            places = 2 if abs(scaled) < 100 else 1
            return number(round(scaled, places if abs(scaled) < 1000 else 0)) + word
    return number(round(value, 2 if abs(value) < 1000 else 0))


@dataclass(frozen=True)
class Unit:
    """What a cost is counted in: a currency, or weight or volume in its place."""

    currency: str = DEFAULT_CURRENCY
    resource: str = "money"

    @property
    def symbol(self) -> str:
        return RESOURCE_UNITS.get(self.resource) or CURRENCIES.get(self.currency, (self.currency, 2))[0]

    @property
    def places(self) -> int:
        return CURRENCIES.get(self.currency, ("", 2))[1] if self.resource == "money" else 2

    @property
    def label(self) -> str:
        """For an axis or a heading."""
        names = {"money": _("Cost ({unit})"), "weight": _("Weight ({unit})"), "volume": _("Volume ({unit})")}
        return names[self.resource].format(unit=self.symbol)

    def exact(self, amount: float | Decimal) -> Decimal:
        """Rounded to the smallest coin, half up, as accounts are."""
        return rounded(amount, self.places)

    def full(self, amount: float | Decimal) -> str:
        return self._with_symbol(f"{abs(self.exact(amount)):,f}", self.exact(amount) < 0)

    def short(self, amount: float | Decimal) -> str:
        if abs(float(amount)) < _SHORTENED_FROM:
            return self.full(amount)
        return self._with_symbol(large(abs(float(amount))), amount < 0)

    def _with_symbol(self, figures: str, negative: bool) -> str:
        sign = "-" if negative else ""
        if self.resource != "money" or self.currency not in CURRENCIES:
            return f"{sign}{figures} {self.symbol}"
        if self.currency == "KRW" and language() == "ko":
            return f"{sign}{figures}{'' if figures[-1].isdigit() else ' '}원"
        return f"{sign}{self.symbol}{figures}"
