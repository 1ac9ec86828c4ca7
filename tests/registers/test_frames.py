from datetime import date

import numpy as np
import pandas as pd
import polars as pl
import pytest

from wattwert import InputError, read_plants
from wattwert.registers import is_frame

TWO = {
    "technology": ["pv", "wind"],
    "capacity_kw": [9.875, 3000.0],
    "commissioned": [date(2020, 3, 1), date(2015, 1, 1)],
    "postcode": ["01067", "52152"],
}


def two_plants(**columns):
    return pd.DataFrame(TWO | columns)


@pytest.mark.parametrize(
    "columns",
    [
        {},
        {"technology": pd.Categorical(["pv", "wind"]), "postcode": pd.Categorical([1067, 52152])},
        {"commissioned": pd.to_datetime(["2020-03-01 23:30", "2015-01-01 00:00"]).as_unit("s")},
        {"commissioned": pd.to_datetime(["2020-03-01", "2015-01-01"]).tz_localize("Europe/Berlin")},
        {"commissioned": [pd.Timestamp("2020-03-01"), "1.1.2015"]},
        {"capacity_kw": pd.array([9.875, 3000], "Float64"), "postcode": pd.array([1067, 52152], "Int64")},
        {"capacity_kw": [9.875, "3000,0"], "postcode": [1067.0, 52152.0]},
        {7: [[1], {"a": 2}], "checked": [True, False]},
    ],
)
def test_pandas_columns_of_any_type(columns):
    assert read_plants(pd.DataFrame(TWO | columns)).plants[list(TWO)].to_dict(as_series=False) == TWO


def test_what_pandas_marks_as_missing_is_empty():
    frame = two_plants(
        hub_height_m=[np.nan, 120],
        count=pd.array([None, 3], "Int64"),
        mounting=pd.Categorical(["ground", None]),
        decommissioned=pd.to_datetime([None, "2030-01-01"]),
        turbine_type=[np.nan, "E-82"],
        annual_kwh=[None, None],
    )
    plants = read_plants(frame).plants
    assert plants[[*frame.columns[4:], "flags"]].rows() == [
        (None, 1, "ground", None, None, None, ""),
        (120, 3, None, date(2030, 1, 1), "E-82", None, ""),
    ]


def test_a_named_index_is_a_column_and_any_other_is_ignored():
    named = two_plants(id=[17, 4]).set_index(["id", "technology"])
    assert read_plants(named).plants["id", "technology"].rows() == [("17", "pv"), ("4", "wind")]
    unnamed = read_plants(two_plants().set_axis([5, 5]))
    assert (unnamed.plants["source_row"].to_list(), unnamed.warnings) == ([1, 2], ())


def test_a_column_twice_is_refused():
    with pytest.raises(InputError, match="'postcode' twice"):
        read_plants(two_plants()[[*TWO, "postcode"]])


def test_any_arrow_stream_is_a_table():
    class ArrowTable:
        def __arrow_c_stream__(self, requested_schema=None):
            return pl.DataFrame(TWO).__arrow_c_stream__(requested_schema)

    assert read_plants(ArrowTable()).plants[list(TWO)].to_dict(as_series=False) == TWO


def test_a_column_of_file_names_is_no_frame():
    assert not any(map(is_frame, [pd.Series(["a.csv"]), pl.Series(["a.csv"]), ["a.csv"], "a.csv"]))
