"""The smallest fleet that reaches every inner loop, to compile them on."""

import numpy as np

from solvers.fleet import Deployment, Echelon, Equipment, Fleet, Item, Part, Site


def sample_fleet() -> Fleet:
    return Fleet(
        (Equipment("E", 1000.0, 12.0, 12.0),),
        (Echelon("O", 30.0),),
        (Site("S", 0),),
        (Deployment(0, 0, 0.0, 10),),
        (Part(0, "A", -1, 0, 1.0, 1e-3, (1.0,), (1.0,)), Part(0, "B", 0, 1, 1.0, 5e-4, (0.0,), (1.0,))),
        (Item(0, 5.0, 0.0), Item(1, 1.0, 0.0)),
        np.zeros((2, 1), np.int64),
    )
