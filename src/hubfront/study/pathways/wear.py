"""Degradation: technologies that have lost some of their yield."""

import math
from dataclasses import dataclass, field
from typing import Any

from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import AnyTechnology, Converter, Market, Source, Storage

# The series to add, by name. Each is a series of the study times a factor.
Scaled = dict[str, tuple[str, float]]


def altered(block: Any, **changes: Any) -> Any:
    """A copy of a block of the study with some keys changed, and not validated again."""
    return block.model_copy(update=changes)


@dataclass
class Wear:
    """Degrades technologies, and collects the scaled series that the degraded ones need."""

    scaled: Scaled = field(default_factory=dict)

    def of(self, spec: Any, left: float) -> Any:
        """A source or converter that has the share ``left`` of its performance when new."""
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
        """A number times ``factor``; or for a series, the name of a scaled copy, which is noted."""
        if not isinstance(value, str):
            return value * factor
        if factor == 1:
            return value
        self.scaled[name := f"{value} × {factor!r}"] = str(value), factor
        return name


def levelised(study: Study) -> tuple[Study, Scaled]:
    """Apply `economics.levelise`: the study with mean degraded yields, and the series it needs."""
    if not study.economics.levelise:
        return study, {}
    wear, technologies = Wear(), dict(study.technologies)
    for name, tech in study.technologies.items():
        left = _mean_performance(study, tech) if tech.degradation else 1
        technologies[name] = wear.of(tech, left)
        if isinstance(tech, Storage):
            levels = {k: wear.times(getattr(tech, k), left) for k in ("min_level", "max_level")}
            technologies[name] = altered(tech, **levels)
    economics = altered(study.economics, levelise=False)
    return altered(study, technologies=technologies, economics=economics), wear.scaled


def _mean_performance(study: Study, tech: AnyTechnology) -> float:
    """A technology's mean performance over the years, weighted by the present value of energy."""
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
