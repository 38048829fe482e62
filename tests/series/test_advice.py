"""Messages advise only the keys with which the file has been read."""

import numpy as np
import pytest
from pydantic import ValidationError

from hubfront import InputError, read_series
from hubfront.errors import as_yaml
from hubfront.series.origin import filled_values
from hubfront.series.prepare import prepare
from hubfront.study.schema.settings import FrontSettings
from hubfront.study.schema.study import Study
from tests.series.meter_files import local, prepared, saved, study_of, text, use, warnings_of

TIMES = local("2021-01-13", 200)


def refusal(call, *args, **keys):
    with pytest.raises(InputError) as error:
        call(*args, **keys)
    return error.value


def with_gap(tmp_path, start, stop):
    values = use(200)
    values[start:stop] = np.nan
    return saved(tmp_path, {"t": text(TIMES), "v": values})


@pytest.mark.parametrize("zone", ["Europe/London", "Europe/Helsinki", "America/New_York"])
def test_the_zone_that_is_advised_reads_the_file(tmp_path, zone):
    path = saved(tmp_path, {"t": text(local("2021-10-29", 300, zone=zone)), "v": use(300)})
    advised = refusal(read_series, path, "v").remedies[0]
    assert (advised.key, advised.values) == ("timezone", [zone])
    assert not read_series(path, "v", zone).hasnans


def test_no_zone_is_advised_to_a_file_that_states_its_own(tmp_path):
    times = text(local("2021-10-30", 48, zone="Europe/Zurich"))
    error = refusal(read_series, saved(tmp_path, {"t (UTC)": times, "v": use(48)}), "v")
    assert "stands twice" in str(error)
    assert "timezone" not in str(error)


def test_the_fixed_zone_is_that_of_the_site(tmp_path):
    path = saved(tmp_path, {"t": text(local("2021-03-13", 48)), "v": use(48)})
    error = refusal(read_series, path, "v", "America/Chicago")
    assert [(one.key, *one.values) for one in error.remedies] == [
        ("timezone", "Etc/GMT+6"),
        ("even_days", True),
    ]


def test_all_marks_for_no_value_are_listed_at_once(tmp_path):
    path = saved(tmp_path, {"t": text(TIMES[:4]), "v": ["1.5", "off", "2", "err"]})
    assert "missing: [off, err]" in str(refusal(read_series, path, "v"))
    words = saved(tmp_path, {"t": text(TIMES[:2]), "v": ["on", "off"]})
    assert "missing" not in str(refusal(read_series, words, "v")).removeprefix(str(words))


def test_a_remedy_that_leads_to_another_fault_gives_way_to_it(tmp_path):
    times = ["2021-01-13 00:00", "2021-01-13 01:00", "2021-01-13 01:00", "2021-01-13 02:00"]
    error = refusal(read_series, saved(tmp_path, {"t": times, "v": ["off", 1, 2, 3]}), "v")
    assert not error.remedies
    assert "is not a number" in str(error)
    assert "stands twice" in str(error)


def test_the_advised_fill_covers_a_gap_that_runs_past_the_horizon(tmp_path):
    values = use(8770)
    values[8758:8765] = np.nan
    path = saved(tmp_path, {"t": text(local("2021-01-01", 8770)), "v": values})
    message = str(refusal(prepared, path, "v", time={"year": 2021}, fill="previous"))
    assert "no value for 2 h" in message
    assert "{method: previous, max_hours: 7}, which makes up 0.08 % of the values" in message


def test_a_clock_change_is_blamed_for_a_gap_only_if_it_closes_it(tmp_path):
    spring = saved(tmp_path, {"t": text(local("2021-03-27", 47, zone="Europe/Paris")), "v": 1})
    assert "timezone, such as Europe/Zurich" in str(refusal(prepared, spring, "v"))
    other = saved(tmp_path, {"t": text(local("2021-03-20", 47).delete(26)), "v": 1})
    message = str(refusal(prepared, other, "v"))
    assert "timezone" not in message
    assert "even_days" not in message


def test_a_year_is_advised_only_if_the_file_has_one(tmp_path):
    path = saved(tmp_path, {"t": text(local("2018-01-01", 400, "D")), "v": 1})
    assert "year: 2018" in str(refusal(prepared, path, "v", time={"year": 2021}))
    short = with_gap(tmp_path, 0, 0)
    assert "set year" not in str(refusal(prepared, short, "v", time={"year": 2021}))


def test_a_large_fill_gets_a_warning(tmp_path):
    assert not warnings_of(with_gap(tmp_path, 10, 13), "v", fill="linear")
    said = warnings_of(with_gap(tmp_path, 10, 40), "v", fill={"max_hours": 30})
    assert "makes up 15 % of the values, in gaps of up to 30 h" in said


def test_filled_values_are_marked(tmp_path):
    study = study_of(with_gap(tmp_path, 10, 13), "v", fill="zero")
    values, made_up = filled_values(study.series["a"], study)
    assert np.flatnonzero(made_up).tolist() == np.flatnonzero(values == 0).tolist() == [10, 11, 12]


def test_advice_is_written_as_yaml():
    where = {"a: b": ["true", "007", "x, y", "Day (kWh)"], "n": "7"}
    assert as_yaml(where) == '{"a: b": ["true", "007", "x, y", Day (kWh)], n: 7}'


def test_a_number_in_quotes_is_shown_with_them():
    with pytest.raises(ValidationError, match='is "5", but must be a whole number'):
        FrontSettings.model_validate({"points": "5"})


def test_a_gap_in_the_weather_gets_a_fill_that_works(tmp_path):
    weather = {"file": with_gap(tmp_path, 10, 15), "columns": {"temp_air": "v"}}
    for kind in ("cop", "heat_profile"):
        keys = {"supply_temperature": 35} if kind == "cop" else {"annual": 1000, "type": "efh"}
        series = {"a": {"kind": kind, "weather": "w", **keys}}
        study = Study.model_validate({"weather": {"w": weather}, "series": series})
        assert "max_hours: 5}, which makes up 2.5 %" in str(refusal(prepare, study))
