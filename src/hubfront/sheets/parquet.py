"""The table of a Parquet file."""

import io
from pathlib import Path
from typing import Any

from hubfront.errors import InputError
from hubfront.sheets.cells import Column, Sheet, check_size, sheet_of
from hubfront.sheets.workbooks import cell_text


def is_parquet(raw: bytes) -> bool:
    return raw.startswith(b"PAR1\x15") or (raw.startswith(b"PAR1") and raw.endswith(b"PAR1"))


def parquet_sheet(path: Path, raw: bytes) -> Sheet:
    """The columns as text, with the units and the notes that the file's metadata give."""
    import pyarrow as arrow
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(io.BytesIO(raw))
        check_size(path, file.metadata.num_rows, file.metadata.num_rows * file.metadata.num_columns)
        table = file.read(use_threads=False)
        about = _metadata(table.schema)
        while any(arrow.types.is_struct(kind) for kind in table.schema.types):
            table = table.flatten()
        columns = [
            Column(field.name, _texts(values), _unit(field))
            for field, values in zip(table.schema, table.columns, strict=True)
            if not arrow.types.is_nested(field.type)
        ]
    except InputError:
        raise
    except (arrow.ArrowException, OSError, ValueError):
        raise InputError(f"{path} is not a whole Parquet file. Get it again.") from None
    # Programs keep their own schemas there, as long texts.
    notes = [[key, text] for key, text in about.items() if len(text) < 100]
    return sheet_of(path, columns, notes)


def _metadata(owner: Any) -> dict[str, str]:
    pairs = (owner.metadata or {}).items()
    return {key.decode(errors="replace"): text.decode(errors="replace") for key, text in pairs}


def _unit(field: Any) -> str:
    return next((text for key, text in _metadata(field).items() if key in ("unit", "units")), "")


def _texts(values: Any) -> list[str]:
    """A column's cells. A stamp with a zone gets its offset, and a float its shortest digits."""
    import pyarrow as arrow
    from pyarrow import compute

    if arrow.types.is_timestamp(values.type):
        zone = values.type.tz
        seconds = compute.round_temporal(
            values.cast(arrow.timestamp(values.type.unit)), 1, "second"
        )
        values = seconds.cast(arrow.timestamp("s", zone))
    elif arrow.types.is_floating(values.type):
        texts = values.cast(arrow.string()).to_pylist()
        return [(text and cell_text(float(text))) or "" for text in texts]
    elif arrow.types.is_duration(values.type) or arrow.types.is_binary(values.type):
        return [cell_text(value) for value in values.to_pylist()]
    return [text or "" for text in values.cast(arrow.string()).to_pylist()]
