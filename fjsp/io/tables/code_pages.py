"""Which legacy code page a file has. Most bytes are valid in many, so each must also give ordinary words.

charset-normalizer needs more text than the names of a shop give. So it chooses only among pages that pass that test.
"""

import re
import string
from collections.abc import Callable
from contextlib import suppress

from fjsp.io.tables.words import HEADERS, meaning

NAMES = {
    "gb18030": "GBK",
    "cp1252": "Windows-1252",
    "cp1251": "Windows-1251",
    "cp932": "Shift JIS",
    "cp949": "EUC-KR",
    "koi8_r": "KOI8-R",
    "cp1253": "Windows-1253",
    "euc_jp": "EUC-JP",
    "big5": "Big5",
}
_LEAD = 0.04  # by which charset-normalizer's best must be less chaotic than the next


def _level(text: str, encoding: str, first: int, last: int) -> float:
    """The share of characters whose first byte shows them to be common ones."""
    leads = [character.encode(encoding, "replace")[0] for character in set(text) if not character.isascii()]
    return sum(first <= lead <= last for lead in leads) / len(leads)


def _western(text: str) -> bool:
    """Accents stand alone or inside Latin words, and signs stand outside words."""
    runs = re.findall(r"([A-Za-z]?)([^\W\x00-\x7f]{2,})([A-Za-z]?)", text)
    inside = all(len(run) < 4 and ((left and right) or (left + right).islower()) for left, run, right in runs)
    signs = r"[^\W\d_][^\w\s\x00-\x7f’–—°®™·»”€£…]|[^\w\s\x00-\x7f’–—°·«„“€£][^\W\d_]|[^\x00-\x7f]{4}"
    return inside and not re.search(signs, text)


def _alphabet(capitals: str, small: str, vowels: str) -> Callable[[str], bool]:
    def ordinary(text: str) -> bool:
        words = set(re.findall(r"[^\W\d_]*[^\W\x00-\x7f][^\W\d_]*", text))
        good = [
            w
            for w in words
            if re.fullmatch(f"[{capitals}]?[{small}]+|[{capitals}]+", w)
            and (w.isupper() or len(w) < 3 or re.search(f"[{vowels}]", w.lower()))
        ]
        signs = re.search(r"[^\w\s\x00-\x7f№–—«»“”’°·…]", text)
        return bool(words) and len(good) >= 0.9 * len(words) and not signs

    return ordinary


def _hangul(text: str) -> tuple[int, float]:
    """The distinct syllables, if there is nothing else, and the share with a plain final consonant and vowel."""
    codes = [ord(character) - 0xAC00 for character in set(text) if not character.isascii() and character not in "·…"]
    if not codes or not all(0 <= code < 11172 for code in codes) or _level(text, "cp949", 0xA1, 0xC8) < 1:
        return 0, 0.0
    plain = (code % 28 in (0, 1, 4, 8, 16, 17, 19, 21) and code // 28 % 21 not in (3, 10, 15) for code in codes)
    return len(codes), sum(plain) / len(codes)


def _korean(text: str, surely: bool = False) -> bool:
    """Of Chinese characters, three in five read as a syllable, and one in four as a plain one. Most real ones are."""
    count, plain = _hangul(text)
    return count >= 12 or (count >= 4 and plain >= 0.85) if surely else count >= 5 or plain >= 0.75


_CYRILLIC = _alphabet("А-ЯЁІЇЄЈ", "а-яёіїєј", "аеёиоуыэюяіїєъ")
_ORDINARY: dict[str, Callable[[str], bool]] = {
    "gb18030": lambda text: _chinese(text) >= 0.75,
    "cp1252": _western,
    "cp1251": _CYRILLIC,
    "cp932": lambda text: (
        _level(text, "cp932", 0x81, 0x98) >= 0.8 and not re.search("[A-Za-z][一-龥]|[一-龥][a-z]", text)
    ),
    "cp949": _korean,
    "koi8_r": _CYRILLIC,
    "cp1253": _alphabet("Ά-Ω", "ά-ώ", "αεηιουωάέήίόύώ"),
    "euc_jp": lambda text: bool(re.search("[ぁ-ヿ]", text)) and _level(text, "euc_jp", 0xA1, 0xCF) >= 0.8,
    "big5": lambda text: _level(text, "big5", 0xA1, 0xC6) >= 0.9,
}


def _chinese(text: str) -> float:
    """The share of common simplified characters, or 0 with kana or with many outside GB 2312."""
    simplified = len(text.encode("gb2312", "ignore")) >= 0.9 * len(text.encode("gb18030"))
    return _level(text, "gb18030", 0xA1, 0xD7) if simplified and not re.search("[ぁ-ヿ]", text) else 0.0


def readings(data: bytes) -> dict[str, str]:
    """The file's words that are not ASCII, in each code page that the whole file is valid in."""
    found = {}
    for encoding in NAMES:
        with suppress(UnicodeError):
            words = re.findall(r"[^\x00-/:-@\[-`{-\x7f]+", data.decode(encoding)[:200_000])
            found[encoding] = " ".join(dict.fromkeys(word for word in words if not word.isascii()))
    return {encoding: words for encoding, words in found.items() if words}


def likely(found: dict[str, str]) -> list[str]:
    """One code page where it is clear. Else all that may be right, which may be none."""
    titled = [
        encoding
        for encoding, words in found.items()
        if any(meaning(w, HEADERS) for w in words.split()[:200] if not w[0].isascii())
    ]
    pages = titled[:1] or [encoding for encoding, words in found.items() if _ORDINARY[encoding](words)]
    if not pages and "gb18030" in found and _chinese(found["gb18030"]) > 0.3:
        return ["gb18030"]  # the words of a workshop have their share of rarer characters
    if "cp949" in pages and _korean(found["cp949"], surely=True):
        return ["cp949"]
    if "cp1252" in found and set(found["cp1252"]) <= set("–—×\xa0 ") | set(string.ascii_letters + string.digits):
        return ["cp1252"]  # signs for "cannot run" alone
    # The rarer pages are taken only on charset-normalizer's word, and do not stand in the way of the common ones.
    common = [encoding for encoding in pages if encoding not in ("koi8_r", "cp1253", "big5")]
    if len(pages) > 1 and (clear := _clearly_best(found, pages)) and (len(common) != 1 or common == ["cp1251"]):
        return [clear]
    return common or (pages if len(pages) != 1 or _clearly_best(found, list(found)) == pages[0] else [])


def _clearly_best(found: dict[str, str], pages: list[str]) -> str | None:
    from charset_normalizer import from_bytes  # slow to import

    matches = [from_bytes(found[page].encode(page), cp_isolation=[page], threshold=1).best() for page in pages]
    chaos = sorted((match.chaos if match else 1.0, page) for match, page in zip(matches, pages, strict=True))
    return chaos[0][1] if len(chaos) == 1 or chaos[1][0] - chaos[0][0] >= _LEAD else None
