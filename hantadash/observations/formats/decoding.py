"""From bytes to text, where the file does not say how it is encoded."""

import codecs
import re
from collections import Counter

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# `surrogateescape` keeps each byte that is not UTF-8 as one of these characters.
_STRAY = re.compile("[\udc80-\udcff]")
_AS_WESTERN = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(0x80, 0x100)}
_WORD = re.compile("([\\w\udc80-\udcff]+)")
# Western accents come singly, or in pairs within a word of plain letters.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{3}|(?<![A-Za-z])[\x80-\xff]{2}(?![A-Za-z])")
# The codec to read with, its standard core, the first bytes of its everyday letters, and the least
# share and number of the letters in a file that must be among them.
# Hangul is first, since its bytes are all everyday Chinese too.
_EAST_ASIAN = (
    ("cp949", "euc_kr", range(0xB0, 0xC9), 1.0, 8),
    ("gb18030", "gb2312", range(0xB0, 0xD8), 0.75, 1),
    ("cp950", "big5", range(0xA4, 0xC7), 0.75, 2),
)


def _is_mostly_utf8(text: str) -> bool:
    """Each word counts once, since a legacy word may be valid by chance and stand on every row."""
    words = "".join(set(re.findall(r"[^\x00-\x7f]+", text)))
    stray = len(_STRAY.findall(words))
    return len(words) - stray >= stray


def _mend(text: str) -> str:
    """Stray bytes are read as Western Windows, unless one spoils a name that other rows spell."""
    parts = _WORD.split(text)
    seen = Counter(parts)
    for index, word in enumerate(parts):
        if seen[word] == 1 and len(_STRAY.findall(word)) == 1:
            without = _STRAY.sub("", word)
            is_name = len(without) > 2 and without[0].isalpha()
            if is_name and seen[without] > seen[word.translate(_AS_WESTERN)]:
                parts[index] = without
    return "".join(parts).translate(_AS_WESTERN)


def _east_asian(content: bytes) -> str | None:
    """A table has too few words for a statistical guess, but nearly all are everyday ones."""
    for codec, core, everyday, least_share, fewest in _EAST_ASIAN:
        try:
            text = content.decode(codec)
        except UnicodeDecodeError:
            continue
        letters = [c for c in set(text) if c.isalpha() and not c.isascii()]
        usual = sum(letter.encode(core, "replace")[0] in everyday for letter in letters)
        if usual >= max(fewest, least_share * len(letters)):
            return text
    return None


def _wide(content: bytes) -> str | None:
    """UTF-16 or UTF-32, told by a mark or by the zeros."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    head = content[:4000]
    if head.count(0) > len(head) / 4:
        return content.decode(
            "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be",
            errors="replace",
        )
    return None


def decode_western(content: bytes) -> str:
    """Unicode, or else Western Windows. For formulas, whose signs could pass for another script."""
    return _wide(content) or content.decode("utf-8-sig", "surrogateescape").translate(_AS_WESTERN)


def decode(content: bytes) -> str:
    from charset_normalizer import from_bytes

    if (wide := _wide(content)) is not None:
        return wide
    text = content.decode("utf-8-sig", errors="surrogateescape")
    if not _STRAY.search(text):
        return text
    if (
        content.startswith(codecs.BOM_UTF8)
        or not _OTHER_SCRIPT.search(content)
        or _is_mostly_utf8(text)
    ):
        return _mend(text)
    return _east_asian(content) or str(from_bytes(content).best() or "") or _mend(text)
