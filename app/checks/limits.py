"""Sizes past which a calculation would take hours or all the memory. They are refused before any work is done."""

from app.checks.cells import Problems
from app.checks.structure import MOST_SITES, depths, site_parents
from app.common.i18n import N_
from solvers.fleet import top_down

MOST_ECHELONS = 20
MOST_SITE_LEVELS = 10  # from the top site down: the search grows steeply with this
MOST_SHELVES = 20_000_000  # lines × sites: a plan holds several arrays of this size


def check_size(found: Problems) -> None:
    tables = found.tables
    sites = tables["sites"]
    if len(tables["echelons"]) > MOST_ECHELONS:
        text = N_("There are more than {limit} echelons. An echelon is a level of maintenance; enter units as sites.")
        found.fault("echelons", None, None, text, limit=MOST_ECHELONS)
    if len(sites) > MOST_SITES:
        text = N_("There are more than {limit:,} sites. Enter like sites once, with a count.")
        found.fault("sites", None, None, text, limit=MOST_SITES)
    elif len(sites) * len(tables["parts"]) > MOST_SHELVES:
        text = N_(
            "{lines:,} lines at {sites:,} sites are more than the {limit:,} stock figures that a plan can hold. "
            "Enter like sites once, with a count."
        )
        found.fault("sites", None, None, text, lines=len(tables["parts"]), sites=len(sites), limit=MOST_SHELVES)
    parents = site_parents(sites)
    for at, level in depths(parents, top_down(parents)).items():
        if level == MOST_SITE_LEVELS + 1:
            text = N_("The chain of supply down to this site has more than {limit} levels. Check the sites above it.")
            found.fault("sites", sites[at], "parent", text, limit=MOST_SITE_LEVELS)
