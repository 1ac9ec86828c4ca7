"""A municipality, a district or a state: find it, and appraise its plants."""

from wattwert.places.result import PlaceResult
from wattwert.places.run import place

__all__ = ["PlaceResult", "place"]
