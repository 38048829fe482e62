"""A variant that changes only prices reuses the structure, and any other is built anew."""

import copy
import pickle
import subprocess
import sys
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from differential.draw import draw
from differential.trial import lifted
from random_systems import add_duties, random_system, random_time
from scipy import sparse
from systems import demand, market, source, storage, study_of, time_of, yearly

from hubfront.errors import InputError
from hubfront.model.build import build, network_of
from hubfront.model.structure import structure_key, with_prices
from hubfront.series.prepare import prepare
from hubfront.study.loading.load import load

ROOT = Path(__file__).parents[2]
# A number under one of these keys may be only a price.
PRICES = {
    *("price", "price_for", "impacts", "invest", "fixed", "fixed_om", "variable", "replacement"),
    *("rebate", "tax_credit", "depreciation", "discount_rate", "lifetime", "start_cost"),
    *("reference", "exponent", "escalation", "economics", "lost_load", "indicators", "caps"),
}
DRAWN = [("system", 0), ("system", 1), ("switched", 2), *(("site", n) for n in (1, 2, 3, 6, 9))]


def drawn(kind, seed):
    """The keyword arguments of `study_of`."""
    if kind == "system":
        technologies, series, sections = random_system(seed, integers=seed % 2)
        add_duties(seed, technologies, series)
        return {"technologies": technologies, "series": series, **sections}
    data, series = lifted(draw(seed, kind))
    return data | {"series": series}


def modelled(data):
    study, table = study_of(**data)
    return study, time_of(study, table)


def numbers(value, key=()):
    """The key of each number that is not 0."""
    if isinstance(value, dict | list):
        for part, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers(item, (*key, part))
    elif type(value) in (int, float) and value:
        yield key


def lowered(data, keys, rng):
    data = copy.deepcopy(data)
    for *way, last in keys:
        block = data
        for part in way:
            block = block[part]
        block[last] *= rng.uniform(0.9, 0.99)
    return data


def same_key_after(data, keys):
    """Those of the keys whose number can be changed alone without changing the structure's key."""
    rng, before, found = np.random.default_rng(0), structure_key(*modelled(data)), []
    for key in keys:
        try:
            if structure_key(*modelled(lowered(data, [key], rng))) == before:
                found.append(key)
        except (InputError, ValueError):  # such as a count that is no longer whole
            continue
    return found


def assert_same(one, other):
    if is_dataclass(one):
        for field in fields(one):
            assert_same(getattr(one, field.name), getattr(other, field.name))
    elif sparse.issparse(one):
        assert one.shape == other.shape and (one != other).nnz == 0
    elif isinstance(one, pd.DataFrame | pd.Series):
        assert one.equals(other)
    elif isinstance(one, dict):
        assert_same([*one.items()], [*other.items()])
    elif isinstance(one, list | tuple):
        for pair in zip(one, other, strict=True):
            assert_same(*pair)
    else:
        assert np.array_equal(one, other)


def assert_repriced(base, variant):
    structure = pickle.loads(pickle.dumps(build(*base).structure))
    assert structure.key == structure_key(*variant)
    fresh, again, before = (
        build(*variant),
        with_prices(structure, *variant),
        with_prices(structure, *base),
    )
    assert_same(replace(fresh, network=None, structure=None), replace(again, structure=None))
    assert np.isfinite(again.problem.costs).all() and np.isfinite(again.problem.matrix.data).all()
    assert not np.allclose(before.problem.costs, again.problem.costs)


@pytest.mark.parametrize(("kind", "seed"), DRAWN)
def test_only_prices_keep_the_key_and_repricing_them_equals_a_build(kind, seed):
    data = drawn(kind, seed)
    sections = {name: part for name, part in data.items() if name not in ("series", "solve")}
    free = same_key_after(data, numbers(sections))
    assert [key for key in free if not PRICES & {*key}] == []
    assert {key for key in numbers(sections) if key[-1] in ("invest", "lifetime")} <= {*free}
    assert_repriced(modelled(data), modelled(lowered(data, free, np.random.default_rng(seed))))


