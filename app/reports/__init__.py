"""Reports: an `Order` says what is wanted, `build` makes its content once, and `formats` renders that."""

from app.reports.order import Order, order_for
from app.reports.output import FORMATS, render, save_report

__all__ = ["FORMATS", "Order", "order_for", "render", "save_report"]
