"""Places by name, key and postcode. The keys are those of the official directory of municipalities."""

import pytest

from wattwert import InputError
from wattwert.places.finding import find


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (" simmerath", "05334028"),
        ("5334028", "05334028"),
        ("053340028028", "05334028"),
        ("52152", "05334028"),
        ("52152 Simmerath", "05334028"),
        ("05334", "05334"),
        ("05334000", "05334"),
        ("Koeln", "05315000"),
        ("Dusseldorf", "05111000"),
        ("Du\u0308sseldorf", "05111000"),
        ("Cologne", "05315000"),
        ("Frankfurt a. M.", "06412000"),
        ("Frankfurt/Oder", "12053000"),
        ("Münster, NRW", "05515000"),
        ("Münster (Westfalen)", "05515000"),
        ("Stadt München", "09162000"),
        ("Landkreis München", "09184"),
        ("Lutherstadt Wittenberg", "15091375"),
        ("Essen", "05113000"),
        ("Berlin", "11000000"),
        ("Bayern", "09"),
        ("by", "09"),
        ("Sachsen", "14"),
    ],
)
def test_a_place_is_found(text, key):
    assert find(text).key == key


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Frankfurt", ["06412000", "12053000"]),
        ("Ludwigsburg", ["08118 ", "08118048"]),
        ("Offenbach", ["06438 ", "06413000"]),
        ("Simerath", ["05334028"]),
        ("74389x", ["wattwert fleet"]),
        ("54636", ["07232"]),
        ("(", ["wattwert fleet"]),
    ],
)
def test_the_error_lists_the_candidates(text, keys):
    with pytest.raises(InputError) as raised:
        find(text)
    assert [key for key in keys if key not in str(raised.value)] == []
