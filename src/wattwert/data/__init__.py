"""Bundled tables of law, costs, sites and weather, and the user's replacements for them."""

from wattwert.data.loader import BUNDLED, Tables, bundled_path, rows, tables_in

__all__ = ["BUNDLED", "Tables", "bundled_path", "rows", "tables_in"]
