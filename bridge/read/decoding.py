"""Bytes to text, however an editor saved them."""

import codecs
import re
import unicodedata

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\u00ad\x1a]")
# An editor shows a new line after each of these, so a `//` comment must end there too.
_LINE_END = re.compile("\r\n?|[\x85\u2028\u2029]")


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("ebridge-cp1252", _as_windows_1252)


def decode(data: bytes) -> str:
    """Composed Unicode with `\\n` line ends, from UTF-8, -16, -32 or Windows-1252."""
    wide = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:256]
    if wide is None and head.count(0) * 4 > len(head):
        wide = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    text = data.decode(wide, "replace") if wide else data.decode("utf-8", "ebridge-cp1252")
    return unicodedata.normalize("NFC", _LINE_END.sub("\n", _INVISIBLE.sub("", text)))
