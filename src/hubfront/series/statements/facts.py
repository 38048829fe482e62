"""What a table says about one of its columns."""

from hubfront.series.clock.timing import Timing
from hubfront.series.reading import FileFacts
from hubfront.series.statements.notes import stated_position
from hubfront.series.statements.stated_units import stated_unit
from hubfront.series.tables.table import Table


def table_facts(table: Table, column: int, timing: Timing) -> FileFacts:
    unit, of_unit = stated_unit(table, column)
    return FileFacts(unit, timing.zone, stated_position(table), of_unit, timing.facts)
