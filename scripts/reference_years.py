"""Write data/tables/pv_orientation.csv and seasons.csv from DWD's test reference years of 2010.

    python scripts/reference_years.py

The hourly weather comes with demandlib. Results are means over its stations, without the two in high mountains.

- Gains and their months follow the models of PVGIS: Muneer's sky, albedo 0.2, reflection after Martin and Ruiz,
  Faiman's cell temperature and Huld's crystalline module. The reference years count 63 % of the light as
  diffuse, which leaves steep faces too little, so the DISC model splits the global irradiance anew.
- Caps and the PV season use the beam as recorded: Perez's sky, -0.4 %/K and 10 % other losses, clipped by hour.
- Wind: the stations' speeds scaled to a mean of 6 m/s, through the generic power curve.
"""

import re
from dataclasses import dataclass, replace
from importlib.resources import files

import numpy as np
import pandas as pd
import polars as pl
import pvlib

from wattwert.data import bundled_path
from wattwert.energy import curves
from wattwert.energy.pv import CAPS, MONTH_COLUMNS

REGIONS = [region for region in range(1, 16) if region not in (11, 15)]
AZIMUTHS, TILTS = range(0, 361, 15), range(0, 91, 5)
ALBEDO = 0.2
BEST_PLANE = (35, 180)
ORIGIN = {"source_id": pl.lit("DWD_TRY2010"), "status": pl.lit("computed")}


@dataclass(frozen=True)
class Weather:
    """All stations' hours in a row."""

    month: np.ndarray
    day_of_year: np.ndarray
    wind: np.ndarray
    relative_wind: np.ndarray
    temperature: np.ndarray
    ghi: np.ndarray
    dhi: np.ndarray
    dni: np.ndarray
    extra: np.ndarray
    zenith: np.ndarray
    azimuth: np.ndarray


def station(region: int) -> dict[str, np.ndarray]:
    text = (files("demandlib") / f"vdi/resources_weather/TRY2010_{region:02}_Jahr.dat").read_text("utf-8")
    head, body = text.split("***")
    north, north_minutes, east, east_minutes = map(int, re.findall(r"\d+", head.split("Lage:")[1])[:4])
    latitude, longitude = north + north_minutes / 60, east + east_minutes / 60
    month, wind, temperature, beam, dhi = np.loadtxt(
        body.splitlines(), usecols=(2, 7, 8, 13, 14), unpack=True
    )

    # The hours' stamps are not exact for radiation: take the offset that centres the day on solar noon.
    times = pd.date_range("2010-01-01 00:30", periods=8760, freq="h", tz="Etc/GMT-1")
    equation = pvlib.solarposition.equation_of_time_spencer71(times.day_of_year)
    angle = np.asarray(pvlib.solarposition.hour_angle(times, longitude, equation))
    times -= pd.Timedelta(hours=np.average(angle, weights=beam + dhi) / 15).round("s")
    sun = pvlib.solarposition.get_solarposition(times, latitude, longitude)
    zenith = sun["apparent_zenith"].to_numpy()
    high = zenith < 85
    return {
        "month": month.astype(int),
        "day_of_year": times.day_of_year.to_numpy(),
        "wind": wind,
        "relative_wind": wind / wind.mean(),
        "temperature": temperature,
        "ghi": beam + dhi,
        "dhi": dhi + beam * ~high,
        "dni": np.minimum(high * beam / np.cos(np.radians(np.minimum(zenith, 85))), 1100),
        "extra": pvlib.irradiance.get_extra_radiation(times).to_numpy(),
        "zenith": np.minimum(zenith, 89),
        "azimuth": sun["azimuth"].to_numpy(),
    }


def with_disc_beam(weather: Weather) -> Weather:
    """The same global irradiance, split into beam and diffuse after Maxwell (1987)."""
    cosine = np.cos(np.radians(weather.zenith))
    dni = pvlib.irradiance.disc(weather.ghi, weather.zenith, weather.day_of_year)["dni"]
    dni = np.minimum(dni, weather.ghi / cosine)
    return replace(weather, dni=dni, dhi=weather.ghi - dni * cosine)


def muneer_sky(weather: Weather, tilt, azimuth) -> np.ndarray:
    """Diffuse irradiance on a plane after Muneer (1990). A face in the shade sees the dark side of the sky."""
    slope, clear = np.radians(tilt), weather.dni / weather.extra
    incidence = pvlib.irradiance.aoi_projection(tilt, azimuth, weather.zenith, weather.azimuth)
    band = np.sin(slope) - slope * np.cos(slope) - np.pi * np.sin(slope / 2) ** 2
    dome = np.cos(slope / 2) ** 2
    around_sun = clear * incidence / np.maximum(np.cos(np.radians(weather.zenith)), 0.1)
    sunlit = (dome + band * (0.00263 - 0.712 * clear - 0.6883 * clear**2)) * (1 - clear) + around_sun
    return weather.dhi * np.where((incidence > 0) & (clear > 0), sunlit, dome + 0.25227 * band)


