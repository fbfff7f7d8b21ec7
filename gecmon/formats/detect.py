"""Choose the parser by content, for downloads and imported files alike."""

from collections.abc import Sequence

from gecmon.errors import FormatError
from gecmon.formats import gfz, kyoto, omni, penticton, swpc, tables
from gecmon.formats.compression import decompress
from gecmon.formats.ionex import Ionex, parse_ionex
from gecmon.formats.ionex.header import is_ionex
from gecmon.formats.text import decode, is_html
from gecmon.samples import GecTable, Samples, WindMinutes

Parsed = Samples | WindMinutes | GecTable | Ionex


class UnknownFormatError(FormatError):
    """The content is in none of the formats, as opposed to a damaged one of them."""


class WebPageError(FormatError):
    """A page for people, as servers send in place of data."""


def parse(data: bytes) -> Sequence[Parsed]:
    data = decompress(data)
    head = decode(data[:8192])
    start = head.lstrip()[:1]
    if not start:
        raise FormatError("it is empty")
    if is_html(data):
        raise WebPageError("it is a web page, not data")
    if is_ionex(head[:1024].encode("ascii", "replace")):
        return [parse_ionex(data, rms=False)]
    if kyoto.is_wdc(head):
        return kyoto.parse_wdc(data)
    if start == "[":
        return swpc.parse_swpc(data)
    if start == "{":
        return gfz.parse_gfz_json(data)
    if omni.is_omni(head):
        return omni.parse_omni(data)
    if gfz.is_gfz_text(head):
        return gfz.parse_gfz_text(data)
    if kyoto.is_hapi(head):
        return kyoto.parse_hapi(data)
    if penticton.is_fluxtable(head):
        return penticton.parse_fluxtable(data)
    if tables.is_gec_table(head):
        return tables.parse_gec_table(data)
    raise UnknownFormatError(
        "not a known format: IONEX, OMNI2, Kyoto, GFZ, SWPC, Penticton or a table headed time,gec_gecu"
    )
