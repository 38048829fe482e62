"""Public holidays in the standard profiles."""

from datetime import date

import pytest
from pytest import approx

from hubfront.series.prepare import prepare
from hubfront.study.schema.study import Study

SHIFTS = {"kind": "shift_profile", "weekday": [2, 2], "weekend": [1, 1], "peak": 2}


def daily(**series):
    study = Study(series=series, weather={"site": {"builtin": "dwd_12"}}, time={"year": 2021})
    # As a job gets it.
    return prepare(Study.model_validate_json(study.model_dump_json())).resample("D").mean()


def test_holidays_count_as_sundays():
    offices = {"kind": "electricity_profile", "type": "g1"}
    heat = {"kind": "heat_profile", "type": "gko", "weather": "site"}
    days = daily(
        offices=offices | {"holidays": "DE"},
        heat=heat | {"holidays": "DE"},
        plain_heat=heat,
        plain=SHIFTS,
        country=SHIFTS | {"holidays": "DE"},
        region=SHIFTS | {"holidays": ["de-by", date(2021, 8, 2)]},
    )
    sunday, easter_monday, tuesday = (days.loc[f"2021-04-0{day}"] for day in (4, 5, 6))
    assert easter_monday["offices"] == approx(sunday["offices"])
    assert easter_monday["offices"] < 0.2 * tuesday["offices"]
    assert easter_monday["heat"] < 0.95 * easter_monday["plain_heat"]
    shifts = days.loc[["2021-04-05", "2021-01-06", "2021-08-02"], ["plain", "country", "region"]]
    assert shifts.round(6).to_numpy().tolist() == [[2, 1, 1], [2, 2, 1], [2, 2, 1]]


@pytest.mark.parametrize(
    ("holidays", "words"),
    [
        ("XX", "no known country"),
        ("DE-BAY", 'Did you mean "DE-BY"'),
        ("Germany", "a code like DE"),
        (["24.12.2021"], "a date like 2021-12-24"),
        (["2019-12-24"], "none of the dates under holidays is in 2021"),
    ],
)
def test_holidays_that_would_do_nothing_are_refused(holidays, words):
    with pytest.raises(ValueError, match=words):
        daily(works=SHIFTS | {"holidays": holidays})
