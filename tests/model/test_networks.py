"""A user's own PyPSA network in place of series and technologies."""

import copy
from dataclasses import replace

import numpy as np
import pandas as pd
import pypsa
import pytest
from pytest import approx
from random_systems import random_system
from running import long
from systems import demand, market, solve, source, storage, study_of, time_of, trace

from hubfront import InputError
from hubfront.assess.tables.front import Tables
from hubfront.front.points import efficient
from hubfront.model.build import network_of
from hubfront.model.export import export_points
from hubfront.model.imported import import_network, pypsa_model
from hubfront.model.linear import Columns
from hubfront.model.network import assign, assign_by_model, create_model, open_network, save_network
from hubfront.model.periods import with_periods
from hubfront.study.schema.study import Study


def two_towns(periods=False):
    n = pypsa.Network(snapshots=pd.date_range("2030", periods=3, freq="h"))
    if periods:
        n.investment_periods = [2030, 2040]
        n.investment_period_weightings[["objective", "years"]] = [[8, 10], [5, 10]]
    n.snapshot_weightings[["objective", "generators"]] = 100.0
    n.add("Carrier", ["AC", "gas", "wind"], co2_emissions=[0, 0.2, 0])
    n.add("Bus", ["a", "b"])
    n.add(
        "Line",
        "ab",
        bus0="a",
        bus1="b",
        x=0.1,
        r=0.01,
        s_nom=1,
        s_nom_extendable=True,
        capital_cost=9,
    )
    n.add("Load", "town", bus="b", p_set=10)
    n.add("Generator", "gas", bus="b", carrier="gas", efficiency=0.5, p_nom=20, marginal_cost=1)
    wind = pd.Series([1, 0.5, 0] * (1 + periods), n.snapshots)
    n.add(
        "Generator",
        "wind",
        bus="a",
        carrier="wind",
        p_nom=2,
        p_nom_extendable=True,
        capital_cost=200,
        p_max_pu=wind,
    )
    n.add(
        "StorageUnit",
        "pump",
        bus="a",
        p_nom_extendable=True,
        capital_cost=50,
        cyclic_state_of_charge=True,
    )
    n.add(
        "GlobalConstraint",
        "own",
        carrier_attribute="co2_emissions",
        sense="<=",
        constant=1e3 * (1 + 19 * periods),
    )
    return n


def front_of(path, points=3, objectives=("cost", "co2_emissions"), **solve):
    solve = {"gap": 0} | solve
    study = Study(network=path, objectives=list(objectives), front={"points": points}, solve=solve)
    built = import_network(study, path)
    solved = trace(built.problem, study)
    return built, solved, Tables.of(efficient(solved), solved, built.readout, study)


def optimum(n):
    n.optimize(
        solver_name="highs",
        multi_investment_periods=n.has_periods,
        include_objective_constant=False,
        log_to_console=False,
    )
    return n.objective


def saved_towns(form, path):
    n = two_towns(periods=form == "periods")
    if form == "scenarios":
        n.set_scenarios({"low": 0.25, "high": 0.75})
    if form == "solved":
        optimum(n)
    n.export_to_netcdf(path)
    return n


each_form = pytest.mark.parametrize(
    "form", ["plain", *(pytest.param(f, marks=long) for f in ("solved", "periods", "scenarios"))]
)


@each_form
def test_each_point_is_pypsas_own_optimum_under_that_cap(tmp_path, form):
    n = saved_towns(form, tmp_path / "n.nc")
    built, solved, tables = front_of(tmp_path / "n.nc")
    assert len(tables.front) == 3
    assert tables.front["cost"][0] == approx(optimum(n))
    assert tables.costs.groupby("point")["value"].sum().tolist() == approx(
        tables.front["cost"].tolist()
    )
    n.global_constraints["constant"] = tables.front["co2_emissions"][1]
    assert tables.front["cost"][1] == approx(optimum(n), rel=1e-5)

    save_network(built.network, tmp_path / "built.nc")
    again = open_network(tmp_path / "built.nc")
    pypsa_model(again)
    assign_by_model(again, built.readout, solved[-1].solution.x)
    save_network(again, tmp_path / "1.nc")
    wind = tables.sizes.query("point == 1 and technology == 'wind'")["size"].item()
    assert open_network(tmp_path / "1.nc").generators.query("carrier == 'wind'")["p_nom_opt"].iloc[
        0
    ] == approx(wind)


