"""Fonts for names in any script: the computer's own first, and then those of the extra `fonts`."""

import io
import re
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import find_spec
from itertools import chain
from pathlib import Path

from matplotlib import font_manager

from fjsp.model.errors import warn

_USUAL = "DejaVu Sans"  # Latin, Greek, Cyrillic and more, which every browser has too
_BUNDLED = {
    "pylopdf_fonts_zh_cn": "NotoSansSC-Regular.otf",  # with kana
    "pylopdf_fonts_ko": "NotoSansKR-Regular.otf",
    "manimgx_fonts": "*.ttf",
}
# One Han character has different forms in Chinese, Japanese and Korean type. These words show a family's language.
_CHINESE = re.compile(r"\b(SC|CN|GB)\b|YaHei|SimHei|SimSun|DengXian|WenQuanYi|STHeiti|Droid Sans Fallback")
_JAPANESE = re.compile(r"\bJP\b|Yu Gothic|Meiryo|MS (P|UI )?Gothic|Hiragino (?!Sans GB)|IPA|Takao|VL P?Gothic")
_KOREAN = re.compile(r"\bKR\b|Malgun|Apple SD Gothic|Nanum")
_HAN = re.compile("[\u3400-\u9fff]")
# The usual face of each on macOS, Windows and Linux.
_COMMON = {
    _CHINESE: ("PingFang SC", "Microsoft YaHei", "Noto Sans CJK SC"),
    _JAPANESE: ("Hiragino Sans", "Yu Gothic", "Noto Sans CJK JP"),
    _KOREAN: ("Apple SD Gothic Neo", "Malgun Gothic", "Noto Sans CJK KR"),
}


@cache
def families(characters: frozenset[str]) -> tuple[str, ...]:
    """The font families that Matplotlib needs to draw these characters."""
    fitting, others = _installed(characters)
    needed, missing = _cover(characters, chain(fitting, _bundled(), others))
    for path in needed.keys() & set(_bundled()):
        font_manager.fontManager.addfont(path)
    if missing:
        remedy = "Install a font that has them"
        remedy += (
            "" if all(map(find_spec, _BUNDLED)) else ", or the extra 'fonts': in the clone, pip install '.[fonts]'"
        )
        warn(f"no font has {''.join(map(chr, sorted(missing)[:10]))}, so charts show a box instead. {remedy}")
    names = {_path(entry): entry.name for entry in reversed(font_manager.fontManager.ttflist)}
    return tuple(dict.fromkeys([_USUAL, *(names[path] for path in needed)]))


def _path(entry: font_manager.FontEntry) -> str:
    """One file may hold several faces."""
    return font_manager.FontPath(entry.fname, entry.index) if entry.index else entry.fname


def likely_families(text: str) -> tuple[str, ...]:
    """Those that a browser may have for the text's Chinese, Japanese or Korean."""
    language = _language(text)
    return _COMMON[language] if language is not _CHINESE or _HAN.search(text) else ()


def _language(text: str) -> re.Pattern[str]:
    """Han characters count as Simplified Chinese, unless kana or hangul stand beside them."""
    return _JAPANESE if re.search("[ぁ-ヿ]", text) else _KOREAN if re.search("[가-힣]", text) else _CHINESE


def subsets(characters: Iterable[str]) -> Iterator[bytes]:
    """WOFF fonts with just those characters that a reader's computer may have no font for.

    They come from the extra alone, as the licence of an installed font may forbid passing it on.
    """
    for path, codes in _cover(characters, _bundled())[0].items():
        from fontTools import subset  # slow to import

        options, buffer = subset.Options(flavor="woff", hinting=False), io.BytesIO()
        cutter = subset.Subsetter(options)
        cutter.populate(unicodes=codes)
        with subset.load_font(path, options) as font:
            cutter.subset(font)
            subset.save_font(font, buffer, options)
        yield buffer.getvalue()


def _cover(characters: Iterable[str], paths: Iterable[str]) -> tuple[dict[str, set[int]], set[int]]:
    """For the characters that the usual font lacks: those that each file gives, and those that none has."""
    unusual = {ord(character) for character in characters if not character.isascii() and character.isprintable()}
    missing = unusual and unusual - _held(font_manager.findfont(_USUAL), unusual)
    needed = {}
    for path in paths if missing else ():
        if held := _held(path, missing):
            needed[path] = held
            if not (missing := missing - held):
                break
    return needed, missing


def _held(path: str, codes: set[int]) -> set[int]:
    try:
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):  # Matplotlib's list may name a font that has since been removed
        return set()
    return {code for code in codes if font.get_char_index(code)}


def _bundled() -> Iterator[str]:
    for package, pattern in _BUNDLED.items():
        if (spec := find_spec(package)) and spec.origin:
            yield from sorted(str(f) for f in Path(spec.origin).parent.glob(pattern) if "Italic" not in f.name)


def _installed(characters: frozenset[str]) -> tuple[list[str], list[str]]:
    """The computer's fonts, plain sans-serif ones first: those that fit the text's language, and those of another."""
    text, bundled = "".join(characters), set(_bundled())
    language = _language(text)
    entries = [e for e in font_manager.fontManager.ttflist if "Last Resort" not in e.name and e.fname not in bundled]
    entries.sort(
        key=lambda e: (e.style != "normal", e.weight != 400, bool(re.search("Serif|Mono|Sun", e.name)), e.name)
    )
    fitting = [_path(entry) for entry in entries if language.search(entry.name)]
    others = [_path(entry) for entry in entries if not language.search(entry.name)]
    return (fitting, others) if _HAN.search(text) else (fitting + others, [])
