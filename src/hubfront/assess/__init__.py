"""From solutions to tables: sizes, costs, impacts and operation."""
