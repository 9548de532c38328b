"""Drawing a `Chart`, for the window and for reports. Importing this does not import matplotlib."""

from app.charts.export import chart_image

__all__ = ["chart_image"]
