"""Units wherever a file has them: understood, or else named in a warning or a refusal."""

# ruff: noqa: RUF001  # letters of other scripts are meant
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hubfront.assess.caveats.inputs import input_warnings
from hubfront.cli import main
from hubfront.errors import InputError
from hubfront.series.prepare import prepare
from hubfront.series.units import convert
from hubfront.series.words.unit_words import unclear_addition, unit_in
from hubfront.study.loading.load import load
from hubfront.study.schema.study import Units

STUDIES = Path(__file__).parent / "files" / "studies"


def checked(folder, head, cells="2", step="15min", use="profile", foot="", units=None, **keys):
    """The first value of a file's second column, and the warnings on it."""
    stamps = pd.date_range("2023-06-13", periods=8, freq=step).strftime("%Y-%m-%d %H:%M")
    rows = [head, *(f"{stamp},{cells}" for stamp in stamps), foot]
    (folder / "a.csv").write_text("\n".join(filter(None, rows)), encoding="utf-8")
    numbers = {"profile": 1, "price": 0.3} | {use: "a"}
    study = {
        "units": units or {},
        "series": {"a": {"file": "a.csv", "column": 2, **keys}},
        "technologies": {
            "site": {"kind": "demand", "carrier": "e", "profile": numbers["profile"]},
            "grid": {"kind": "market", "carrier": "e", "buy": {"price": numbers["price"]}},
        },
    }
    (folder / "study.yaml").write_text(json.dumps(study))
    base = load(folder / "study.yaml").base
    table = prepare(base)
    warnings = (str(w) for w in input_warnings(base, [table]) if w.key == ("series", "a"))
    return table["a"].iloc[0], " ".join(warnings)


@pytest.mark.parametrize(
    ("heading", "in_a_quarter_hour"),
    [
        *[
            (h, 4)
            for h in ("UsageKwh", "kWhDelivered", "totalkwh", "電力量ｋＷｈ", "用电量(千瓦时)")
        ],
        *[(h, 4) for h in ("Потребление, кВт·ч", "Kilowattstunden", "KILOWATT_HOUR", "E (kW.h)")],
        *[(h, 0.004) for h in ("PeakWh", "电量(瓦时)", "SumWh", "energy_Wh", "ConsumptionWh")],
        *[
            (h, 0.001)
            for h in ("PowerW", "Leistung in Watt", "power_w", "Leistung in W", "PriceEurPerMwh")
        ],
        *[(h, 1000) for h in ("LoadMW", "负荷(兆瓦)", "전력(메가와트)", "Wärme (MWh/h)", "MWel")],
        *[(h, 1) for h in ("PowerkW", "需要(㎾)", "Price per kWh")],
        *[
            (h, 4)
            for h in (
                "Hochtarif/kWh",
                "Day rate / kWh",
                "E / kWh",
                "(Bezug/kWh)",
                "Enterprise / kWh",
            )
        ],
        ("当日実績(万kW)", 10_000),
        ("intensity_gco2_per_kwh", 0.001),
    ],
)
def test_units_however_they_are_spelled(heading, in_a_quarter_hour):
    word = unit_in(heading)
    assert convert(np.ones(1), np.array([0.25]), word.text, Units()) == approx(in_a_quarter_hour)


@pytest.mark.parametrize(
    "heading",
    [
        "BHKW",
        "WattTime",
        "Heriot Watt load",
        "VAT hours",
        "Whole house",
        "PV10kW",
        "Building W",
        "温度",
        "Net (import/export)",
        "G(h)",
    ],
)
def test_words_that_are_no_units(heading):
    assert unit_in(heading) is None


@pytest.mark.parametrize(
    ("head", "cells", "foot", "unit", "place"),
    [
        ("Meter,Kind,Enhet\nA1,load,Wh\nt,v", "2", "", "Wh", '"Enhet" in the table above'),
        ("Unidad de medida:,MW\nt,v", "2", "", "MW", 'line "Unidad de medida: MW"'),
        ("单位：万千瓦\nt,v", "2", "", "万kW", 'line "单位：万千瓦"'),
        ("t,v", "2", "Единица измерения: МВт", "MW", 'line "Единица'),
        ("# 2. v. Mean over the step (W)\nt,v", "2", "", "W", 'line "2. v. Mean'),
        ("t,v,Måleenhed", "2,MWh", "", "MWh", 'column "Måleenhed"'),
        ("", "2,therms", "", "therms", "column 3"),
    ],
)
def test_a_unit_anywhere_must_be_given(tmp_path, head, cells, foot, unit, place):
    with pytest.raises(InputError, match=f'Add unit: "{unit}"') as refusal:
        checked(tmp_path, head, cells, foot=foot)
    assert place in str(refusal.value)
    assert checked(tmp_path, head, cells, foot=foot, unit=unit)[1] == ""


def test_a_scale_may_convert_an_inferred_unit(tmp_path):
    value, warning = checked(tmp_path, "t,UsageKwh", scale=4)
    assert value == 8 and 'Add unit: "kWh"' in warning


