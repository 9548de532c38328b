"""What each line of the part list is: where it lies in the tree, how many there are, and whether it is bought."""

from app.checks.cells import Problems
from app.common.i18n import N_, _
from app.common.problems import Cure, CureStep
from app.tables.codes import SOURCE_LETTER, SmrRules
from app.tables.rows import Row
from app.tables.schema import RATE_COLUMNS
from solvers.fleet import top_down

# Weight and volume are among these as each can stand in for the price.
_SIGNS_OF_AN_ITEM = frozenset({"unit_price", "weight_kg", "volume_m3", "nsn", "smr", *RATE_COLUMNS})
_HINTS_OF_AN_ITEM = frozenset({"lead_time_days", "part_number", "repair_days", "washout", "min_stock"})


def is_heading(row: Row) -> bool:
    """Of a line that has children."""
    return _SIGNS_OF_AN_ITEM.isdisjoint(row)


def marking_in_place(row: Row) -> Cure:
    return Cure(_("Mark as replaced on the system"), (CureStep("parts", row, {"lru": True}),))


class Lines:
    """The lists match the rows of the part list. Lines in or below a loop are missing from `order`."""

    def __init__(self, parents: list[int], smr: SmrRules, found: Problems) -> None:
        self._found = found
        self._smr = smr
        self.rows = found.tables["parts"]
        self.parents = parents  # as the list has them
        self.order = top_down(parents)
        self.assemblies = set(parents)
        self.whole_systems = self._whole_systems()
        self.in_place = [bool(row.get("lru")) for row in self.rows]
        self.installed = [1.0] * len(self.rows)  # per system
        self.running = [1.0] * len(self.rows)  # of those, the ones that are not in cold standby
        self.holders = [-1] * len(self.rows)  # the stocked assembly that comes out when the line fails
        self.stocked = [self._is_stocked(at, row) for at, row in enumerate(self.rows)]
        for at in self.order:
            self._place(at)
        self.condemning = [at for at in self.order if self._condemns(at)]

    def states_rate(self, at: int) -> bool:
        """Whether the line has a rate of its own, and not the sum of its children's."""
        return not self.rows[at].keys().isdisjoint(RATE_COLUMNS) and at not in self.whole_systems

    def _place(self, at: int) -> None:
        row = self.rows[at]
        parent = self.parents[at]
        quantity: float = row.get("quantity", 1.0)
        needed: float = row.get("needed", quantity)
        running = min(needed, quantity) if row.get("standby") == "cold" else quantity
        self.installed[at] = quantity * (self.installed[parent] if parent >= 0 else 1.0)
        self.running[at] = running * (self.running[parent] if parent >= 0 else 1.0)
        if parent >= 0 and not self.in_place[at]:
            # An assembly that is not stocked cannot be swapped whole, so its children take its place.
            self.holders[at] = parent if self.stocked[parent] else self.holders[parent]

    def _whole_systems(self) -> set[int]:
        """A lone root with no price stands for the equipment itself."""
        roots: dict[str | None, list[int]] = {}
        for at, parent in enumerate(self.parents):
            if parent < 0:
                roots.setdefault(self.rows[at].get("equipment"), []).append(at)
        lone = (found[0] for found in roots.values() if len(found) == 1)
        return {at for at in lone if at in self.assemblies and "unit_price" not in self.rows[at]}

    def _is_stocked(self, at: int, row: Row) -> bool:
        if at in self.whole_systems:
            text = N_("This lone top line has no price, so it stands for the equipment itself and is not bought.")
            self._found.warn("parts", row, "unit_price", text)
            return False
        if at in self.assemblies and is_heading(row):
            if any(name in _HINTS_OF_AN_ITEM or name.startswith("mtd_") for name in row):
                text = N_(
                    "With no price, rate, NSN or SMR code, this line only groups its children and is not bought. "
                    "Enter its price if it is a spare."
                )
                self._found.warn("parts", row, "unit_price", text)
            return False
        smr = self._smr.read(row.get("smr"))
        if SOURCE_LETTER in smr.unknown:
            text = N_("The source in “{code}” is not in the SMR sources table. The part counts as stocked.")
            self._found.warn("parts", row, "smr", text, code=row["smr"])
        return smr.stocked

    def _condemns(self, at: int) -> bool:
        """Also says what becomes of a line that its SMR code keeps from being stocked."""
        row = self.rows[at]
        smr = self._smr.read(row.get("smr"))
        if smr.stocked or at in self.whole_systems:
            return False
        condemns = smr.condemns and self.holders[at] >= 0
        text = N_("By its code {code} this part is not stocked. None is bought, and no wait for it is counted.")
        if condemns and row.keys().isdisjoint(RATE_COLUMNS):
            text = N_("By its code {code} this part's failure condemns its assembly, but it has no rate. Enter one.")
        elif condemns:
            text = N_("By its code {code} this part cannot be bought, so its assembly is condemned when it fails.")
        self._found.warn("parts", row, "smr", text, code=row["smr"])
        return condemns
