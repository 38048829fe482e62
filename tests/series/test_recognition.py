"""Telling a file's encoding, and naming a format that is not read."""

import io
import pickle
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from pytest import approx
from scipy.io import savemat

from hubfront import InputError, read_series

HEADINGS = {
    "cp1252": [
        *("Zähler", "T °C", "m³", "£/MWh", "€/MWh", "Ø Leistung", "Größe", "Mængde", "Año"),
        *("Unità", "België", "Potência (Nº 1)", "Été – crête", "Määrä", "µg/m³", "Hæð"),
    ],
    "cp1250": ["Zużycie energii", "Ilość pobrana", "Spotřeba činná, výroba"],
    "cp1251": ["Потребление", "Споживання, кВт·год"],
    "cp932": ["電力量", "システムプライス(円/kWh)", "実績(万kW)"],
    "gbk": ["用电量(千瓦时)", "有功功率"],
    "euc-kr": ["전력사용량", "수요 예측(MW)"],
    "utf-16-le": ["Zähler", "電力量"],
}


@pytest.mark.parametrize(
    ("encoding", "heading"), [(e, heading) for e, some in HEADINGS.items() for heading in some]
)
def test_one_heading_is_enough_to_tell_the_encoding(tmp_path, encoding, heading):
    rows = "".join(f"2021-01-13 0{hour}:00;{hour % 2},5\n" for hour in range(4))
    (tmp_path / "a.csv").write_bytes(f"time;{heading}\n{rows}".encode(encoding))
    assert read_series(tmp_path / "a.csv", heading).tolist() == [0.5, 1.5, 0.5, 1.5]


def test_shift_jis():
    series = read_series(Path(__file__).parent / "files/shift_jis.csv", "エリア需要", "Asia/Tokyo")
    assert (series.index[0], len(series)) == (pd.Timestamp("2023-06-12 15:00Z"), 96)
    assert series.mean() == approx(6546.010417)


def saved(save):
    save(buffer := io.BytesIO())
    return buffer.getvalue()


def database():
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.execute("create table load (time, value)")
        return connection.serialize()


def document(buffer):
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("word/document.xml", "<document/>")


FOREIGN = {
    "GRIB": b"GRIB\0\0\0\2" + bytes(50),
    "HDF5": b"\x89HDF\r\n\x1a\n" + bytes(600),
    "SQLite": database(),
    "Feather": saved(pd.DataFrame({"load": [1.0]}).to_feather),
    "pickle": pickle.dumps([1.0]),
    "NumPy": saved(lambda buffer: np.save(buffer, [1.0])),
    "MATLAB": saved(lambda buffer: savemat(buffer, {"load": [1.0]})),
    r"image \(PNG\)": saved(lambda buffer: Image.new("RGB", (2, 2)).save(buffer, "png")),
    r"image \(JPG\)": saved(lambda buffer: Image.new("RGB", (2, 2)).save(buffer, "jpeg")),
    "Word": saved(document),
    "XML.*GL_MarketDocument": b'<?xml version="1.0"?><GL_MarketDocument><a/></GL_MarketDocument>',
    "EDIFACT": b"UNA:+.? 'UNB+UNOC:3+1:500+2:500+230613:0000+1'UNH+1+MSCONS:D:04B:UN'QTY+220:1.5'",
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_format_that_is_not_read_is_named(tmp_path, name):
    (tmp_path / "data").write_bytes(FOREIGN[name])
    with pytest.raises(InputError, match=f"data is .*{name}"):
        read_series(tmp_path / "data", "load")


@pytest.mark.parametrize("heading", ["BM", "MZ", "GRIB", "PAR1", "ID3", "CDF", "LOCATION"])
def test_a_heading_is_not_taken_for_a_signature(tmp_path, heading):
    (tmp_path / "a").write_text(f"{heading},time,kW\na,2021-01-13 00:00,2\na,2021-01-13 01:00,1\n")
    assert read_series(tmp_path / "a", "kW").tolist() == [2, 1]