@pytest.mark.parametrize(
    ("head", "cells", "use", "words"),
    [
        ("t,Load (kVA)", "2", "profile", "kVA"),
        ("t,Load (1000 kWh)", "2", "profile", '"1000 kWh", which hubfront cannot convert'),
        ("t,Load (x10 kW)", "2", "profile", '"x10 kW"'),
        ("t,Volume (m³)", "2", "profile", '"m³"'),
        ("t,v,Unit", "2,Sm3x", "profile", 'column "Unit" says "Sm3x"'),
        ("Report of Wh used\nt,v", "2", "profile", 'line "Report of Wh used" says Wh'),
        ("t,v,PV (MW)", "2,1", "profile", 'heading "PV (MW)" says MW'),
        ("t,v (kWh),Unit", "2,Wh", "profile", 'is taken in kWh, by the heading "v (kWh)". But'),
        ("t,Ár (Ft/kWh)", "0.2", "price", "Set units.currency"),
        ("t,v (Xy/kWh)", "0.2", "price", '"Xy/kWh"'),
        ("", "2,W", "profile", "column 3 says W"),
        ("t,Price per kWh", "2", "profile", "is used as a power"),
        ("t,SpotPriceDKK", "0.2", "price", '"DKK"'),
    ],
)
def test_what_is_not_understood_is_a_warning(tmp_path, head, cells, use, words):
    assert words in checked(tmp_path, head, cells, "h", use)[1]
    assert checked(tmp_path, head, cells, "h", use, unit=1)[1] == ""


@pytest.mark.parametrize(
    ("head", "cells", "use"),
    [
        ("t,load", "2", "profile"),
        ("PV plant 10 kWp in KW 24\nt,load,status", "2,W", "profile"),
        ("t,load,price (EUR/MWh),air (°C)", "2,80,12", "profile"),
        ("t,load,PV (kW)", "2,1", "profile"),
        ("t,load,Unit", "2,4B", "profile"),
        ("t,PriceEUR,load (MW)", "0.2,1", "price"),
    ],
)
def test_no_false_alarm(tmp_path, head, cells, use):
    assert checked(tmp_path, head, cells, "h", use)[1] == ""


def test_the_unit_of_a_title_need_not_be_that_of_every_column(tmp_path):
    assert checked(tmp_path, "Unit: EUR/MWh\nt,volume,price", "2,80", unit="kWh") == (8, "")


def test_a_bare_load_in_quarter_hours(tmp_path):
    assert "4 times too small" in checked(tmp_path, "t,load")[1]
    assert "24 times too large" in checked(tmp_path, "t,load", step="D")[1]
    for keys in ({"unit": "kW"}, {"scale": 4}, {"annual": 3000}, {"use": "price", "cells": "0.2"}):
        assert checked(tmp_path, "t,load", **keys)[1] == ""


@pytest.mark.parametrize(
    ("currency", "heading", "value"),
    [("JPY", "価格(円/kWh)", 20), ("HUF", "Ár (Ft/MWh)", 0.02), ("RUB", "руб./МВт·ч", 0.02)],
)
def test_a_local_sign_of_the_currency(tmp_path, currency, heading, value):
    keys = {"use": "price", "units": {"currency": currency}, "unit": unit_in(heading).text}
    assert checked(tmp_path, f"t,{heading}", "20", **keys)[0] == approx(value)
    with pytest.raises(InputError, match="another currency"):
        checked(tmp_path, f"t,{heading}", "20", **keys | {"units": {}})


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("unit_in_table_above", 'Add unit: "W"'),
        ("unit_in_title_japanese", 'Add unit: "MW"'),
        ("unit_in_camel_case", 'Add unit: "kWh"'),
        ("unit_cubic_metres", "Set where: {Unit: kWh} and unit: kWh"),
        ("unit_yen", 'which is a price. Set unit: "円/kWh"'),
    ],
)
def test_downloads_whose_unit_must_be_given(name, words, capsys):
    assert main(["check", str(STUDIES / f"{name}.yaml")]) == 2
    assert words in capsys.readouterr().err


def test_a_share_under_the_unit_of_a_whole_table_is_warned_of_and_not_refused(tmp_path):
    head = "単位[MW平均]\ntime,share,load"
    value, warnings = checked(tmp_path, head, cells="0.4,9000")
    assert value == 0.4
    assert "in MW" in warnings
    with pytest.raises(InputError, match="in MW"):
        checked(tmp_path, head, cells="9000,0.4")


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Use (K Wh)", "kWh"),
        ("Carga (MWmed)", "MW"),
        ("enwh", "Wh"),
        ("lbs_co2_per_mwh", "lbs/MWh"),
        ("v (knot)", "knot"),
    ],
)
def test_units_with_a_suffix_or_joined_to_a_word(heading, unit):
    assert unit_in(heading).text == unit


def test_an_unknown_amount_per_energy_is_no_price():
    assert unclear_addition("nox_per_mwh") == "nox per mwh"


def test_a_unit_may_start_with_a_factor(tmp_path):
    assert checked(tmp_path, "time,load", unit="0.1 MW")[0] == approx(200)
