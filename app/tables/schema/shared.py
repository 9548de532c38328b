"""The limits and columns that several tables have."""

from dataclasses import replace

from app.common.i18n import N_
from app.tables.columns import Column, Kind, Table
from app.tables.headings import COLUMN_HEADINGS, listed

DAYS = N_("days")
HOURS = N_("hours")
MONTHS = N_("months")
HOURS_A_YEAR = N_("hours a year")
MOST_DAYS = 36_500
MOST_MONTHS = 600
MOST_UNITS = 1_000_000_000
HOURS_IN_YEAR = 8_784


def declare(name: str, label: str, key: tuple[str, ...], columns: tuple[Column, ...], optional: bool = False) -> Table:
    headings = COLUMN_HEADINGS.get(name, {})
    headed = tuple(replace(column, headings=listed(headings.get(column.name, ""))) for column in columns)
    return Table(name, label, key, headed, optional)


def hidden(*columns: Column) -> list[Column]:
    """Until the user asks for them, or fills one."""
    return [replace(column, optional=True) for column in columns]


# fmt: off
EQUIPMENT_CODE = Column("equipment", Kind.CODE, N_("Equipment"), N_("The code of the equipment."), "TV1",
                        needed=True, refers="equipment")
SITE_CODE = Column("site", Kind.CODE, N_("Site"), N_("The code of the site."), "BN", needed=True, refers="sites")
LCN = Column("lcn", Kind.CODE, N_("LCN"), N_("Logistics control number: the part's place in the equipment."),
             "A0102", needed=True)
NAME = Column("name", Kind.TEXT, N_("Name"), N_("Any name that helps you to recognise it."))
YEARLY_HOURS = Column("hours_per_year", Kind.NUMBER, N_("Usage"), N_("Operating hours of one system in a year."), "800",
                      HOURS_A_YEAR, needed=True, maximum=HOURS_IN_YEAR)
LIFE = Column("life", Kind.CHOICE, N_("Life pattern"),
              N_("Exponential: fails at any age alike. Weibull or lognormal: wears out, as set by the shape."),
              "weibull", default="exponential",
              choices=(("exponential", N_("Exponential")), ("weibull", N_("Weibull")), ("lognormal", N_("Lognormal"))))
SHAPE = Column("shape", Kind.NUMBER, N_("Shape"),
               N_("Weibull: above 1 means wear-out. Lognormal: the spread σ."), "2", minimum=0.05, maximum=50)
RATE_CV = Column("rate_cv", Kind.NUMBER, N_("Rate uncertainty"),
                 N_("How far off the failure rate may be: 0.3 means about 30% either way."), "0.3", default=0.0,
                 maximum=100)
# fmt: on
