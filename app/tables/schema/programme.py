"""The equipment, how much it is used, and where it is fielded and supported."""

from dataclasses import replace

from app.common.i18n import N_
from app.tables.columns import Column, Kind
from app.tables.schema.shared import (
    DAYS,
    EQUIPMENT_CODE,
    HOURS,
    HOURS_A_YEAR,
    HOURS_IN_YEAR,
    MONTHS,
    MOST_DAYS,
    MOST_MONTHS,
    NAME,
    RATE_CV,
    SITE_CODE,
    YEARLY_HOURS,
    declare,
    hidden,
)

# fmt: off
EQUIPMENT = declare("equipment", N_("Equipment"), ("code",), (
    Column("code", Kind.CODE, N_("Code"), N_("A short code that the other tables use for this equipment."), "TV1",
           needed=True),
    NAME,
    Column("unit_price", Kind.MONEY, N_("Unit price"), N_("The price of one whole system, for comparison only."),
           "3,500,000,000"),
    YEARLY_HOURS,
    Column("mttr_hours", Kind.NUMBER, N_("MTTR"), N_("Time to replace a failed part once the spare is at hand."),
           "4", HOURS, default=0.0, maximum=MOST_DAYS),
    Column("period_months", Kind.NUMBER, N_("CSP period"), N_("How long the spares must last, from first fielding."),
           "36", MONTHS, default=36.0, positive=True, maximum=MOST_MONTHS),
    Column("resupply_month", Kind.NUMBER, N_("Resupply from month"),
           N_("When new purchases can first be ordered; 0 is first fielding. Blank: at the period's end."), "24",
           maximum=MOST_MONTHS, dated=True),
    *hidden(
        Column("pm_hours_per_year", Kind.NUMBER, N_("Preventive maintenance"),
               N_("Hours in a year that one system is down for preventive maintenance."), "120", HOURS_A_YEAR,
               default=0.0, maximum=HOURS_IN_YEAR),
        Column("delay_hours", Kind.NUMBER, N_("Administrative delay"),
               N_("Waiting for people, papers or transport after each failure that stops the system."), "12", HOURS,
               default=0.0, maximum=MOST_DAYS),
        replace(RATE_CV, help=N_("How far off the failure rates may be, for parts with no figure of their own.")),
        Column("life_years", Kind.NUMBER, N_("Service life"), N_("The years over which the support cost is counted."),
               "20", N_("years"), default=20.0, positive=True, maximum=100),
        Column("discount_percent", Kind.PERCENT, N_("Discount rate"),
               N_("The yearly rate at which later costs are discounted."), "4.5", "%", default=0.0, maximum=100),
        Column("holding_percent", Kind.PERCENT, N_("Holding rate"),
               N_("The yearly cost of holding spares, as a share of their price."), "5", "%", default=0.0,
               maximum=100),
    ),
))

ECHELONS = declare("echelons", N_("Echelons"), ("code",), (
    Column("code", Kind.CODE, N_("Code"), N_("A short code for this level of maintenance."), "F", needed=True),
    NAME,
    Column("level", Kind.INTEGER, N_("Level"), N_("1 is the lowest echelon, nearest to the equipment."), "2",
           needed=True, minimum=1, maximum=100),
    Column("repair_days", Kind.NUMBER, N_("Repair time"), N_("From a part's removal until it is back on the shelf."),
           "15", DAYS, maximum=MOST_DAYS),
    Column("repair_start_month", Kind.NUMBER, N_("Repairs from month"),
           N_("When this echelon can first repair; 0 is first fielding."), "12", default=0.0, maximum=MOST_MONTHS,
           dated=True),
))

SITES = declare("sites", N_("Sites"), ("code",), (
    Column("code", Kind.CODE, N_("Code"), N_("A short code for this site."), "BN", needed=True),
    NAME,
    Column("echelon", Kind.CODE, N_("Echelon"), N_("The level of maintenance done here."), "O", needed=True,
           refers="echelons"),
    Column("parent", Kind.CODE, N_("Supplied by"), N_("The site above this one. Blank at the top."), "DS",
           refers="sites"),
    Column("count", Kind.INTEGER, N_("Count"), N_("How many sites like this one stand under each site above."), "3",
           default=1, minimum=1, maximum=100_000),
    Column("ship_days", Kind.NUMBER, N_("Shipping time"), N_("From ordering at the site above until arrival here."),
           "7", DAYS, default=0.0, maximum=MOST_DAYS),
    Column("lateral_days", Kind.NUMBER, N_("Lateral supply time"),
           N_("For a unit borrowed from a sister site to get here. Blank: this site neither borrows nor lends."), "1",
           DAYS, maximum=MOST_DAYS, optional=True),
))

DEPLOYMENTS = declare("deployments", N_("Deployments"), ("equipment", "site", "month"), (
    EQUIPMENT_CODE,
    SITE_CODE,
    Column("month", Kind.NUMBER, N_("Month"), N_("When these systems arrive; 0 is first fielding."), "12",
           default=0.0, maximum=MOST_MONTHS, dated=True),
    Column("systems", Kind.INTEGER, N_("Systems"), N_("Systems added at each site of this kind."), "18", needed=True,
           maximum=10_000_000),
    Column("usage_percent", Kind.PERCENT, N_("Relative usage"),
           N_("How hard these systems are used: 300 means three times the equipment's usage."), "300", "%",
           default=100.0, maximum=10_000, optional=True),
))

USAGE = declare("usage", N_("Usage changes"), ("equipment", "month"), (
    EQUIPMENT_CODE,
    Column("month", Kind.NUMBER, N_("From month"), N_("When this usage begins; 0 is first fielding."), "18",
           needed=True, maximum=MOST_MONTHS, dated=True),
    YEARLY_HOURS,
))

METERS = declare("meters", N_("Meters"), ("equipment", "meter"), (
    EQUIPMENT_CODE,
    Column("meter", Kind.CODE, N_("Meter"), N_("What is counted: km, miles, rounds, cycles or any other."), "km",
           needed=True),
    Column("per_year", Kind.NUMBER, N_("Use in a year"),
           N_("What one system runs up on this meter in a year, at the equipment's usual hours."), "4,000",
           needed=True),
), optional=True)
# fmt: on
