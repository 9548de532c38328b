"""The part list as solvers read it: each line's place, rate and shares, and which lines share an item."""

from dataclasses import replace

from app.checks import schedules
from app.checks.cells import Problems, check_loops
from app.checks.lines import Lines
from app.checks.rates import Rates
from app.checks.redundancy import needed_units
from app.checks.shares import ShareReader, Shares
from app.checks.structure import check_shape, depths, positions
from app.checks.support import resources_needed
from app.common.i18n import N_
from app.tables.codes import REMOVAL_LETTER, SmrRules, niin
from app.tables.rows import Row, Tables
from app.tables.schema import REPAIR_COST, REPAIR_DAYS
from solvers.fleet import Part, top_down
from solvers.schedules import ScheduledLine

MOST_INDENTURES = 20
LONGEST_LCN = 18
_NOTHING_LEFT = 1e-9  # of an assembly's failures: with less than this repairable, none is


def parent_positions(rows: tuple[Row, ...]) -> list[int]:
    """Each row's parent, or -1 where it has none or an unknown one."""
    index = {(row.get("equipment"), row["lcn"]): at for at, row in enumerate(rows) if "lcn" in row}
    return [index.get((row.get("equipment"), row.get("parent_lcn")), -1) for row in rows]


def check_tree(found: Problems) -> list[int]:
    rows = found.tables["parts"]
    parents = parent_positions(rows)
    for row, parent in zip(rows, parents, strict=True):
        if parent < 0 and "parent_lcn" in row:
            text = N_("This equipment has no part with LCN “{lcn}”. Correct the parent, or add that part.")
            found.fault("parts", row, "parent_lcn", text, lcn=row["parent_lcn"])
        if len(row.get("lcn", "")) > LONGEST_LCN:
            text = N_("An LCN has at most {limit} characters. Check this one.")
            found.warn("parts", row, "lcn", text, limit=LONGEST_LCN)
    order = top_down(parents)
    check_loops("parts", "parent_lcn", parents, order, found)
    for at, depth in depths(parents, order).items():
        if depth == MOST_INDENTURES + 1:
            text = N_("This part lies more than {limit} indentures deep. Check the parents above it.")
            found.fault("parts", rows[at], "parent_lcn", text, limit=MOST_INDENTURES)
    return parents


