"""Edits as functions from the tables to one named change. The editors in the window call these."""
