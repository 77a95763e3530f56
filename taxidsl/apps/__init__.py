"""The ways in: the command line, the Python API, live planning, studies and the editor."""
