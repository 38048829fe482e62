"""Full-load hours: in the year of each sample,

    min · size ≤ Σ hours · main flow ≤ max · size

For a storage, the size here is that of its power, or else size ÷ hours_to_fill.
"""

from hubfront.model.builder import Builder, distinct_rows
from hubfront.study.schema.technologies import Demand, Storage


def limit_hours(builder: Builder) -> None:
    """Add the limits on full-load hours, for each technology that has any."""
    for name, spec in builder.study.technologies.items():
        if isinstance(spec, Demand) or (hours := spec.full_load_hours) is None:
            continue
        size = builder.sizes[name]
        if isinstance(spec, Storage):
            size = builder.sizes[f"{name}.power"] if spec.power else size / spec.hours_to_fill
        years = builder.time.years[distinct_rows(builder.time.years)]
        energy = builder.sums(builder.flow(name), years, "span")
        if hours.min:
            builder.require(f"{name} least hours", energy - hours.min * size >= 0)
        if hours.max is not None:
            builder.require(f"{name} most hours", energy - hours.max * size <= 0)
