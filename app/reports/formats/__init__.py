"""One module for each file format, with `render(report, control) -> bytes`."""
