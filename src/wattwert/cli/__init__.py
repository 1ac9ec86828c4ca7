"""The `wattwert` command: parse, make one call of the Python API, show the result."""

from wattwert.cli.program import main

__all__ = ["main"]
