"""A municipality, a district or a state: find it, and appraise its plants."""

from wattwert.places.place_run import place
from wattwert.places.result import PlaceResult

__all__ = ["PlaceResult", "place"]
