"""NOAA SWPC's JSON products, told apart by their columns.

Each comes as a list of objects, or as a header row followed by rows.
"""

from typing import Any

import numpy as np

from gecmon.errors import FormatError
from gecmon.formats import json_cells
from gecmon.formats.text import quote
from gecmon.samples import BZ, DST, F107, KP, SPEED, B, Quantity, Samples, Tier, WindMinutes

Record = dict[str, Any]


def parse_swpc(data: bytes) -> list[Samples | WindMinutes]:
    records = _records(json_cells.load_json(data))
    keys = records[0].keys()
    if "propagated_time_tag" in keys:
        return [_propagated(records)]
    if {"bt", "bz_gsm"} <= keys:
        return [_minutes("swpc-rtsw", _active(records), {B: "bt", BZ: "bz_gsm"})]
    if "proton_speed" in keys or {"speed", "density"} <= keys:
        key = "proton_speed" if "proton_speed" in keys else "speed"
        return [_minutes("swpc-rtsw", _active(records), {SPEED: key})]
    if "dst" in keys:
        return [_index(DST, records, "dst")]
    if "Kp" in keys:
        return [_index(KP, records, "Kp")]
    if {"kp", "observed"} <= keys:
        return [_index(KP, [record for record in records if record.get("observed") == "observed"], "kp")]
    if "flux" in keys:
        noon = [record for record in records if record.get("reporting_schedule", "Noon") == "Noon"]
        return [_index(F107, noon, "flux")]
    raise FormatError(f"unknown SWPC shape, with the columns {quote(', '.join(keys))}")


def _records(document: Any) -> list[Record]:
    if not isinstance(document, list):
        raise FormatError("unknown SWPC shape: not a list")
    if document and isinstance(document[0], list):
        header, *rows = document
        if not all(isinstance(row, list) and len(row) == len(header) for row in rows):
            raise FormatError("unknown SWPC shape: a row does not match the header")
        document = [dict(zip(map(str, header), row, strict=True)) for row in rows]
    if not document:
        raise FormatError("the SWPC reply has no rows")
    if not all(isinstance(record, dict) for record in document):
        raise FormatError("unknown SWPC shape: neither objects nor rows")
    return list(document)


def _column(records: list[Record], key: str) -> list[Any]:
    try:
        return [record[key] for record in records]
    except KeyError:
        raise FormatError(f"unknown SWPC shape: a row has no {key}") from None


def _index(quantity: Quantity, records: list[Record], key: str) -> Samples:
    times = json_cells.times(_column(records, "time_tag"), "time_tag")
    return Samples.of(quantity, "swpc", times, json_cells.numbers(_column(records, key), key), Tier.REALTIME)


def _active(records: list[Record]) -> list[Record]:
    """Several spacecraft are interleaved, and SWPC marks the one in use."""
    if not {"active", "source"} & records[0].keys():
        return records
    marks = _column(records, "active")
    return [record for record, mark in zip(records, marks, strict=True) if str(mark).lower() in ("true", "1")]


def _minutes(source: str, records: list[Record], keys: dict[Quantity, str]) -> WindMinutes:
    columns = {
        quantity.name: quantity.screen(json_cells.numbers(_column(records, key), key)) for quantity, key in keys.items()
    }
    return WindMinutes(source, json_cells.times(_column(records, "time_tag"), "time_tag"), columns)


def _propagated(records: list[Record]) -> WindMinutes:
    key = "propagated_time_tag"
    arrived = [record for record, tag in zip(records, _column(records, key), strict=True) if tag is not None]
    minutes = _minutes("swpc", arrived, {B: "bt", BZ: "bz", SPEED: "speed"})
    minutes.columns["arrival"] = json_cells.times(_column(arrived, key), key).astype(np.float64)
    return minutes
