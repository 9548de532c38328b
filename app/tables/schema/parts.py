"""The part list, and the tables that explain its SMR codes and currencies."""

from dataclasses import replace

from app.common.i18n import N_
from app.tables.columns import Column, Kind
from app.tables.schema.shared import (
    DAYS,
    EQUIPMENT_CODE,
    HOURS,
    LCN,
    LIFE,
    MONTHS,
    MOST_DAYS,
    MOST_UNITS,
    NAME,
    RATE_CV,
    SHAPE,
    declare,
    hidden,
)

# fmt: off
PARTS = declare("parts", N_("Parts"), ("equipment", "lcn"), (
    EQUIPMENT_CODE,
    LCN,
    Column("parent_lcn", Kind.CODE, N_("Parent LCN"),
           N_("The assembly that holds this part. Blank if it is removed straight from the system."), "A01"),
    Column("nsn", Kind.NSN, N_("NSN"), N_("National stock number. Lines with the same one share their stock."),
           "5340-37-501-7476"),
    replace(NAME, label=N_("Item name")),
    Column("smr", Kind.CODE, N_("SMR"),
           N_("Source, maintenance and recoverability code. It fills in the shares that you leave blank."), "PAOFF"),
    Column("quantity", Kind.NUMBER, N_("Quantity"), N_("Units installed in one parent assembly."), "2", default=1.0,
           maximum=MOST_UNITS),
    Column("unit_price", Kind.MONEY, N_("Unit price"), N_("The price of one spare."), "1,250,000"),
    Column("lead_time_days", Kind.NUMBER, N_("Lead time"), N_("From placing a purchase until it arrives."), "240",
           DAYS, maximum=MOST_DAYS),
    Column("mtbf_hours", Kind.NUMBER, N_("MTBF"),
           N_("Operating hours between failures of one unit. Give this or one of the other rates."), "12,000",
           HOURS, positive=True),
    Column("failures_per_million_hours", Kind.NUMBER, N_("Failure rate"),
           N_("Failures of one unit in a million operating hours."), "83", N_("per million hours")),
    Column("failure_factor", Kind.NUMBER, N_("Failure factor"),
           N_("Failures in a year on 100 systems, all installed units together."), "13", N_("per 100 systems a year")),
    Column("washout", Kind.PERCENT, N_("Washout"),
           N_("The share of removed units that is condemned. Blank: all that are not repaired."), "5", "%",
           maximum=100),
    *hidden(
        Column("part_number", Kind.CODE, N_("Part number"), N_("The maker's number for the part."), "60123-4"),
        Column("cage", Kind.CODE, N_("CAGE"), N_("The code of the maker."), "0450F"),
        Column("unit_of_issue", Kind.CODE, N_("Unit of issue"), N_("What one unit is."), "EA"),
        Column("repair_days", Kind.NUMBER, N_("Repair time"),
               N_("This part's repair time at every echelon. Blank: the echelon's."), "30", DAYS, maximum=MOST_DAYS),
        Column("replace_hours", Kind.NUMBER, N_("Replacement time"),
               N_("Time to replace this part on the system. Blank: the equipment's MTTR."), "2", HOURS,
               maximum=MOST_DAYS),
        Column("criticality", Kind.NUMBER, N_("Criticality"),
               N_("The share of its failures that stop the system, from 0 to 1."), "0.5", default=1.0, maximum=1),
        Column("min_stock", Kind.INTEGER, N_("Minimum stock"), N_("The least to hold, over all sites together."), "1",
               default=0, maximum=MOST_UNITS),
        Column("max_stock", Kind.INTEGER, N_("Maximum stock"), N_("The most to hold, over all sites together."), "20",
               maximum=MOST_UNITS),
        Column("pack_size", Kind.INTEGER, N_("Pack size"), N_("The part is bought in multiples of this."), "10",
               default=1, minimum=1, maximum=1_000_000),
        Column("weight_kg", Kind.NUMBER, N_("Weight"), N_("The weight of one packed spare."), "12.5", "kg"),
        Column("volume_m3", Kind.NUMBER, N_("Volume"), N_("The volume of one packed spare."), "0.04", "m³"),
        Column("cannibalizable", Kind.FLAG, N_("Can be cannibalized"),
               N_("Whether it may be taken from a system that is already down."), "no", default=True),
        Column("demand_vmr", Kind.NUMBER, N_("Demand lumpiness"),
               N_("1 if failures come singly, more if they come in bunches (variance over mean)."), "3",
               default=1.0, minimum=1, maximum=1e6),
        RATE_CV,
        LIFE,
        SHAPE,
        Column("mubf", Kind.NUMBER, N_("Use between failures"),
               N_("Kilometres, rounds or other use between failures of one unit, on its meter. In place of the MTBF."),
               "8,000", positive=True),
        Column("meter", Kind.CODE, N_("Meter"),
               N_("What the use between failures and the replacement interval are counted in. Blank: hours."), "km"),
        Column("duty", Kind.PERCENT, N_("Duty cycle"),
               N_("The share of the system's use during which this part runs."), "25", "%", default=100.0,
               maximum=100),
        Column("lru", Kind.FLAG, N_("Replaced on the system"),
               N_("Yes if it lies inside an assembly, but is changed while the assembly stays in place."), "yes",
               default=False),
        Column("replace_every", Kind.NUMBER, N_("Replacement interval"),
               N_("Scheduled replacement after this much use on its meter, or these hours if it has none."), "250",
               positive=True),
        Column("replace_every_months", Kind.NUMBER, N_("Calendar interval"),
               N_("Scheduled replacement after this many months. With both intervals, the sooner counts."), "24",
               MONTHS, positive=True),
        Column("currency", Kind.CODE, N_("Currency"),
               N_("The currency of this line's unit price. Blank: the project's."), "USD"),
        Column("remarks", Kind.TEXT, N_("Remarks"), N_("Your own notes. No calculation reads them.")),
        Column("needed", Kind.INTEGER, N_("Units needed to run"),
               N_("How many of the installed units must work for the system to run. Blank: all."), "1", minimum=1,
               maximum=MOST_UNITS),
        Column("standby", Kind.CHOICE, N_("Standby"),
               N_("Hot: the extra units run, and can fail. Cold: they are off until they are needed."), "cold",
               default="hot", choices=(("hot", N_("Hot")), ("cold", N_("Cold")))),
        Column("shop", Kind.CODE, N_("Repair shop"),
               N_("The shop whose benches repair it. At a site without that shop, repairs never queue."), "ELEC"),
        Column("bench_hours", Kind.NUMBER, N_("Bench time"), N_("How long one repair takes up a bench of its shop."),
               "6", HOURS, default=0.0, maximum=MOST_DAYS),
    ),
))

