"""Rasters in ESRI's ASCII format as the Deutscher Wetterdienst publishes them, zipped or not."""

import io
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wattwert.arrays import Floats
from wattwert.errors import InputError, require
from wattwert.files.archives import UNPACKING_ERRORS, is_litter
from wattwert.files.text import decode
from wattwert.language import _

GAUSS_KRUEGER_3, DEGREES = "EPSG:31467", "EPSG:4326"
LARGEST_BYTES = 500_000_000
_FIRST_FIELD = re.compile(r"^[ \t]*ncols\s", re.IGNORECASE | re.MULTILINE)
_FIELD = re.compile(r"\s*(ncols|nrows|[xy]llc(?:orner|enter)|cellsize|nodata_value)\s+(\S+)", re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    """Rows run from north to south, with NaN where there is no value. `preamble` is the text above them."""

    values: Floats
    west: float
    south: float
    cell_size: float
    crs: str
    preamble: str

    def at(self, latitude: Floats, longitude: Floats) -> Floats:
        """The value of the cell that holds each point; NaN outside."""
        x, y = longitude, latitude
        if self.crs != DEGREES:
            pyproj = require("pyproj", "grids")
            try:
                x, y = pyproj.Transformer.from_crs(DEGREES, self.crs, always_xy=True).transform(x, y)
            except pyproj.exceptions.ProjError:
                raise InputError(
                    _("crs = {crs!r} is unknown. Write it as EPSG:25832.", crs=self.crs), "crs"
                ) from None
        rows, columns = self.values.shape
        row = np.clip(rows - np.floor((y - self.south) / self.cell_size), 0, rows + 1).astype(int)
        column = np.clip(np.floor((x - self.west) / self.cell_size) + 1, 0, columns + 1).astype(int)
        return np.asarray(np.pad(self.values, 1, constant_values=np.nan)[row, column])


def read_grid(path: Path, crs: str | None = None) -> Grid:
    """Without `crs`, the corner tells DWD's Gauss-Krüger zone 3 from degrees."""
    text = decode(_content(path))
    if not (first := _FIRST_FIELD.search(text)):
        raise InputError(
            _(
                "{path} has no line NCOLS, so it is not an ASCII grid. Give DWD's .asc or .zip file.",
                path=path,
            )
        )
    fields, end = {}, first.start()
    try:
        while found := _FIELD.match(text, end):
            fields[found[1].lower()], end = float(found[2].replace(",", ".")), found.end()
        size, shape = fields["cellsize"], (int(fields["nrows"]), int(fields["ncols"]))
        west, south = (
            fields[f"{axis}llcenter"] - size / 2 if f"{axis}llcenter" in fields else fields[f"{axis}llcorner"]
            for axis in "xy"
        )
        lines = io.StringIO(text[end:].replace(",", "."), newline=None)
        values = np.concatenate([np.array(line.split(), float) for line in lines] or [np.empty(0)])
    except KeyError as error:
        raise InputError(
            _("{path}: the header lacks {field}. Download it again.", path=path, field=error.args[0].upper())
        ) from None
    except (ValueError, OverflowError) as error:
        raise InputError(
            _(
                "{path} holds something other than numbers ({cause}). Download it again.",
                path=path,
                cause=str(error),
            )
        ) from None
    if not (size > 0 and np.isfinite(size + west + south) and min(shape) > 0):
        raise InputError(
            _("{path}: the header's corner or sizes are impossible. Download it again.", path=path)
        )
    if values.size != shape[0] * shape[1]:
        raise InputError(
            _(
                "{path} has {found:,} values, and its header promises {promised:,}. Download it again.",
                path=path,
                found=values.size,
                promised=shape[0] * shape[1],
            )
        )
    values[(values == fields.get("nodata_value")) | ~np.isfinite(values)] = np.nan
    return Grid(values.reshape(shape), west, south, size, crs or _crs(path, west), text[: first.start()])


def _crs(path: Path, west: float) -> str:
    if abs(west) <= 180:
        return DEGREES
    if 3_000_000 <= west < 4_000_000:
        return GAUSS_KRUEGER_3
    raise InputError(
        _("{path}: cannot tell its coordinate system. Name it, as in --crs EPSG:25832.", path=path), "crs"
    )


def _content(path: Path) -> bytes:
    try:
        if not zipfile.is_zipfile(path):
            return path.read_bytes()
        with zipfile.ZipFile(path) as archive:
            grids = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(".asc") and not is_litter(member.filename)
            ]
            if len(grids) != 1 or grids[0].file_size > LARGEST_BYTES:
                raise InputError(
                    _(
                        "{path} must hold one .asc file of up to 500 MB. Unpack it and name the grid.",
                        path=path,
                    )
                )
            return archive.read(grids[0])
    except UNPACKING_ERRORS as error:
        raise InputError(
            _(
                "Cannot read {path}: {cause}. Check the file.",
                path=path,
                cause=getattr(error, "strerror", error),
            )
        ) from error
