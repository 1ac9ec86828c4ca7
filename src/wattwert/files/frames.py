"""Data frames of other libraries as Polars frames, and Python functions on their columns."""

import sys
from collections.abc import Callable
from typing import Any, Protocol, TypeGuard

import polars as pl

from wattwert.errors import InputError
from wattwert.files.german_time import GERMANY
from wattwert.language import _


class AnyFrame(Protocol):
    """A frame of Polars, pandas or PyArrow, or any other table that offers an Arrow stream."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


def is_frame(value: object) -> TypeGuard[AnyFrame]:
    """Whether `as_polars` takes the value. A single column, which has a `dtype`, is no frame."""
    return hasattr(type(value), "__arrow_c_stream__") and not hasattr(type(value), "dtype")


def as_polars(frame: AnyFrame) -> pl.DataFrame:
    """The same table in Polars. Of a pandas frame, a named index becomes a column, and NaN becomes null."""
    if isinstance(frame, pl.DataFrame):
        return frame
    pandas = sys.modules.get("pandas")  # whoever has a pandas frame has imported it
    if pandas and isinstance(frame, pandas.DataFrame):
        return _from_pandas(frame)
    try:
        return pl.DataFrame(frame)
    except (pl.exceptions.PolarsError, TypeError, ValueError) as error:
        raise InputError(_("The data frame cannot be read: {cause}.", cause=str(error))) from error


def by_label(labels: pl.Series, convert: Callable[[str], object], dtype: type[pl.DataType]) -> pl.Series:
    """`convert` for each cell, called once for each distinct text. Null stays null.

    >>> by_label(pl.Series(["ab", None, "ab"]), len, pl.Int8).to_list()
    [2, None, 2]
    """
    distinct = labels.drop_nulls().unique()
    converted = pl.Series([convert(label) for label in distinct], dtype=dtype)
    return labels.replace_strict(distinct, converted, default=None, return_dtype=dtype)


def _from_pandas(frame: Any) -> pl.DataFrame:
    """Column by column, since Polars' own conversion needs PyArrow and refuses columns of mixed types."""
    if levels := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(levels)
    names = [str(name) for name in frame.columns]
    if len(set(names)) < len(names):
        twice = max(names, key=names.count)
        raise InputError(_("The data frame has the column {column!r} twice. Remove one.", column=twice))
    return pl.DataFrame({name: _column(frame.iloc[:, at]) for at, name in enumerate(names)})


def _column(column: Any) -> pl.Series:
    if column.dtype.kind == "O":  # text, categories or mixed values, which may all be numbers or times
        column = column.astype(object).infer_objects()
    if column.dtype.kind == "f":
        return pl.Series(column.to_numpy(float, na_value=float("nan")), nan_to_null=True)
    if column.dtype.kind == "M" and getattr(column.dtype, "tz", None):
        column = column.dt.tz_convert(GERMANY.key).dt.tz_localize(None)  # the law goes by the German day
    if column.dtype.kind == "M" and column.dtype.name.startswith("datetime64"):
        return pl.Series(column.to_numpy("datetime64[ms]"))
    values = column.astype(object).where(column.notna(), None).tolist()
    if column.dtype.kind in "iu":
        return pl.Series(values)
    return pl.Series([None if value is None else _text(value) for value in values], dtype=pl.String)


def _text(value: object) -> str:
    """A number among texts has no thousands mark. A fourth decimal says so, as in 9.8750."""
    text = str(value)
    has_three_decimals = isinstance(value, float) and len(text.partition(".")[2]) == 3
    return f"{text}0" if has_three_decimals else text
