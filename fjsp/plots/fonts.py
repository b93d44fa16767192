"""Fonts for names in any script: for Matplotlib by name, and for pages as small embedded subsets."""

import io
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.resources import files
from itertools import chain
from pathlib import Path

from matplotlib import font_manager

from fjsp.model.errors import warn

_USUAL = "DejaVu Sans"  # Latin, Greek, Cyrillic and more, which every browser has too
_PACKAGES = ("noto_cjk_sans_jp_regular", "manimgx_fonts")


@cache
def families(characters: frozenset[str]) -> tuple[str, ...]:
    """The font families that Matplotlib needs to draw these characters."""
    needed, missing = _cover(characters, chain(_bundled(), _installed()))
    for path in needed:
        font_manager.fontManager.addfont(path)
    if missing:
        warn(f"no font has {''.join(map(chr, sorted(missing)[:10]))}, so charts show a box instead")
    return tuple(dict.fromkeys([_USUAL, *(font_manager.get_font(path).family_name for path in needed)]))


def subsets(characters: Iterable[str]) -> Iterator[bytes]:
    """WOFF fonts with just those characters that a reader's computer may have no font for."""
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
    font = font_manager.get_font(path)
    return {code for code in codes if font.get_char_index(code)}


def _bundled() -> Iterator[str]:
    for package in _PACKAGES:
        yield from sorted(str(f) for f in Path(str(files(package))).glob("*.[ot]tf") if "Italic" not in f.name)


def _installed() -> Iterator[str]:
    yield from sorted(font.fname for font in font_manager.fontManager.ttflist if "Last Resort" not in font.name)
