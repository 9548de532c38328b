"""The Calculate page."""
