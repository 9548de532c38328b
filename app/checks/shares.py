"""Where a part is removed and repaired: from its RTD and MTD cells, or else from its SMR code."""

from app.checks.cells import Problems
from app.common.formatting import number
from app.common.i18n import N_
from app.tables.codes import REMOVAL_LETTER, REPAIR_LETTER, SmrRules
from app.tables.columns import Column
from app.tables.rows import Row
from app.tables.schema import PER_ECHELON, echelon_codes, echelon_column

Shares = tuple[float, ...]
_ROUNDING = 0.11  # percentage points: lets 33.3 three times pass


class ShareReader:
    def __init__(self, found: Problems) -> None:
        self._found = found
        self.smr = SmrRules(found.tables)
        self.echelons = echelon_codes(found.tables)
        self._rtd = ["rtd_" + code for code in self.echelons]
        self._mtd = ["mtd_" + code for code in self.echelons]
        self._filled: set[str] = set().union(*found.tables["parts"])
        self._in_use = {kind.name for kind in PER_ECHELON for code in self.echelons if kind.name + code in self._filled}
        self._made: dict[tuple[str | None, float], Shares] = {}  # a long list repeats a few
        self.none: Shares = (0.0,) * len(self.echelons)

    def only_at(self, echelon: str | None, share: float = 1.0) -> Shares:
        if (echelon, share) not in self._made:
            self._made[echelon, share] = tuple(share if code == echelon else 0.0 for code in self.echelons)
        return self._made[echelon, share]

    def has_removal_shares(self, row: Row) -> bool:
        return any(map(row.get, self._rtd))

    def removal(self, row: Row) -> Shares | None:
        """None where neither the cells nor the SMR code say."""
        if not row.keys().isdisjoint(self._rtd):
            cells = [row.get(name, 0.0) for name in self._rtd]
            total = sum(cells)
            if abs(total - 100) > _ROUNDING:
                text = N_("The RTD shares add up to {total}%. Make them add up to 100%.")
                self._found.fault("parts", row, self._first(row, self._rtd), text, total=number(round(total, 4)))
            return tuple([cell / (total or 1) for cell in cells])
        smr = self.smr.read(row.get("smr"))
        if REMOVAL_LETTER in smr.unknown:
            self._unknown_letter(row, REMOVAL_LETTER)
        return self.only_at(smr.removed_at) if smr.removed_at else None

    def repair(self, row: Row) -> Shares:
        washout = row.get("washout")
        if row.keys().isdisjoint(self._mtd):
            smr = self.smr.read(row.get("smr"))
            if smr.repaired_at:
                return self.only_at(smr.repaired_at, 1 - row.get("washout", smr.washout or 0.0) / 100)
            if washout is None:
                if REPAIR_LETTER in smr.unknown:
                    self._unknown_letter(row, REPAIR_LETTER)
                return self.none
        cells = [row.get(name, 0.0) for name in self._mtd]
        total = max(sum(cells), 100.0) if washout is None else sum(cells) + washout
        if abs(total - 100) > _ROUNDING:
            text = N_("The MTD shares and washout add up to {total}%. Make them add up to 100%.")
            column = self._first(row, [*self._mtd, "washout"])
            self._found.fault("parts", row, column, text, total=number(round(total, 4)))
        return tuple([cell / (total or 1) for cell in cells])

    def by_echelon(self, row: Row, kind: Column) -> tuple[float | None, ...]:
        """The row's cells of this kind, or nothing if all are blank."""
        if kind.name not in self._in_use:
            return ()
        cells = tuple(row.get(kind.name + code) for code in self.echelons)
        return cells if any(cell is not None for cell in cells) else ()

    def check_echelons(self) -> None:
        """Figures left under an echelon that is gone would otherwise be ignored in silence."""
        text = N_("There is no echelon {code}. Add it, then move this figure to another echelon if need be.")
        for column in filter(None, map(echelon_column, sorted(self._filled))):
            if column.echelon in self.echelons:
                continue
            for row in self._found.tables["parts"]:
                if row.get(column.name):
                    self._found.fault("parts", row, column.name, text, code=column.echelon)

    def _unknown_letter(self, row: Row, position: int) -> None:
        text = N_(
            "Letter {position} of “{code}” matches no echelon. Correct the code, enter the shares yourself, "
            "or explain the letter in the SMR levels table."
        )
        self._found.fault("parts", row, "smr", text, position=position, code=row["smr"])

    @staticmethod
    def _first(row: Row, names: list[str]) -> str:
        return next(name for name in names if name in row)
