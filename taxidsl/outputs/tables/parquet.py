"""Writes a table as Parquet. It uses polars, which linopy brings anyway: pandas would need pyarrow."""

import io
import json
from pathlib import Path

import pandas as pd
import polars as pl

from taxidsl.files.disk import replacing
from taxidsl.outputs.tables.exported import FORMAT

# For each dtype of a table: the type in the file, and its name in the metadata that pandas reads.
_TYPES: dict[str, tuple[type[pl.DataType], str]] = {
    **dict.fromkeys(("string", "str", "object"), (pl.String, "unicode")),
    "int64": (pl.Int64, "int64"),
    "float64": (pl.Float64, "float64"),
}


def write_parquet(table: pd.DataFrame, path: Path) -> None:
    """Writes the file, with the metadata from which `pandas.read_parquet` restores dtypes and `attrs`."""
    columns, described = [], []
    for name, column in table.items():
        stored, kind = _TYPES[column.dtype.name]
        columns.append(pl.Series(name, column.to_numpy(object, na_value=None).tolist(), stored))
        types = {"pandas_type": kind, "numpy_type": column.dtype.name}
        described.append({"name": name, "field_name": name, **types, "metadata": None})
    attrs = {"format": FORMAT}
    about = {"index_columns": [], "column_indexes": [], "columns": described, "attributes": attrs}
    metadata = {"pandas": json.dumps(about), "PANDAS_ATTRS": json.dumps(attrs)}
    # Through memory, since polars reports a full disk as an error of its own.
    content = io.BytesIO()
    pl.DataFrame(columns).write_parquet(content, compression="snappy", metadata=metadata)
    with replacing(path) as scratch:
        scratch.write_bytes(_without_arrow_schema(content.getvalue()))


def _without_arrow_schema(content: bytes) -> bytes:
    """Renames an optional entry that polars adds to the footer, and that makes pyarrow skip all others.

    The new key has the same length, and no text of the table comes after it in the file.
    """
    before, key, after = content.rpartition(b"ARROW:schema")
    return before + b"polars:types" + after if key else content
