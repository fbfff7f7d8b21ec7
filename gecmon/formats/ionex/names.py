"""What a map file's name says about its product and tier."""

import re
from typing import NamedTuple

from gecmon.samples import Tier

_LONG = re.compile(r"([a-z]{3})\d[a-z]{3}(fin|rap|rts|prd|p\dd)_\d{11}_")
_SHORT = re.compile(r"([a-z0-9]{4})\d{3}\w\.\d\di")
_LONG_TIERS = {"fin": Tier.FINAL, "rap": Tier.PROVISIONAL, "rts": Tier.REALTIME}
_FINAL_CODES = {"igsg": "igs", "codg": "code", "jplg": "jpl", "esag": "esa", "upcg": "upc", "casg": "cas"}
_RAPID_CODES = {
    "igrg": "igs",
    "corg": "code",
    "jprg": "jpl",
    "jplq": "jpl",
    "jplr": "jpl",
    "esrg": "esa",
    "ehrg": "esa",
    "uprg": "upc",
    "uqrg": "upc",
    "carg": "cas",
}
_REALTIME_CODES = {"usrg": "upc-rt", "irtg": "igs-rt"}
_PREDICTED_CODES = {"c1pg", "c2pg", "copg", "e1pg", "e2pg", "u2pg", "i1pg", "i2pg"}


class Provenance(NamedTuple):
    product: str | None = None
    tier: Tier = Tier.PROVISIONAL  # so a file known to be final can still replace it
    predicted: bool = False


def provenance_of(file_name: str) -> Provenance:
    name = file_name.lower()
    if long := _LONG.match(name):
        if long[2] not in _LONG_TIERS:
            return Provenance(predicted=True)
        centre = "code" if long[1] == "cod" else long[1]
        return Provenance(f"{centre}-rt" if long[2] == "rts" else centre, _LONG_TIERS[long[2]])
    code = short[1] if (short := _SHORT.match(name)) else ""
    for codes, tier in (
        (_FINAL_CODES, Tier.FINAL),
        (_RAPID_CODES, Tier.PROVISIONAL),
        (_REALTIME_CODES, Tier.REALTIME),
    ):
        if code in codes:
            return Provenance(codes[code], tier)
    return Provenance(predicted=code in _PREDICTED_CODES)