def test_a_wrong_attribute_or_file_is_named(tmp_path):
    two_towns().export_to_netcdf(tmp_path / "n.nc")
    with pytest.raises(InputError, match='Did you mean "co2_emissions"'):
        front_of(tmp_path / "n.nc", objectives=("cost", "co2_emission"))
    (tmp_path / "n.nc").write_text("no network")
    with pytest.raises(InputError, match="not a network"):
        front_of(tmp_path / "n.nc")


def test_the_published_network(reference):
    tables = front_of(reference / "networks/ac-dc-meshed.nc")[2]
    assert tables.front["cost"][0] == approx(-3474256.0405 + 21915277.5183)


def test_the_staircase_takes_a_users_network(tmp_path):
    two_towns().export_to_netcdf(tmp_path / "n.nc")
    solved = front_of(tmp_path / "n.nc", gap=1e-5, method="staircase")[1]
    assert all("staircase" in {mark.source for mark in p.solution.history} for p in solved)
    assert solved[0].values[0] == approx(optimum(two_towns()), rel=1e-5)


def test_a_day_of_the_european_network(reference, tmp_path):
    n = open_network(reference / "networks/base_s_20_elec_nl.nc")
    n.set_snapshots(n.snapshots[:24])
    n.export_to_netcdf(tmp_path / "day.nc")
    tables = front_of(tmp_path / "day.nc", objectives=["cost"])[2]
    assert tables.front["cost"][0] == approx(246536953.70 + 1398704476.90)


def test_our_networks_are_filled_in_as_pypsa_would():
    technologies, series, sections = random_system(1, False)
    solved = solve(technologies, series, **sections | {"objectives": ["cost"]})
    theirs, readout, x = solved.built.network[0], solved.built.readout, solved.points[0].solution.x
    ours = theirs.copy()
    assign(ours, readout, x)
    create_model(theirs)
    by_model = {
        name: np.asarray(columns if theirs.model[name].dims[0] != "name" else columns.T)
        for name, columns in readout.variables.items()
    }
    assign_by_model(theirs, replace(readout, variables=by_model), x)
    assert len(ours.c.processes.static) and len(ours.c.links.static) and len(ours.c.stores.static)
    for kind in ("Generator", "Load", "Link", "Process", "Store", "Bus"):
        pd.testing.assert_frame_equal(
            *(n.c[kind].static.filter(like="_opt") for n in (ours, theirs))
        )
        for name in {"p", "p0", "p1", "p2", "e"} & {*theirs.c[kind].dynamic}:
            frames = (n.c[kind].dynamic[name] for n in (ours, theirs))
            pd.testing.assert_frame_equal(*frames, check_like=True, atol=1e-9, check_names=False)


def test_our_steps_make_pypsas_own_model_but_for_the_stores_levels():
    technologies, series, sections = random_system(1, False)
    study, table = study_of(technologies, series, **sections)
    ours = create_model(network_of(study, time_of(study, table)))
    theirs = pypsa_model(network_of(study, time_of(study, table)))
    theirs.remove_constraints(["Store-energy_balance", "Store-ext-e-lower", "Store-ext-e-upper"])
    assert list(ours.variables) == list(theirs.variables)
    assert list(ours.constraints) == list(theirs.constraints)
    one, other = Columns(ours).arrays, Columns(theirs).arrays
    assert (one.A != other.A).nnz == 0
    assert (one.b == other.b).all() and (one.sense == other.sense).all()


