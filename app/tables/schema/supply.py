"""Stock, past demand, the means of repair, and units that are replaced together."""

from dataclasses import replace

from app.common.i18n import N_
from app.tables.columns import Column, Kind
from app.tables.schema.shared import (
    EQUIPMENT_CODE,
    LCN,
    LIFE,
    MONTHS,
    MOST_MONTHS,
    MOST_UNITS,
    NAME,
    SHAPE,
    SITE_CODE,
    declare,
)

# fmt: off
STOCK = declare("stock", N_("Stock on hand"), ("equipment", "lcn", "site", "month"), (
    replace(EQUIPMENT_CODE, needed=False, help=N_("Needed only where several equipment have this LCN.")),
    LCN,
    SITE_CODE,
    Column("quantity", Kind.INTEGER, N_("Quantity"), N_("Units held at each site of this kind."), "4", needed=True,
           maximum=MOST_UNITS),
    Column("month", Kind.NUMBER, N_("Due in month"), N_("When these units arrive. Blank or 0: they are on hand."),
           "6", default=0.0, maximum=MOST_MONTHS, optional=True, dated=True),
))

HISTORY = declare("history", N_("Demand history"), ("equipment", "lcn", "month"), (
    EQUIPMENT_CODE,
    LCN,
    Column("month", Kind.INTEGER, N_("Month"), N_("Counted from 0. A month that is left out had no demand."), "7",
           needed=True, maximum=MOST_MONTHS, dated=True),
    Column("quantity", Kind.NUMBER, N_("Quantity"), N_("Units demanded in the month by the whole fleet."), "3",
           needed=True, maximum=MOST_UNITS),
    Column("months", Kind.INTEGER, N_("Months covered"), N_("How many months this row covers: 12 for a year's sum."),
           "12", MONTHS, default=1, minimum=1, maximum=MOST_MONTHS, optional=True),
))

SHOPS = declare("shops", N_("Repair shops"), ("site", "code"), (
    SITE_CODE,
    Column("code", Kind.CODE, N_("Code"), N_("The code by which parts name this shop."), "ELEC", needed=True),
    Column("benches", Kind.INTEGER, N_("Benches"), N_("How many units it can repair at once, at each such site."), "2",
           needed=True, minimum=1, maximum=10_000),
    Column("hours_per_day", Kind.NUMBER, N_("Working hours a day"),
           N_("Hours that a bench works, averaged over all the days of the week."), "8", default=24.0, positive=True,
           maximum=24),
), optional=True)

RESOURCES = declare("resources", N_("Repair resources"), ("code",), (
    Column("code", Kind.CODE, N_("Code"), N_("A short code for this test set, tool or training."), "ATE", needed=True),
    NAME,
    Column("unit_price", Kind.MONEY, N_("Unit price"), N_("The price of providing it at one site."), "250,000,000",
           needed=True),
    Column("yearly_cost", Kind.MONEY, N_("Yearly cost"), N_("The cost of keeping it at one site for a year."),
           "12,000,000", default=0.0),
), optional=True)

NEEDS = declare("needs", N_("Resources needed"), ("equipment", "lcn", "resource"), (
    EQUIPMENT_CODE,
    LCN,
    Column("resource", Kind.CODE, N_("Repair resource"), N_("What a site must have to repair this part."), "ATE",
           needed=True, refers="resources"),
), optional=True)

GROUPS = declare("groups", N_("Replacement groups"), ("name",), (
    replace(NAME, needed=True),
    Column("units", Kind.INTEGER, N_("Units"), N_("How many units are replaced together."), "10", needed=True,
           minimum=1, maximum=5_000),
    LIFE,
    SHAPE,
    Column("scale", Kind.NUMBER, N_("Typical life"),
           N_("The mean (exponential), scale (Weibull) or median (lognormal). Its time unit is that of the costs."),
           "1.5", needed=True, positive=True),
    Column("order_cost", Kind.MONEY, N_("Order cost"), N_("The cost of placing one order."), "100", needed=True),
    Column("failed_cost", Kind.MONEY, N_("Cost, failed unit"), N_("The cost of replacing one unit that has failed."),
           "100", needed=True),
    Column("working_cost", Kind.MONEY, N_("Cost, working unit"),
           N_("The cost of replacing one unit that still works."), "70", needed=True),
    Column("downtime_cost", Kind.MONEY, N_("Downtime cost"), N_("The cost of one unit being down for one time unit."),
           "200", needed=True),
    Column("holding_cost", Kind.MONEY, N_("Holding cost"), N_("The cost of holding one spare for one time unit."),
           "20", needed=True),
))
# fmt: on
