"""Sparing bulk work the garbage collector."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Rows make no cycles, and looking for some takes up to a quarter of the time of a long list.

    Only the main thread switches it, and one that is off stays off: the window keeps it so while it has workers.
    """
    if not gc.isenabled() or threading.current_thread() is not threading.main_thread():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
