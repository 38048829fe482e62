"""A study's path as one word for Snakemake's `--config`, which reads YAML and passes a shell."""

import os
from urllib.parse import quote, unquote_to_bytes

_SCHEME = "file:"


def address_of(path: os.PathLike[str]) -> str:
    """The path as a `file:` address, all quoted, or a Windows share would be taken for a host."""
    return _SCHEME + quote(os.fsencode(path))


def path_in(address: str) -> str:
    """The path in an address from `address_of`. A plain path is returned as it is."""
    if not address.startswith(_SCHEME):
        return address
    return os.fsdecode(unquote_to_bytes(address.removeprefix(_SCHEME)))
