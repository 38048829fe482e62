"""Technologies that have lost some of their yield."""

import math
from dataclasses import dataclass, field
from typing import Any

from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import AnyTechnology, Converter, Market, Source, Storage

# By the name of a series to add: the study's own series, and the factor on it.
Scaled = dict[str, tuple[str, float]]


def altered(block: Any, **changes: Any) -> Any:
    return block.model_copy(update=changes)


@dataclass
class Wear:
    scaled: Scaled = field(default_factory=dict)

    def of(self, spec: Any, left: float) -> Any:
        """A source or converter with this share of its performance when new."""
        if isinstance(spec, Source):
            return altered(spec, availability=self.times(spec.availability, left))
        if not isinstance(spec, Converter):
            return spec
        wear = spec.wear(left)
        left = wear[next(iter(spec.outputs))] / wear[next(iter(spec.inputs))]
        offset = left if spec.rated in spec.inputs else 1
        curves = []
        for curve in spec.part_load:
            lines = [
                altered(
                    line,
                    slope=self.times(line.slope, left),
                    per_size=offset * line.per_size,
                    when_on=offset * line.when_on,
                )
                for line in curve.lines
            ]
            curves.append(altered(curve, lines=lines))
        inputs, outputs = (
            {carrier: self.times(ratio, wear[carrier]) for carrier, ratio in side.items()}
            for side in (spec.inputs, spec.outputs)
        )
        return altered(spec, inputs=inputs, outputs=outputs, part_load=curves)

    def times(self, value: float | str, factor: float) -> float | str:
        if not isinstance(value, str):
            return value * factor
        if factor == 1:
            return value
        self.scaled[name := f"{value} × {factor!r}"] = str(value), factor
        return name


def levelised(study: Study) -> tuple[Study, Scaled]:
    """With `economics.levelise`, the study of a year whose yields are worth those of all years."""
    if not study.economics.levelise:
        return study, {}
    wear, technologies = Wear(), dict(study.technologies)
    for name, tech in study.technologies.items():
        left = _left(study, tech) if tech.degradation else 1
        technologies[name] = wear.of(tech, left)
        if isinstance(tech, Storage):
            levels = {k: wear.times(getattr(tech, k), left) for k in ("min_level", "max_level")}
            technologies[name] = altered(tech, **levels)
    economics = altered(study.economics, levelise=False)
    return altered(study, technologies=technologies, economics=economics), wear.scaled


def _left(study: Study, tech: AnyTechnology) -> float:
    """The mean over the years, each by what energy is then worth at the market for it."""
    given = {port.carrier for port in tech.ports.values() if port.sign > 0}
    markets = [
        t for t in study.technologies.values() if isinstance(t, Market) and t.carrier in given
    ]
    # Of several markets, one that supplies counts first, and then the one that rises fastest.
    _, rise = max(((bool(market.buy), market.escalation) for market in markets), default=(True, 0))
    weights = {year: w * (1 + rise) ** year for year, w in study.economics.worths.items()}

    def age(start: int) -> float:
        if tech.cost.replace_in is None:
            return start % (tech.lifetime or math.inf)
        return start - max((year for year in tech.cost.replace_in if year <= start), default=0)

    kept = sum(w * (1 - tech.degradation) ** age(year - 1) for year, w in weights.items())
    return kept / sum(weights.values())
