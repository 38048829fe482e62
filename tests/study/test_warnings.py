"""Numbers that are allowed, but are probably mistakes, get a warning."""

import pytest

from hubfront.cli import main
from hubfront.study.loading.load import load

STUDY = """\
units: {currency: EUR, power: kW}
economics: {discount_rate: 0.05}
technologies:
  homes: {kind: demand, carrier: electricity, profile: 10}
  rooms: {kind: demand, carrier: heat, profile: 10}
  grid: {kind: market, carrier: electricity, buy: {price: 0.25, impacts: {ghg: 0.4}}}
  gas: {kind: market, carrier: gas, buy: {price: 0.07}}
  pv: {kind: source, carrier: electricity, availability: 0.12, cost: {invest: 1100}, lifetime: 25}
  boiler:
    {kind: converter, inputs: {gas: 1}, outputs: {heat: 0.9},
     cost: {invest: 150, fixed_om: 0.02}, lifetime: 20}
  battery:
    {kind: storage, carrier: electricity, charge_efficiency: 0.95, cost: {invest: 400}, lifetime: 12}
"""  # noqa: E501
MONEY = (0.25, 0.07, 1100, 150, 400)


def doubted(tmp_path, text):
    (tmp_path / "s.yaml").write_text(text, encoding="utf-8")
    return load(tmp_path / "s.yaml").warnings()


def priced(currency, factor, power="kW"):
    text = STUDY.replace("EUR", currency).replace("kW", power).replace("0.4}", "GHG}")
    for value in MONEY:
        text = text.replace(f": {value}", f": +{value * factor:f}")
    return text.replace("GHG", "400" if power == "MW" else "0.4")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("price: 0.25", "price: 25", "s.yaml:6: technologies.grid.buy.price is 25 EUR/kWh, far ab"),
        ("price: 0.25", "price: 0.0025", "far below"),
        ("price: 0.07", "price: 7", "gas.buy.price"),
        ("availability: 0.12, ", "", "day and night"),
        ("availability: 0.12", "availability: 12", "90 % is 0.9"),
        ("invest: 1100", "invest: 1.1", "pv.cost.invest is 1.1 EUR/kW, far below"),
        ("invest: 1100", "invest: 1.1e6", "far above"),
        ("invest: 400", "invest: 0.4", "0.4 EUR/kWh"),
        ("heat: 0.9", "heat: 90", "90 times the inputs"),
        ("heat: 0.9", "heat: 0.009", "boiler.outputs"),
        ("efficiency: 0.95", "efficiency: 0.0095", "% is lost"),
        ("fixed_om: 0.02", "fixed_om: 2", "200 %"),
        ("lifetime: 12", "lifetime: 6000", "cycles"),
        ("rate: 0.05", "rate: 0.0005", "0.05 % a year"),
        ("ghg: 0.4", "ghg: 400", "natural gas has 0.2."),
        ("ghg: 0.4", "ghg: 0.0004", "natural gas has 0.2."),
    ],
)
def test_a_slip_gets_one_warning(tmp_path, old, new, words):
    (warning,) = doubted(tmp_path, STUDY.replace(old, new))
    assert words in warning


@pytest.mark.parametrize(
    ("currency", "factor", "power"),
    [
        ("EUR", 1, "kW"),
        ("USD", 1000, "MW"),
        ("kEUR", 1, "MW"),
        ("JPY", 160, "kW"),
        ("IDR", 17_000, "kW"),
        ("shells", 0.01, "kW"),
    ],
)
def test_any_currency_is_usual_until_one_number_slips(tmp_path, currency, factor, power):
    text = priced(currency, factor, power)
    assert doubted(tmp_path, text) == []
    (warning,) = doubted(tmp_path, text.replace(f"{0.25 * factor:f}", f"{250 * factor:f}"))
    assert "grid.buy.price" in warning and "far above" in warning


def test_what_is_meant_to_be_unusual_gets_no_warning(tmp_path):
    more = """\
  lost_load: {kind: market, carrier: electricity, buy: {price: 15}}
  geothermal: {kind: source, carrier: heat, cost: {invest: 2500}, lifetime: 30}
  collector: {kind: source, carrier: heat, availability: 0.1, size: {unit: m²}, cost: {invest: 9}, lifetime: 9}
  electrolyser: {kind: converter, inputs: {electricity: 55}, outputs: {hydrogen: 1}, cost: {invest: 60000}, lifetime: 9}
  trucks: {kind: market, carrier: hydrogen, sell: {price: 9}}
"""  # noqa: E501
    assert doubted(tmp_path, STUDY + more) == []


def test_check_doubts_the_series_and_numbers_of_each_scenario(tmp_path, capsys):
    more = f"""\
series:
  cents: {{kind: daily, values: {[0] * 14 + [30] * 10}}}
scenarios:
  tariff: {{technologies.grid.buy.price: cents}}
  gas: {{grid: {{technologies.gas.buy.price: [0.1, 10]}}}}
"""
    doubted(tmp_path, STUDY + more)
    assert main(["check", str(tmp_path / "s.yaml")]) == 0
    series, number = capsys.readouterr().err.splitlines()
    assert "s.yaml:15: in scenario tariff, series.cents is a price of about 30 EUR/kWh" in series
    assert "s.yaml:18: in scenario gas_10, technologies.gas.buy.price is 10" in number
