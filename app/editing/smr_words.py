"""An SMR code in words, and the shares that follow from it."""

from app.checks.lines import is_heading
from app.checks.part_tree import MOST_INDENTURES
from app.common.formatting import number
from app.common.i18n import N_, _
from app.tables.codes import REPAIR_LETTER, SOURCE_LETTER, Smr, SmrRules, compact_smr
from app.tables.rows import Row, Tables
from app.tables.schema import MTD, RTD, echelon_codes

_SOURCES = {
    "P": N_("Procured"),
    "K": N_("Part of a kit"),
    "M": N_("Made when needed"),
    "A": N_("Assembled when needed"),
    "X": N_("Not procured as a spare"),
}


def implied_shares(smr: Smr, row: Row, echelons: list[str], top_level: bool) -> dict[str, float]:
    """What the part's blank RTD, MTD and washout cells stand for."""
    shares: dict[str, float] = {}
    if not smr.stocked:
        return shares
    if smr.removed_at and top_level and not any(RTD.name + code in row for code in echelons):
        shares[RTD.name + smr.removed_at] = 100.0
    repaired = [row[MTD.name + code] for code in echelons if MTD.name + code in row]
    if repaired:
        shares["washout"] = max(round(100.0 - sum(repaired), 10), 0.0)
    elif smr.repaired_at:
        shares["washout"] = washout = row.get("washout", smr.washout or 0.0)
        shares[MTD.name + smr.repaired_at] = round(100.0 - washout, 10)
    elif REPAIR_LETTER not in smr.unknown:
        shares["washout"] = 100.0
    return {name: share for name, share in shares.items() if name not in row}


def explain(tables: Tables, row: Row) -> list[str]:
    """A line for each group of letters in the row's code, and then the shares in use."""
    code = compact_smr(row.get("smr", ""))
    if not code:
        return [_("With a code such as PAOFF, the shares below may stay blank.")]
    rules = SmrRules(tables)
    smr = rules.read(code)
    names = {each.get("code"): each.get("name") or each.get("code") for each in tables["echelons"]}
    meanings = [(code[:2], _source(code, smr))]
    if len(code) > 2:
        removal = _("Removed at: {echelon}").format(echelon=names.get(smr.removed_at))
        meanings.append((code[2], removal if smr.removed_at else _unknown()))
    if len(code) > 3:
        repair = _("Repaired at: {echelon}").format(echelon=names.get(smr.repaired_at))
        if not smr.repaired_at:
            repair = _unknown() if REPAIR_LETTER in smr.unknown else _("Not repaired")
        meanings.append((code[3], repair))
    if len(code) > 4:
        condemned_at = rules.read("PA" + code[4]).removed_at
        disposal = _("Condemned at: {echelon}").format(echelon=names.get(condemned_at))
        other = _("Discarded when it fails") if code[4] == "Z" else _("Disposal rule; it changes no share")
        meanings.append((code[4], disposal if condemned_at else other))
    lines = [f"{letters} · {meaning}" for letters, meaning in meanings]
    return lines + _share_lines(smr, row, echelon_codes(tables), _is_top_level(tables, row, rules))


def _unknown() -> str:
    return _("No echelon matches this letter")


def _source(code: str, smr: Smr) -> str:
    if SOURCE_LETTER in smr.unknown:
        return _("Unknown source; it counts as stocked")
    if smr.condemns:
        return _("Cannot be bought; its assembly is condemned when it fails")
    text = _("{source}; stocked") if smr.stocked else _("{source}; not stocked")
    return text.format(source=_(_SOURCES.get(code[0], N_("Other source"))))


def _is_top_level(tables: Tables, row: Row, rules: SmrRules) -> bool:
    """Whether nothing above the part is swapped whole: neither a stocked assembly nor, as a lone root, the system."""
    if "parent_lcn" not in row or row.get("lru"):
        return True
    lines = [each for each in tables["parts"] if each.get("equipment") == row.get("equipment")]
    lone_root = sum("parent_lcn" not in each for each in lines) == 1
    for _indenture in range(MOST_INDENTURES):
        parent = next((each for each in lines if "parent_lcn" in row and each.get("lcn") == row["parent_lcn"]), None)
        if parent is None or (lone_root and "parent_lcn" not in parent and "unit_price" not in parent):
            return True
        if rules.read(parent.get("smr")).stocked and not is_heading(parent):
            return False
        if parent.get("lru"):
            return True
        row = parent
    return False


def _share_lines(smr: Smr, row: Row, echelons: list[str], top_level: bool) -> list[str]:
    if not smr.stocked:
        return []
    shares = {**implied_shares(smr, row, echelons, top_level), **row}
    kinds = (RTD, MTD) if top_level else (MTD,)
    titles = {kind.name + code: _(kind.label).format(echelon=code) for kind in kinds for code in echelons}
    titles["washout"] = _("Washout")
    words = [f"{title} {number(shares[name])}%" for name, title in titles.items() if shares.get(name)]
    lines = [_("Shares in use: {shares}").format(shares=", ".join(words))] if words else []
    if not top_level:
        lines.append(_("It is removed where its parent is repaired."))
    return lines
