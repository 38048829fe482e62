"""Warnings about series and rules whose time zones or weekdays do not line up."""

import json

import numpy as np
import pandas as pd
import pytest
from product import run_data
from systems import demand, market, source

from hubfront.assess.caveats.inputs import input_warnings
from hubfront.cli import main
from hubfront.errors import InputError
from hubfront.series.prepare import prepare_stages
from hubfront.study.loading.load import load

PEAK = {"kind": "schedule", "otherwise": 0.1, "periods": [{"value": 0.4, "hours": [16, 21]}]}
WEEKLY = {"kind": "schedule", "otherwise": 0.1, "periods": [{"value": 0.3, "days": "weekdays"}]}
METER = {"file": "meter.csv", "column": "load"}
ZONED = METER | {"timezone": "America/Los_Angeles"}
SITE = {"site": demand("load"), "grid": market("price")}
GREEN_BUTTON = (
    '<feed xmlns="http://naesb.org/espi"><entry><LocalTimeParameters><dstOffset>3600</dstOffset>'
    "<tzOffset>-21600</tzOffset></LocalTimeParameters></entry><entry><ReadingType><uom>38</uom>"
    "</ReadingType></entry><entry><IntervalBlock>{}</IntervalBlock></entry></feed>"
).format(
    "".join(
        f"<IntervalReading><timePeriod><duration>3600</duration><start>{1514786400 + 3600 * hour}"
        "</start></timePeriod><value>5</value></IntervalReading>\n"
        for hour in range(24)
    )
)


def meter(zone=None, start="2021-06-07", heading="time", count=48):
    hours = pd.date_range(start, periods=count, freq="h", tz=zone)
    return pd.Series(1.0 + hours.hour, hours, name="load").to_csv(index_label=heading)


def office(year, zone=None):
    days = pd.date_range(f"{year}", f"{year + 1}", freq="D", inclusive="left", tz=zone)
    return pd.Series(1 + 9.0 * (days.dayofweek < 5), days, name="load").to_csv(index_label="time")


def warned(folder, study, **files):
    """By key, the warnings of the study as a job has it, which is after a dump."""
    for name, text in {"meter": meter(), **files}.items():
        (folder / f"{name}.csv").write_text(text)
    (folder / "study.yaml").write_text(json.dumps(study))
    base = load(folder / "study.yaml").base
    base = base.model_validate_json(base.model_dump_json())
    return {warning.key: str(warning) for warning in input_warnings(base, prepare_stages(base))}


def zone_warning(folder, study, **files):
    return warned(folder, study, **files).get(("time", "timezone"), "")


