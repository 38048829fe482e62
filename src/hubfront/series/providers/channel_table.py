"""The table that a provider's format becomes: stamps, labels of the channel, and the values."""

from hubfront.series.tables.table import Table


class ChannelTable(Table):
    """A table whose last column alone holds values. The others serve `where`, even if numeric."""

    @property
    def value_headings(self) -> list[str]:
        return self.headings[-1:]
