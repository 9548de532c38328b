"""Drawing a `Chart`, for the window and for reports. Importing this does not import matplotlib."""