def site(**grid):
    return {
        "technologies": {
            "homes": demand("load"),
            "grid": market("tariff", sell={"price": 0.02}, peaks={"top": {"price": 9}}) | grid,
            "diesel": market(0.5),
            "pv": source(availability="sun", **yearly(300)),
            "battery": storage(**yearly(20)),
        },
        "series": {"load": [3, 1, 2, 4], "sun": [0, 1, 0.5, 0], "tariff": [0.1, 0.2, 0.3, 0.1]},
    }


def test_a_series_is_in_the_key_if_it_shapes_a_constraint():
    changed = [("series", name, 1) for name in ("load", "sun", "tariff")]
    assert same_key_after(site(), changed) == [("series", "tariff", 1)]
    assert same_key_after(site(bill={"minimum": 10}), changed) == []
    both = site()
    both["technologies"]["pv"]["availability"] = "tariff"
    assert same_key_after(both, changed[2:]) == []


def test_a_price_series_may_be_scaled_or_stand_for_a_number():
    variant = site()
    variant["series"]["tariff"] = [0.4, 0, -0.01, 0.2]
    variant["technologies"]["diesel"]["buy"]["price"] = "load"
    assert_repriced(modelled(site()), modelled(variant))


def test_prices_that_pick_the_worst_outage_are_in_the_key():
    data = site() | {"outages": {"storm": {"of": "grid", "hours": 2, "lost_load": 5}}}
    fuel, lost = ("technologies", "diesel", "buy", "price"), ("outages", "storm", "lost_load")
    assert same_key_after(data, [fuel, lost, ("series", "tariff", 1)])[0] == lost
    assert same_key_after(site(), [fuel]) == [fuel]


def test_the_time_steps_are_in_the_key():
    data = drawn("system", 0)
    times = [{"method": "full"}, {"method": "resample", "hours": 12}, random_time(5)]
    times += [{"method": "typical_days", "count": 2, "storage": s} for s in ("linked", "hourly")]
    keys = {structure_key(*modelled(data | {"time": time})) for time in times}
    assert len(keys) == len({str(time) for time in times})
    assert structure_key(*modelled(data | {"step": "3h"})) not in keys


def test_a_study_with_an_extension_is_always_built(tmp_path):
    (tmp_path / "more.py").write_text("def extend(hub): hub.series('tariff')")
    study, time = modelled(site() | {"extensions": [{"file": tmp_path / "more.py"}]})
    assert structure_key(study, time) is None
    assert build(study, time).structure is None


def test_the_shop_keeps_its_structure_under_other_tariffs_and_taxes():
    file = load(ROOT / "config/shop.yaml")
    table = prepare(file.base).iloc[: 24 * 40]
    data = file.base.model_dump(mode="json")
    grid = ("technologies", "grid")
    keys = [("economics", "tax_rate"), ("outages", "storm", "lost_load"), (*grid, "bill", "fixed")]
    keys += [(*grid, "buy", "peaks", name, "price") for name in ("monthly", "summer")]
    keys += [key for key in numbers(data) if key[-1] in ("invest", "tax_credit", "ghg")]
    variant = type(file.base).model_validate(lowered(data, keys, np.random.default_rng(0)))
    dearer = table.assign(price=1.2 * table["price"])
    assert_repriced((file.base, time_of(file.base, table)), (variant, time_of(variant, dearer)))


def test_pricing_imports_no_modelling_library(tmp_path):
    study, time = modelled(site())
    (tmp_path / "model").write_bytes(pickle.dumps((build(study, time).structure, study, time)))
    script = f"""
import pickle, sys
from hubfront.model import compiled, ledger, pathway, pathway_readout, readout, structure
given = pickle.loads(open({str(tmp_path / "model")!r}, "rb").read())
assert structure.with_prices(*given).structure.key == structure.structure_key(*given[1:])
assert not {{"pypsa", "linopy", "xarray"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_network_alone_is_that_of_a_build_and_has_the_prices():
    study, time = modelled(site())
    network = network_of(study, time)
    for ours in build(study, time).network.components:
        assert_same(ours.static, network.c[ours.name].static)
        assert_same(dict(ours.dynamic), dict(network.c[ours.name].dynamic))
    assert network.c.generators.dynamic["marginal_cost"]["grid (buy)"].tolist()[2] == 0.3
    assert network.c.generators.static.loc["grid (sell)", "marginal_cost"] == -0.02
    assert network.c.generators.static.loc["pv", "capital_cost"] == 300
