"""Writing a study that is given in Python as files that the workflow can read."""

import hashlib
import io
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from ruamel.yaml import YAML

from hubfront.errors import InputError, Key
from hubfront.files import atomic

# The study keys whose values are paths.
_PATH_KEYS = ("file", "network", "extends")
_PANDAS_DATA = pd.Series | pd.DataFrame


def store(study: Mapping[str, Any], folder: Path) -> Path:
    """Write the study as YAML and its pandas data as CSV, and return the YAML file's path.

    Files are named by a checksum of their content, so that only a change is solved again.
    """
    writer = _Writer(folder)
    data = writer.plain(study, ())
    # Added as `changes`, or they would replace the series of a study that this one extends.
    if writer.named:
        data["changes"] = {f"series.{n}": s for n, s in writer.named.items()} | data.get(
            "changes", {}
        )
    yaml, text = YAML(typ="safe", pure=True), io.StringIO()
    yaml.representer.sort_base_mapping_type_on_output = False  # the first output is the rated one
    yaml.dump(data, text)
    return writer.write(text.getvalue(), "yaml")


class _Writer:
    """Converts a study to plain YAML values, and writes its pandas data into a folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.named: dict[str, Any] = {}
        """New entries of `series`, for each pandas Series given in place of a series' name."""

    def plain(self, value: Any, key: Key) -> Any:
        """The value at ``key`` in plain types, with absolute paths and with files for data."""
        parts = [part for element in key for part in str(element).split(".")]
        if isinstance(value, _PANDAS_DATA):
            return self._table(value, key, parts)
        if isinstance(value, Mapping):
            block = {_scalar(name): self.plain(item, (*key, name)) for name, item in value.items()}
            return _READ_AS_IS | block if isinstance(value.get("file"), pd.Series) else block
        if isinstance(value, list | tuple | range | np.ndarray):
            return [self.plain(item, (*key, index)) for index, item in enumerate(value)]
        name = next((part for part in reversed(parts) if not part.isdecimal()), "")
        if isinstance(value, os.PathLike) or (isinstance(value, str) and name in _PATH_KEYS):
            return str(Path(value).expanduser().absolute())
        if not isinstance(value := _scalar(value), str | int | float | None) and not hasattr(
            value, "isoformat"
        ):
            raise InputError(f"is a {type(value).__name__}, which a study cannot hold.", key)
        return value

    def _table(self, table: pd.Series | pd.DataFrame, key: Key, parts: list[str]) -> Any:
        """Write pandas data as CSV. Returns what replaces it: a path, a series entry or a name."""
        if isinstance(table, pd.DataFrame) and parts[-1] != "file":
            raise InputError("is a DataFrame. Give one of its columns, or give it as `file`.", key)
        frame = table.to_frame("value") if isinstance(table, pd.Series) else table
        frame = frame.to_timestamp() if isinstance(frame.index, pd.PeriodIndex) else frame
        frame = frame.astype(dict.fromkeys(frame.select_dtypes(bool), int))
        if frame.empty or (table.ndim == 1 and not pd.api.types.is_numeric_dtype(frame["value"])):
            raise InputError("must hold numbers.", key)
        dated = isinstance(frame.index, pd.DatetimeIndex)
        if not dated and not frame.index.equals(pd.RangeIndex(len(frame))):
            raise InputError("needs a DatetimeIndex, of the start of each step.", key)
        text = frame.to_csv(
            index=dated, index_label="time", date_format="%Y-%m-%d %H:%M:%S%z", lineterminator="\n"
        )
        path = self.write(text, "csv")
        if parts[-1] == "file":
            return str(path)
        block = _READ_AS_IS | {"file": str(path)}
        if parts[-2:-1] == ["series"]:
            return block
        words = [
            part.replace("*", "all") for part in parts if part not in ("changes", "technologies")
        ]
        self.named[name := " ".join(words)] = block
        return name

    def write(self, text: str, suffix: str) -> Path:
        """Write a file that is named by its checksum, and return its path."""
        path = self._folder / f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.{suffix}"
        if not path.exists():
            with atomic(path) as scratch:
                scratch.write_text(text, encoding="utf-8")
        return path


# A pandas Series has the study's units and the starts of its steps, so nothing is to be guessed.
_READ_AS_IS = {
    "column": "value",
    "stamp": "start",
    "cumulative": False,
    "missing": [],
    "decimal": "point",
}


def _scalar(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
