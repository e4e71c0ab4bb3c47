"""Tell the code page of text that is not Unicode.

General detectors need far more text than the few names in an order list, so this only asks which
of three code pages would make everyday writing of the bytes.
"""

import codecs
import re

WESTERN = "cp1252"
NAMES = {WESTERN: "Windows-1252", "cp932": "Shift-JIS", "gb18030": "GBK"}

_SUPERSETS = {"shift_jis": "cp932", "gbk": "gb18030", "gb2312": "gb18030", "iso8859-1": WESTERN}
# Accents in UTF-8, or a whole word outside ASCII as in the code page of another script.
_NOT_WESTERN = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}|[\xa1-\xff]{4}")
# The bytes of one wide character, and of one that is punctuation, kana or a common ideograph.
_EASTERN = {
    "cp932": (rb"[\x81-\x9f\xe0-\xfc].", rb"[\x81-\x98]."),
    "gb18030": (rb"[\x81-\xfe].", rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]"),
}
_LAST_KOREAN_LEAD = 0xC8
_SAMPLE_BYTES = 200_000


def codec_named(name: str) -> str | None:
    """Python's name for an encoding as Windows writes it; None if there is no such encoding."""
    try:
        b"text".decode(name, errors="ignore")
        codec = codecs.lookup(name).name
    except (LookupError, ValueError):
        return None
    return _SUPERSETS.get(codec, codec)


def likely_code_page(data: bytes) -> str | None:
    """One of `NAMES`, or None if the text is in some other code page."""
    eastern = [codec for codec in _EASTERN if _is_everyday(data, codec)]
    if eastern:
        return None if eastern[1:] else eastern[0]
    return None if _NOT_WESTERN.search(data) else WESTERN


def _is_everyday(data: bytes, codec: str) -> bool:
    """Whether most wide characters are common ones, and stand together as words do."""
    try:
        data.decode(codec)
    except UnicodeDecodeError:
        return False
    wide, common = _EASTERN[codec]
    runs = re.findall(b"(?:%s)+" % wide, data[:_SAMPLE_BYTES], re.DOTALL)
    letters = [run[at : at + 2] for run in runs for at in range(0, len(run), 2)]
    if codec == "gb18030" and letters[7:] and max(letters)[0] <= _LAST_KOREAN_LEAD:
        return False  # Korean decodes as Chinese too, but only from the first half of its table
    usual = sum(bool(re.fullmatch(common, letter, re.DOTALL)) for letter in letters)
    alone = sum(len(run) == 2 for run in runs)
    return bool(letters) and usual >= 0.75 * len(letters) and 2 * alone < len(letters)
