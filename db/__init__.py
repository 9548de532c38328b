"""The project file. Internal."""
