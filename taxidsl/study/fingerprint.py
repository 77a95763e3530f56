"""A key that changes whenever anything that a plan is made from does."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass


def fingerprint(*parts: object) -> str:
    """The same in every process and on every machine. Comments, spacing and file names do not count."""
    return hashlib.sha256(json.dumps(_plain(parts)).encode()).hexdigest()[:16]


def _plain(value: object) -> object:
    if is_dataclass(value):
        compared = (field.name for field in fields(value) if field.compare)
        return [type(value).__name__, {name: _plain(getattr(value, name)) for name in compared}]
    if isinstance(value, Mapping):
        return sorted(([key, _plain(item)] for key, item in value.items()), key=lambda pair: str(pair[0]))
    if isinstance(value, frozenset | set):
        return sorted(value)
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return float(value) if type(value) is int and abs(value) < 2**53 else value