def perez_sky(weather: Weather, tilt, azimuth) -> np.ndarray:
    sun, airmass = (weather.zenith, weather.azimuth), pvlib.atmosphere.get_relative_airmass(weather.zenith)
    return pvlib.irradiance.perez(tilt, azimuth, weather.dhi, weather.dni, weather.extra, *sun, airmass)


def usable_w_m2(weather: Weather, tilt, azimuth, sky) -> np.ndarray:
    """The irradiance on a plane that is not reflected. Under Muneer's sky, the ground shares a face's shade."""
    angle = pvlib.irradiance.aoi(tilt, azimuth, weather.zenith, weather.azimuth)
    beam = weather.dni * np.maximum(np.cos(np.radians(angle)), 0)
    on_ground = np.where((angle > 90) & (sky is muneer_sky), weather.dhi, weather.ghi)
    ground = pvlib.irradiance.get_ground_diffuse(tilt, on_ground, ALBEDO)
    diffuse = pvlib.iam.martin_ruiz_diffuse(tilt)
    return np.nan_to_num(
        beam * pvlib.iam.martin_ruiz(angle)
        + sky(weather, tilt, azimuth) * diffuse["sky"]
        + ground * diffuse["ground"]
    )


def module_w_per_kw(weather: Weather, tilt, azimuth) -> np.ndarray:
    """What the modules give, with their losses in heat and in weak light."""
    usable = usable_w_m2(weather, tilt, azimuth, muneer_sky)
    cell = pvlib.temperature.faiman(usable, weather.temperature, weather.wind, 26.9, 6.2)
    return np.maximum(pvlib.pvarray.huld(usable, cell, 1000, cell_type="csi"), 0)


def plant_kw_per_kw(weather: Weather, tilt, azimuth) -> np.ndarray:
    usable = usable_w_m2(weather, tilt, azimuth, perez_sky)
    cell = pvlib.temperature.faiman(usable, weather.temperature, weather.wind)
    return 0.9 * pvlib.pvsystem.pvwatts_dc(usable, cell, 1.0, -0.004)


def main() -> None:
    stations = [station(region) for region in REGIONS]
    year = Weather(**{name: np.concatenate([each[name] for each in stations]) for name in stations[0]})
    day = Weather(**{name: values[year.ghi > 0] for name, values in vars(year).items()})
    split = with_disc_beam(day)
    # The performance ratio holds the modules' losses on the best plane, and a gain only what differs from them.
    efficiency = module_w_per_kw(split, *BEST_PLANE).sum() / usable_w_m2(split, *BEST_PLANE, muneer_sky).sum()
    print(f"On the best plane the modules keep {efficiency:.3f} of their rated efficiency.")

    def row(layout: str, azimuth: int, tilt: int, *faces: tuple) -> dict[str, object]:
        output = np.mean([module_w_per_kw(split, *face) for face in faces], axis=0)
        power = np.mean([plant_kw_per_kw(day, *face) for face in faces], axis=0)
        kept = {f"kept_at_cap_{100 * cap:.0f}": np.minimum(power, cap).sum() / power.sum() for cap in CAPS}
        months = dict(zip(MONTH_COLUMNS, np.bincount(day.month, output)[1:] / output.sum(), strict=True))
        gain = output.sum() / efficiency / day.ghi.sum()
        return {"layout": layout, "azimuth_deg": azimuth, "tilt_deg": tilt, "gain": gain, **kept, **months}

    rows = [row("fixed", azimuth, tilt, (tilt, azimuth)) for azimuth in AZIMUTHS for tilt in TILTS]
    rows += [row("east_west", 90, tilt, (tilt, 90), (tilt, 270)) for tilt in TILTS]
    tracker = pvlib.tracking.singleaxis(day.zenith, day.azimuth, max_angle=55, gcr=0.35)
    rows.append(row("tracked", 180, 0, (tracker["surface_tilt"], tracker["surface_azimuth"])))
    pl.DataFrame(rows).with_columns(**ORIGIN).write_csv(bundled_path("pv_orientation"), float_precision=4)

    pv = np.bincount(day.month, plant_kw_per_kw(day, 30, 150) + plant_kw_per_kw(day, 30, 210))[1:]
    wind = np.bincount(year.month, curves.power_curve(curves.GENERIC)(6 * year.relative_wind))[1:]
    seasons = pl.DataFrame(
        {"month": range(1, 13), "pv_share": pv / pv.sum(), "wind_share": wind / wind.sum()}
    )
    seasons.with_columns(**ORIGIN).write_csv(bundled_path("seasons"), float_precision=4)


if __name__ == "__main__":
    main()
