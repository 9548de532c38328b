"""The paper's search: add the unit of best gain for its cost, and end with the cheapest that reaches the target."""

from collections.abc import Callable

import numpy as np

from solvers.cannibalize.shelf import Aim, Plan, Shelf

Step = tuple[int, float]  # the item added, and the share of systems up after it


def add_units(shelf: Shelf, aim: Aim, report: Callable[[float], None]) -> tuple[Plan, list[Step]]:
    """With a budget, it goes on while a unit that helps can be paid for."""
    shelf.load(shelf.least)
    steps: list[Step] = []
    while aim.share is None or shelf.share < aim.share:
        report(shelf.cost / aim.money if aim.share is None else shelf.share / aim.share)
        open_ = (shelf.steps < shelf.most) & (shelf.cost + shelf.prices <= aim.money)
        if not open_.any():
            break
        gains = shelf.gains(shelf.steps + open_)
        item = int(np.argmax(np.where(open_, gains / np.where(open_, shelf.prices, 1), -1)))
        if gains[item] <= 0:  # no single unit shows a gain, so the item that is furthest from enough goes first
            item = int(np.argmin(np.where(open_, shelf.steps / np.maximum(shelf.most, 1), 2)))
        elif aim.share is not None and shelf.share + gains[item] >= aim.share:
            reaching = np.flatnonzero(open_ & (shelf.share + gains >= aim.share))
            item = int(reaching[np.lexsort((-gains[reaching], shelf.prices[reaching]))[0]])
        shelf.move(item, 1)
        if len(steps) % 50 == 49 or (aim.share is not None and shelf.share >= aim.share):
            shelf.load(shelf.steps)
        steps.append((item, shelf.share))
    return shelf.load(shelf.steps), steps
