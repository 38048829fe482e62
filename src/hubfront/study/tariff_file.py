"""Schema of a market's reference to a record of the Utility Rate Database."""

from pydantic.json_schema import SkipJsonSchema

from hubfront.study.fields import File, Strict


class TariffFile(Strict):
    """A tariff of the Utility Rate Database. It fills `buy` and `bill`, where they are silent."""

    file: File
    """In JSON, with prices in the study's currency."""
    doubts: SkipJsonSchema[list[str]] = []
