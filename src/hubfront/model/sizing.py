"""What a size costs and emits per year.

added       = size − existing
investment  = annuity(rate, lifetime) · invest · added
fixed O&M   = fixed_om · invest · size
construction = build · added ÷ lifetime          (Terlouw Eq. 8)
"""

from typing import Any

from hubfront.model.builder import Builder
from hubfront.model.ledger import Expression
from hubfront.model.readout import SizeLabel
from hubfront.study.sizing import Asset


def annuity(rate: float, years: float) -> float:
    """The payment per year that repays 1 over ``years``."""
    return rate / (1 - (1 + rate) ** -years) if rate else 1 / years


def nominal(builder: Builder, spec: Asset, attribute: str = "p_nom") -> dict[str, Any]:
    """A size as PyPSA's attributes. Its costs there are for the reader: the ledger's count."""
    per_year = annuity(builder.study.economics.discount_rate, spec.lifetime) if spec.lifetime else 0
    return {
        attribute: spec.size.existing,
        f"{attribute}_extendable": True,
        f"{attribute}_min": spec.size.existing,
        f"{attribute}_max": spec.size.largest,
        "capital_cost": spec.cost.invest * per_year,
        "fom_cost": spec.cost.invest * spec.cost.fixed_om,
    }


def post_size(builder: Builder, name: str, spec: Asset, size: Expression, unit: str) -> None:
    builder.sizes[SizeLabel(name, spec.size.unit or unit)] = size
    ledger, cost = builder.ledger, spec.cost
    if cost.invest and cost.fixed_om:
        ledger.post("cost", name, "fixed_om", cost.fixed_om * cost.invest * size)
    if spec.lifetime is None:
        return
    added = size - spec.size.existing
    if cost.invest:
        per_year = annuity(builder.study.economics.discount_rate, spec.lifetime)
        ledger.post("cost", name, "investment", per_year * cost.invest * added)
    for category, factor in spec.impacts.build.items():
        ledger.post(category, name, "construction", factor / spec.lifetime * added)