class PartReader:
    """Reads what it can even from a faulty list, so that one pass finds all that is missing."""

    def __init__(self, parents: list[int], found: Problems) -> None:
        self.found = found
        self.shares = ShareReader(found)
        self.lines = Lines(parents, self.shares.smr, found)
        self.shares.check_echelons()
        self.rates = Rates(self.lines, found)
        self.rates.meters.check()
        self.scheduled: list[ScheduledLine] = []  # filled by `read`
        self._owners = positions(found.tables["equipment"])
        self._equipment: dict[str | None, Row] = {row.get("code"): row for row in found.tables["equipment"]}
        self._placed: set[int] = set()  # lines whose place of removal is given, on them or on a line above
        # With one site it is all the same. With none yet, a gap among SMR codes is still worth a word.
        sites = len(found.tables["sites"])
        self._place_matters = sites > 1 or (sites == 0 and any("smr" in row for row in self.lines.rows))
        self._resources = resources_needed(found)

    def read(self) -> tuple[Part, ...]:
        parts = self.as_listed()
        self._condemn(parts)
        self.scheduled = schedules.read_schedules(parts, self.rates.meters, self.shares, self.found)
        return tuple(parts[at] for at in sorted(parts))

    def as_listed(self) -> dict[int, Part]:
        """By line, from the top down, before XA lines and schedules are worked in."""
        lines = self.lines
        rates = self.rates.of_line
        passed_up = [0.0] * len(rates)  # by the children that take an assembly's place
        for at in lines.order:
            parent = lines.parents[at]
            if parent >= 0 and not lines.stocked[parent] and not lines.in_place[at]:
                passed_up[parent] += rates[at]
        items = self._items()
        parts: dict[int, Part] = {}
        for at in lines.order:
            own_rate = 0.0 if at in lines.whole_systems else max(rates[at] - passed_up[at], 0.0)
            parts[at] = self._part(at, own_rate, items[at], parts.get(lines.parents[at]))
        return parts

    def _part(self, at: int, rate: float, item: int, above: Part | None) -> Part:
        lines = self.lines
        row = lines.rows[at]
        equipment = self._equipment.get(row.get("equipment"), {})
        mttr_hours: float = equipment.get("mttr_hours", 0.0)
        rate_cv: float = equipment.get("rate_cv", 0.0)
        # A line that takes the place of an assembly takes over what was said of that.
        replaced = above if above and not above.stocked and above.parent == lines.holders[at] else None
        needed = needed_units(at, lines, self.found)
        washout = row.get("washout", 0.0) / 100
        check_shape("parts", row, self.found)
        return Part(
            equipment=self._owners.get(row.get("equipment"), -1),
            lcn=row.get("lcn", ""),
            parent=lines.holders[at],
            item=item,
            installed=lines.installed[at],
            rate=rate,
            rtd=self._removal(at, replaced),
            mtd=self.shares.repair(row) if lines.stocked[at] else self.shares.none,
            replace_hours=row.get("replace_hours", replaced.replace_hours if replaced else mttr_hours),
            repair_days=row.get("repair_days"),
            criticality=row.get("criticality", replaced.criticality if replaced else 1.0),
            stocked=lines.stocked[at],
            cannibalizable=row.get("cannibalizable", True),
            demand_vmr=row.get("demand_vmr", 1.0),
            rate_cv=row.get("rate_cv", rate_cv),
            life=row.get("life", "exponential"),
            shape=row.get("shape", 1.0),
            echelon_repair_days=self.shares.by_echelon(row, REPAIR_DAYS),
            needed=needed,
            cold_standby=needed is not None and row.get("standby") == "cold",
            shop=row.get("shop", ""),
            bench_hours=row.get("bench_hours", 0.0),
            repair_costs=self.shares.by_echelon(row, REPAIR_COST),
            resources=self._resources.get((row.get("equipment"), row.get("lcn")), ()),
            washout=washout if washout < 1 else 0.0,
        )

    def _removal(self, at: int, replaced: Part | None) -> Shares:
        lines = self.lines
        row = lines.rows[at]
        shares = self.shares
        if lines.holders[at] >= 0:
            if shares.has_removal_shares(row):
                text = N_("A child part is removed where its parent is repaired, so its RTD shares are not used.")
                self.found.warn("parts", row, "parent_lcn", text)
            return shares.none
        given = shares.removal(row) if lines.stocked[at] or at in lines.assemblies else None
        if given:
            self._placed.add(at)
            return given
        if replaced and lines.parents[at] in self._placed:
            self._placed.add(at)
            return replaced.rtd
        lowest = next(iter(shares.echelons), None)
        faulty_code = REMOVAL_LETTER in shares.smr.read(row.get("smr")).unknown
        if lines.stocked[at] and self._place_matters and not faulty_code:
            text = N_("With no RTD shares or SMR code, it counts as removed where the system operates.")
            self.found.warn("parts", row, f"rtd_{lowest}", text)
        return shares.only_at(lowest)

    def _items(self) -> list[int]:
        """Of each line. Stocked lines with one NIIN share theirs."""
        numbers: dict[object, int] = {}
        items = []
        for at, row in enumerate(self.lines.rows):
            shared = niin(row.get("nsn")) if self.lines.stocked[at] else None
            items.append(numbers.setdefault(shared or at, len(numbers)))
        return items

    def _condemn(self, parts: dict[int, Part]) -> None:
        """An XA line's failures condemn its assembly, so fewer are repaired.

        Solvers take a child's share of those repairs from its rate. To leave the demand for the other children as it
        was, their rates rise as much as the repairs fall.
        """
        if not self.lines.condemning:
            return
        condemning = set(self.lines.condemning)
        repairable: dict[int, float] = {}  # the share of each assembly's failures that can be repaired
        for at in self.lines.condemning:
            holder = parts[at].parent
            if parts[holder].rate:
                repairable[holder] = repairable.get(holder, 1.0) - parts[at].rate / parts[holder].rate
        factors = {-1: 1.0}  # for the rates of each assembly's children
        for at, part in parts.items():
            factor = factors[part.parent]
            share = repairable.get(at, 1.0)
            if share < _NOTHING_LEFT:
                share = 0.0
            factors[at] = factor / share if share else factor
            if at in condemning or factor != 1 or share != 1:
                parts[at] = replace(
                    part,
                    rate=0.0 if at in condemning else part.rate * factor,
                    mtd=tuple(repaired * share for repaired in part.mtd),
                    washout=1 - (1 - part.washout) * share,
                )


def lines_of_list(tables: Tables) -> Lines:
    """For a look at a list that is not being checked."""
    return Lines(parent_positions(tables["parts"]), SmrRules(tables), Problems(tables))


def condemns_any(tables: Tables) -> bool:
    """Whether an XA line lies in an assembly that is bought."""
    rules = SmrRules(tables)
    codes = {row.get("smr") for row in tables["parts"]}
    return any(rules.read(code).condemns for code in codes) and bool(lines_of_list(tables).condemning)