@pytest.mark.parametrize(
    ("keys", "text", "zone"),
    [
        ({"timezone": "America/Vancouver"}, meter(), "America/Vancouver"),
        ({"timezone": "Asia/Seoul"}, meter("Asia/Seoul"), "Asia/Seoul"),
        ({}, meter("America/New_York"), "America/New_York"),
        ({}, meter("Europe/Berlin", "2021-03-27"), "Europe/Berlin"),
        ({}, meter("Asia/Kolkata"), "Asia/Kolkata"),
        ({}, meter(heading="time (CET/CEST)"), "Europe/Berlin"),
        ({}, meter(heading="time (Europe/Zurich)"), "Europe/Zurich"),
        ({"column": "value", "unit": "W"}, GREEN_BUTTON, "America/Chicago"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_the_warning_names_the_zone_of_a_file(tmp_path, keys, text, zone):
    study = {"series": {"load": METER | keys, "price": PEAK}, "technologies": SITE}
    said = zone_warning(tmp_path, study, meter=text)
    assert said.startswith("time.timezone is not set") and f"seems to be {zone}," in said
    for given in ("UTC", zone):
        assert not zone_warning(tmp_path, study | {"time": {"timezone": given}}, meter=text)


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ({}, meter()),
        ({}, meter("UTC")),
        ({"timezone": "Etc/UTC"}, meter()),
        ({"timezone": "Europe/London"}, meter(start="2021-01-04")),
    ],
    ids=range(4),
)
def test_a_file_in_utc_gets_no_warning(tmp_path, keys, text):
    study = {"series": {"load": METER | keys, "price": PEAK}, "technologies": SITE}
    assert not zone_warning(tmp_path, study, meter=text)


def priced(price):
    return {"series": {"price": price}, "technologies": {"grid": market("price")}}


def billed(**keys):
    return {"technologies": {"grid": market(0.2) | keys}}


CARS = {"kind": "demand", "carrier": "electricity", "flexible": {"daily_energy": 5}}
OUTAGE = {"of": "grid", "lost_load": 5, "hours": 2}


@pytest.mark.parametrize(
    ("more", "named"),
    [
        (priced({"kind": "daily", "values": [0.1, 0.2] * 12}), "series.price"),
        (priced({"kind": "shift_profile", "weekday": [2, 1], "weekend": [1, 1]}), "series.price"),
        (priced(METER | {"file": "long.csv"}), "series.price"),
        (billed(buy={"price": 0.2, "peaks": {"a": {"price": 9}}}), "technologies.grid"),
        (billed(bill={"minimum": 10}), "technologies.grid"),
        (billed(sell={"net_metering": {"netting": "month"}}), "technologies.grid"),
        ({"technologies": {"cars": CARS}}, "technologies.cars.flexible"),
        ({"limits": {"a": {"flows": ["grid"], "per": "day", "max": 999}}}, "limits.a"),
        ({"outages": {"cut": OUTAGE}}, "outages.cut"),
        (
            {
                "series": {"other": METER | {"file": "long.csv"}},
                "samples": {"a": {}, "b": {"series": {"load": "other"}}},
            },
            "series.other",
        ),
        ({"outages": {"cut": OUTAGE | {"starts": [3]}}}, None),
        (billed(bill={"fixed": 10}), None),
        (priced({"kind": "daily", "values": [0.1] * 24}), None),
        ({"series": {"unused": PEAK}}, None),
    ],
)
def test_all_that_goes_by_the_local_clock_is_named(tmp_path, more, named):
    study = {"series": {"load": ZONED}, "technologies": SITE | {"grid": market(0.2)}}
    study |= {key: study.get(key, {}) | part for key, part in more.items()}
    said = zone_warning(tmp_path, study, long=meter(count=72))
    assert f"local clock of {named}." in said if named else not said


def test_files_that_miss_each_other_by_their_zones_are_refused_with_that_cause(tmp_path):
    study = {"series": {"load": ZONED, "price": METER}, "technologies": SITE}
    with pytest.raises(InputError, match=r"set time\.timezone, which seems to be America/Los_A"):
        warned(tmp_path, study)


def test_a_weather_file_has_a_zone(tmp_path):
    air = {"kind": "heat_profile", "weather": "site", "type": "efh"}
    study = {"weather": {"site": {"builtin": "greensboro"}}, "series": {"load": air}}
    said = zone_warning(tmp_path, study | {"technologies": SITE | {"grid": market(0.2)}})
    assert "weather.site is in another zone" in said and "America/New_York" in said


@pytest.mark.parametrize(
    ("latitude", "longitude", "zone"), [(34, -118, "America/Los_Angeles"), (5.6, -0.2, None)]
)
def test_a_file_in_utc_has_the_zone_of_its_position(tmp_path, latitude, longitude, zone):
    head = f"Latitude (decimal degrees):\t{latitude}\nLongitude (decimal degrees):\t{longitude}\n"
    rows = "".join(f"20190607:{hour:02}30,{hour}\n" for hour in range(24))
    text = f"{head}Radiation database:\tPVGIS-ERA5\n\ntime,load\n{rows}"
    study = {"series": {"load": METER, "price": PEAK}, "technologies": SITE}
    said = zone_warning(tmp_path, study, meter=text)
    assert f"seems to be {zone}," in said if zone else not said


@pytest.mark.parametrize("time", [{}, {"timezone": "UTC"}])
def test_check_and_the_notes_have_the_warning(tmp_path, capsys, time):
    study = {"series": {"load": ZONED, "price": PEAK}, "technologies": SITE, "time": time}
    run_data(study, tmp_path, meter_csv=meter())
    main(["check", str(tmp_path / "study.yaml")])
    for text in (capsys.readouterr().err, (tmp_path / "base/notes.txt").read_text()):
        assert ("time.timezone is not set" in text) == (not time)


def weekday_warnings(folder, price, year=2021, technologies=SITE, **files):
    study = {"series": {"load": METER, "price": price}, "technologies": technologies}
    found = warned(folder, study | {"time": {"year": year}}, **files)
    return [text for text in found.values() if "weekdays" in text]


def test_weekdays_of_another_year_meet_a_weekly_price(tmp_path):
    (said,) = weekday_warnings(tmp_path, WEEKLY, meter=office(2017))
    assert "series.load is from 2017" in said and "Sundays fall on Fridays" in said
    # In a leap year they are shifted from March on, though both years start on a Friday.
    assert weekday_warnings(tmp_path, WEEKLY, meter=office(2016))


def test_weekdays_that_agree_or_do_not_matter_get_no_warning(tmp_path):
    assert not weekday_warnings(tmp_path, WEEKLY, meter=office(2010))
    assert not weekday_warnings(tmp_path, PEAK, meter=office(2017))
    assert not weekday_warnings(tmp_path, WEEKLY, meter=office(2021, "Etc/GMT+8"))
    assert not weekday_warnings(tmp_path, WEEKLY, meter=office(2017).replace(",10.0", ",1.0"))


def test_two_files_warn_only_if_their_weekdays_differ(tmp_path):
    spot = {"file": "spot.csv", "column": "load", "scale": 0.03}
    assert not weekday_warnings(tmp_path, spot, meter=office(2017), spot=office(2017))
    (said,) = weekday_warnings(tmp_path, spot, meter=office(2021), spot=office(2019))
    assert said.startswith("series.price is from 2019") and "those of series.load" in said


def test_the_yield_of_another_year_has_no_weekdays(tmp_path):
    days = pd.date_range("2019", periods=365, freq="D")
    sun = pd.Series(np.random.default_rng(0).random(365), days, name="sun").to_csv()
    system = SITE | {"grid": market(0.2), "pv": source(availability="price", size=1)}
    series = {"file": "sun.csv", "column": "sun"}
    assert not weekday_warnings(tmp_path, series, 2021, system, meter=office(2021), sun=sun)
