"""Systems down, from a shelf's backorders.

The textbook counts one system for each backorder. That is too many where a site has few systems, where failures
come in bunches, and where a rate may be far above its mean: the law of the pipeline knows nothing of the systems
that its own backorders have stopped, and which ask for nothing more. Four steps mend that.

1. *Thinning.* Each backorder stops the share `grip` of the demand, so of B backorders that the law expects,
   (1 − (1 − grip)^B) / grip come about. That mean is taken as EBO / (1 + grip·J), with J the backorders that one of
   them finds ahead of it. It is exact for one system, for a geometric B, and to first order in `grip`.
2. *The mean stays.* The feedback has already taken the lost demand out of the pipeline's mean. So it is given back,
   as far as more demand would raise the backorders. With no stock anywhere, that undoes the thinning.
3. *Bunches.* All the units of a bunch are asked for, but they stop only the systems that run at one site.
4. *Who is still running.* A shortage strikes the systems that are up, and those have run more than the mean.
   But it mostly comes with rates above the mean, which lose more demand than the feedback takes out.
"""

import math
from typing import Any

from solvers.compiled import inlined, inner

_NONE = 1e-12  # backorders, or a chance, too small to divide by
_FEW_BACKORDERS = 1e-9  # too few to be worth thinning
LEAST_BUNCH = 1.0001  # variance over mean

# Fitted to the simulator by least squares on seeds below 3200 of tests/programmes.py, and rounded.
_LONG_SHORTAGE = 1.55  # on the demand that a high rate has lost since its pipeline filled; 1 for a steady flow
_BUNCH_OVERLAP = 0.19  # the share of a long bunch's stops that fall on systems already stopped by it
_STILL_RUNNING = 0.15  # a system that is up has run more than the mean, by about this much of the share that is down
_STILL_RUNNING_AT_HIGH_RATES = 0.25  # more, where uncertain rates make that downtime last
_HIGH_RATES = 0.25  # what a shortage from a high rate loses besides, by stopping its own demand at every echelon
_HIGH_RATES_SATURATED = 0.17  # of that, what thinning has counted already where one shortage stops every system


@inlined
def set_grip(shelf: Any, cell: Any, stops: float, fielded: float, running: float, rules: Any) -> None:
    """`stops` is the share of the shelf's demand that stops one of its `fielded` systems, of which `running` are up."""
    shelf.capacity = shelf.full_capacity = shelf.neighbours = 0.0
    shelf.bunch = shelf.bunch_stops = 1.0
    if rules.finite and stops > _NONE and fielded > 0:
        up = running / fielded
        # The system that has just failed was up.
        shelf.capacity = max((running + 1 - up) / stops, 1.0)
        shelf.full_capacity = max(fielded / stops, 1.0)
        shelf.neighbours = (cell.site_systems - 1) * up
        if cell.stop_vmr > LEAST_BUNCH and not rules.poisson:
            shelf.bunch = cell.stop_vmr


@inlined
def count_down(shelf: Any, rules: Any) -> None:
    """Set `shelf.down` from the backorders that `put_stock` left."""
    shelf.down = shelf.owed.mean
    if shelf.capacity > 0 and shelf.owed.mean >= _FEW_BACKORDERS and shelf.p_above >= _NONE * _NONE:
        _thin(shelf, rules)


@inner
def _thin(shelf: Any, rules: Any) -> None:
    owed = shelf.owed
    ebo = owed.mean
    # The systems that this shelf itself has stopped were there to be stopped.
    grip = 1 / min(shelf.capacity + ebo, shelf.full_capacity)
    ahead_if_few = (owed.variance / ebo + ebo - 1) / 2
    ahead_if_all = max(ebo / shelf.p_above - 1, 0.0)
    filled = grip * (1 + ahead_if_all) / (1 + grip * ahead_if_all)  # 1 where one shortage stops every system
    ahead = ahead_if_few + filled * filled * (ahead_if_all - ahead_if_few)
    thinned = ebo / (1 + grip * ahead)
    # A bunch escapes thinning as far as it falls on one system.
    real = thinned * (1 + grip * (shelf.bunch - 1) / (1 + shelf.neighbours))
    unthinned = ebo
    if shelf.bunch > 1:
        # What is left of a bunch that runs through a shelf is geometric. A whole one is logarithmic, and shorter.
        within_reach = 1 + shelf.neighbours
        another = 1 - 1 / shelf.bunch
        beyond = another**within_reach
        shorter = another / (1 - math.log(shelf.bunch) / (shelf.bunch - 1)) - 1
        shelf.bunch_stops = 1 - beyond
        real *= shelf.bunch_stops * (1 - _BUNCH_OVERLAP * another * beyond)
        unthinned *= 1 - beyond / (1 + shorter * within_reach)

    # How the real backorders rise with demand, against how much of it stock takes up; both times P(X ≥ S).
    p_short = shelf.p_above + shelf.p_equal
    rise = max(p_short - grip * thinned, 0.0) * (1 - owed.buffered) + _NONE * p_short
    given_back = rise / (rise + owed.buffered * p_short)
    shelf.down = real + given_back * max(unthinned - real, 0.0)

    stopped = 1 - shelf.capacity / shelf.full_capacity
    more_use = _STILL_RUNNING * stopped
    if rules.uncertain:
        shelf.down /= 1 + _LONG_SHORTAGE * grip * owed.settled
        from_high_rates = owed.rate_excess / (ebo + owed.rate_excess)
        more_use += from_high_rates * (
            _STILL_RUNNING_AT_HIGH_RATES * stopped - _HIGH_RATES + _HIGH_RATES_SATURATED * filled
        )
    shelf.down *= 1 + owed.buffered * more_use