RTD = Column("rtd_", Kind.PERCENT, N_("RTD {echelon}"),
             N_("Replacement task distribution: the share removed at this echelon. The shares add up to 100."),
             "100", "%", maximum=100)
MTD = Column("mtd_", Kind.PERCENT, N_("MTD {echelon}"),
             N_("Maintenance task distribution: the share repaired at this echelon. With washout they add up to 100."),
             "70", "%", maximum=100)
REPAIR_DAYS = Column("repair_days_", Kind.NUMBER, N_("Repair time {echelon}"),
                     N_("This part's repair time at this echelon. Blank: its own repair time, or else the echelon's."),
                     "30", DAYS, maximum=MOST_DAYS, optional=True)
REPAIR_COST = Column("repair_cost_", Kind.MONEY, N_("Repair cost {echelon}"),
                     N_("One repair at this echelon, with transport and without child parts, in the project's "
                        "currency. Blank: the choice of repair level may not send it there."),
                     "350,000", optional=True)

SMR_SOURCES = declare("smr_sources", N_("SMR sources"), ("code",), (
    Column("code", Kind.CODE, N_("Letters 1 and 2"),
           N_("The source code. A single letter stands for all the codes that begin with it."), "PA", needed=True),
    Column("stocked", Kind.FLAG, N_("Stocked"), N_("Whether parts with this source are bought as spares."), "yes",
           default=True),
    Column("condemns", Kind.FLAG, N_("Condemns its assembly"),
           N_("Whether the assembly is thrown away when this part, which is not stocked, fails. Blank: only for XA."),
           "yes"),
))

SMR_LEVELS = declare("smr_levels", N_("SMR levels"), ("code",), (
    Column("code", Kind.CODE, N_("Letter 3 or 4"), N_("The letter for where a part is removed or repaired."), "F",
           needed=True),
    Column("echelon", Kind.CODE, N_("Echelon"), N_("The echelon that the letter means. Blank: not repaired."), "F"),
    Column("washout", Kind.PERCENT, N_("Washout"), N_("The share condemned of a repairable with this letter 4."), "5",
           "%", default=0.0, maximum=100),
))

CURRENCIES = declare("currencies", N_("Currencies"), ("code",), (
    Column("code", Kind.CODE, N_("Code"), N_("The currency, as the part list names it."), "USD", needed=True),
    Column("rate", Kind.NUMBER, N_("Exchange rate"), N_("The worth of one unit of it in the project's currency."),
           "1,380", positive=True),
), optional=True)
# fmt: on
