"""Formats that are recognised but not read, so that a message can name them."""

import re
from pathlib import Path

from hubfront.errors import InputError

_AS_CSV = "Export the table as CSV"
_FROM_PYTHON = "Load it where it was made, and save it as CSV or Parquet"
# The first bytes of data formats that the filetype library lacks, or that have a better remedy.
_SIGNATURES = {
    rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]": (
        "no zip or gzip archive. Unpack it"
    ),
    rb"%PDF": f"a PDF. {_AS_CSV}",
    rb"GRIB...[\x01\x02]": "GRIB, which is not read. Download it as netCDF, or convert it",
    rb"\x0e\x03\x13\x01": "HDF4, which is not read. Download it as netCDF or CSV",
    rb"SQLite format 3\0": f"an SQLite database. {_AS_CSV}",
    rb".{8}DUCK.\0": f"a DuckDB database. {_AS_CSV}",
    rb"\0\x01\0\0Standard (Jet|ACE) DB": f"an Access database. {_AS_CSV}",
    rb"ARROW1\0|FEA1\0": f"a Feather (Arrow) file. {_FROM_PYTHON}",
    rb"\x80[\x02-\x05]": f"a Python pickle, which is not safe to open. {_FROM_PYTHON}",
    rb"\x93NUMPY": f"a NumPy array. {_FROM_PYTHON}",
    rb"MATLAB \d\.\d MAT-file": f"a MATLAB file. {_AS_CSV}, with writetable",
    rb"RD[XA][23]\n|X\n\0\0\0[\x02\x03]": f"an R data file. {_AS_CSV}, with write.csv",
    rb"Obj\x01": f"an Avro file. {_FROM_PYTHON}",
    rb"TDSm.\0": f"a LabVIEW TDMS file. {_AS_CSV}",
    rb"\{\\rtf": f"an RTF document. {_AS_CSV}",
    rb"\W{0,5}(UNA.{6}\s*)?UNB\+UNO": (
        "an EDIFACT message, such as MSCONS, which is not read. Ask its sender for CSV or Excel"
    ),
}
_KINDS = {"image": "an image", "video": "a video", "audio": "a sound file", "font": "a font"}


def refuse_foreign(path: Path, raw: bytes) -> None:
    """Raise an InputError that names the format, if ``raw`` is of one that is not read."""
    for signature, what in _SIGNATURES.items():
        if re.match(signature, raw, re.DOTALL):
            raise InputError(f"{path} is {what}.")
    # Some signatures are only two letters, such as BM, with which a heading may start too.
    if re.search(rb"[\x01-\x08]", raw[:1000]) and not raw.startswith((b"\xff\xfe", b"\xfe\xff")):
        import filetype

        if kind := filetype.guess(raw[:8192]):
            what = _KINDS.get(kind.mime.partition("/")[0], "a file of another kind")
            raise InputError(
                f"{path} is {what} ({kind.extension.upper()}), and no table. {_AS_CSV}."
            )