def assert_exported_as_by_pypsa(folder, networks, readout, points, solved_network):
    """``solved_network`` makes the network of one solution from a copy of the ``networks``."""
    pairs = [(folder / f"{i}.nc", point.solution.x) for i, point in enumerate(points)]
    assert not np.allclose(pairs[0][1], pairs[-1][1])
    export_points(copy.deepcopy(networks), readout, pairs)
    for path, x in (pairs[0], pairs[-1]):
        save_network(solved_network(copy.deepcopy(networks), x), folder / "plain.nc")
        ours, theirs = pypsa.Network(path), pypsa.Network(folder / "plain.nc")
        assert ours.objective == theirs.objective
        pd.testing.assert_frame_equal(ours.snapshot_weightings, theirs.snapshot_weightings)
        for component in theirs.components:
            same = ours.c[component.name]
            pd.testing.assert_frame_equal(same.static, component.static)
            assert same.dynamic.keys() == component.dynamic.keys()
            for name, table in component.dynamic.items():
                pd.testing.assert_frame_equal(same.dynamic[name], table)


@pytest.mark.parametrize("years", [None, [2020, 2025]])
def test_points_that_are_exported_together_are_as_if_each_were_alone(tmp_path, years):
    system = {
        "homes": demand({2020: 1, 2025: 3} if years else 1),
        "grid": market("tariff", impacts={"ghg": 1}),
        "pv": source(availability="sun", cost={"invest": 9000}, lifetime=5),
        "battery": storage(cost={"invest": 100}, lifetime=10),
    }
    sections = {"objectives": ["cost", "ghg"], "front": {"points": 3}}
    if years:
        sections["pathway"] = {"start": 2020, "stages": 2, "years_per_stage": 5}
    solved = solve(system, {"sun": [1, 0], "tariff": [0.1, 0.2]}, **sections)
    readout = solved.built.readout

    def alone(networks, x):
        stages = [(networks[0], readout, x)]
        if years:
            stages = zip(networks, readout.books.readouts[1:], readout.parts_of(x)[1:], strict=True)
        for network, *solution in stages:
            network.determine_network_topology(skip_isolated_buses=True)
            assign(network, *solution)
        return with_periods(networks, solved.study.pathway) if years else networks[0]

    assert_exported_as_by_pypsa(tmp_path, solved.built.network, readout, solved.points, alone)
    if not years:
        first = pypsa.Network(tmp_path / "0.nc")
        assert first.objective + first.objective_constant == approx(solved.cost)


@each_form
def test_so_are_those_of_a_users_network(tmp_path, form):
    saved_towns(form, tmp_path / "n.nc")
    built, solved, _ = front_of(tmp_path / "n.nc", points=2)

    def alone(networks, x):
        pypsa_model(networks[0])
        assign_by_model(networks[0], built.readout, x)
        return networks[0]

    networks = [built.without_model().network]
    assert_exported_as_by_pypsa(tmp_path, networks, built.readout, solved, alone)


def test_a_factor_that_pypsa_does_not_count_is_named(tmp_path):
    n = two_towns()
    n.add("Carrier", "ccgt", co2_emissions=0.2)
    n.add("Link", "plant", bus0="a", bus1="b", carrier="ccgt", p_nom=1)
    n.add("Store", ["tank", "field"], bus="a", carrier="gas", e_cyclic=[True, False])
    save_network(n, path := tmp_path / "n.nc")
    study = Study(network=path, objectives=["cost", "co2_emissions"], front={"points": 2})
    built = import_network(study, path)
    points = efficient(trace(built.problem, study))
    notes = Tables.of(points, points, built.readout, study).notes
    assert [note.partition(":")[0] for note in notes] == [
        'The co2_emissions of the carrier "gas" is not counted for the cyclic Store tank',
        'The co2_emissions of the carrier "ccgt" is not counted for the Link plant',
    ]
