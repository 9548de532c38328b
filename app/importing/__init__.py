"""From files as people keep them to one change of a project."""
