"""What a run took for granted, and what each of those things is worth."""

from app.assumptions.origins import Origins, confirming, origins_of
from app.assumptions.storage import KIND, store, stored
from app.assumptions.weighing import weigh
from app.assumptions.wording import Statement, caution, finding, statements

__all__ = [
    "KIND",
    "Origins",
    "Statement",
    "caution",
    "confirming",
    "finding",
    "origins_of",
    "statements",
    "store",
    "stored",
    "weigh",
]
