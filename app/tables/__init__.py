"""The input tables: their columns, their rows, and the values that cells hold."""
