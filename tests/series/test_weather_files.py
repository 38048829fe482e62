"""EPW, TMY2, TMY3 and DWD files as programs write them, and their columns under their own names."""

from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pvlib import iotools
from pytest import approx

from hubfront import InputError, read_series
from hubfront.series.read import read_column
from hubfront.series.tables.options import ReadOptions

PVLIB = Path(str(files("pvlib") / "data"))
SITE = "LOCATION,Town,-,USA,TMYx,724050,38.85,-77.03,-5.0,20.0"


def light(hour):
    return max(0, 800 - 130 * abs(hour - 12))


def epw(tmp_path, site=SITE, minutes=(60,), fields=35, tail="", headers=7, share=1):
    lines = [site, *["COMMENTS 1,none"] * headers]
    for hour in range(1, 25):
        for turn, minute in enumerate(minutes):
            row = [2019, 6, 13, hour, minute, "?9?9", hour + turn / 10, 8, 60, *[0] * 26]
            row[13], row[21] = light(hour) * share, 3.5
            lines.append(",".join(map(str, row[:fields])))
    (tmp_path / "a.epw").write_text("".join(f"{line}{tail}\n" for line in lines))
    return tmp_path / "a.epw"


@pytest.mark.parametrize(
    "form",
    [
        {"fields": 32},
        {"tail": ",,,"},
        {"headers": 6},
        {"site": SITE.replace("Town", "Washington, D.C.")},
        {"site": SITE.replace("Town", '"Runway 1, 2, 3"'), "tail": ","},
        {"site": SITE + ",3"},
        {"minutes": (15, 30, 45, 60)},
        {"minutes": (0, 15, 30, 45)},
        {"minutes": (30, 0)},
    ],
    ids=str,
)
def test_forms_of_epw(tmp_path, form):
    path, count = epw(tmp_path, **form), len(form.get("minutes", "1"))
    air = read_column(path, "temp_air", ReadOptions())
    starts = pd.date_range("2019-06-13 05:00Z", periods=24 * count, freq=f"{60 // count}min")
    assert air.values.index.equals(starts)
    assert air.values.tolist() == approx([h + n / 10 for h in range(1, 25) for n in range(count)])
    assert (air.facts.position, air.warnings) == ((38.85, -77.03), ())
    assert (air.facts.unit, air.facts.of_clock) == ("degC", None)
    assert read_series(path, "ghi").max() == 800
    assert set(read_series(path, "wind_speed")) == {3.5}


def test_light_that_may_be_per_quarter_hour_gets_a_warning(tmp_path):
    path = epw(tmp_path, minutes=(15, 30, 45, 60), share=0.25)
    assert "irradiance_scale: 4" in read_column(path, "ghi", ReadOptions()).warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (",-5.0,20.0", "", "line 1 must end with latitude"),
        ("6,13,3,60", "6,13,2,60", "line 10 has 2 records"),
        ("6,13,3,60", "6,31,3,60", "line 11 must start with a date"),
        ("?9?9,3.0", "?9?9,warm", 'line 11 has "warm"'),
        ("?9?9,3.0,", "\n", "line 11 has only 6"),
        ("?9?9,3.0,", "?9?9,3,0,", "line 11 has 36 fields"),
    ],
)
def test_a_damaged_epw(tmp_path, old, new, words):
    path = epw(tmp_path)
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=words):
        read_series(path, "ghi")


def test_tmy2():
    series = read_series(Path(__file__).parent / "files/tmy2.tm2", "ghi", "Asia/Tokyo")
    assert (series.index[0], len(series)) == (pd.Timestamp("1985-06-13 05:00Z"), 48)
    assert (series.mean(), series.max()) == approx((301.333333, 756))


def test_a_whole_tmy2_agrees_with_pvlib(tmp_path):
    expected, site = iotools.read_tmy2(PVLIB / "12839.tm2")
    (tmp_path / "a").write_text((PVLIB / "12839.tm2").read_text().replace("MIAMI   ", "KEY WEST"))
    names = {"dni": "DNI", "dhi": "DHI", "temp_air": "DryBulb", "wind_speed": "Wspd"}
    for name, heading in (names | {n: n for n in ("RHum", "Pressure", "Wdir", "TotCld")}).items():
        reading = read_column(tmp_path / "a", name, ReadOptions())
        divisor = 10 if heading in ("DryBulb", "Wspd") else 1
        assert np.allclose(reading.values, expected[heading] / divisor)
    assert reading.facts.position == approx((site["latitude"], site["longitude"]))


def test_headings_of_epw_and_tmy3(tmp_path):
    for column in ("Relative Humidity", "relative humidity (%)", 9):
        assert set(read_series(epw(tmp_path), column)) == {60}
    path = PVLIB / "723170TYA.CSV"
    expected = pd.read_csv(path, skiprows=1)
    for heading in ("Dry-bulb (C)", "RHum (%)", "GHI (W/m^2)", "GHI uncert (%)"):
        series = read_series(path, heading)
        assert series.tolist() == expected[heading].tolist()
    assert series.index.equals(read_series(path, "ghi").index)


@pytest.mark.parametrize(
    ("header", "site"),
    [
        ("TRY12 Region\nLage: 50°00'N <- B. 8°00'O <- L.\nRG IK", "12 1"),
        ("Koordinatensystem : Lambert konform konisch\nRW HW", "3965500 2691500"),
    ],
)
def test_headings_of_a_test_reference_year(tmp_path, header, site):
    rows = "".join(f"{site} 6 13 {h} {h / 2} 981 1.2 {light(h)} 40\n" for h in range(1, 25))
    (tmp_path / "a.dat").write_text(f"{header} MM DD HH t p WG B D\n***\n{rows}", encoding="utf-8")
    for column in ("t", "T", 6):
        series = read_series(tmp_path / "a.dat", column)
        assert series.tolist() == [hour / 2 for hour in range(1, 25)]
        assert series.index.equals(read_series(tmp_path / "a.dat", "temp_air").index)
    assert read_series(tmp_path / "a.dat", "B").max() == 800
    with pytest.raises(InputError, match=r"ghi.*WG"):
        read_series(tmp_path / "a.dat", "snow")
    (tmp_path / "b.dat").write_bytes((tmp_path / "a.dat").read_bytes()[:-17])
    with pytest.raises(InputError, match="cut off"):
        read_series(tmp_path / "b.dat", "t")


def test_a_tmy3_file_may_have_a_remark_after_its_site(tmp_path):
    first, rest = (PVLIB / "723170TYA.CSV").read_text().split("\n", 1)
    (tmp_path / "a.csv").write_text(f'{first.strip()},"Version 3.6, End of Period"\n{rest}')
    usual = read_series(PVLIB / "723170TYA.CSV", "ghi")
    pd.testing.assert_series_equal(read_series(tmp_path / "a.csv", "ghi"), usual)
