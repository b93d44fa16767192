import io
from importlib.metadata import files

import pytest
from fontTools.ttLib import TTFont
from matplotlib import font_manager

from fjsp import InputWarning
from fjsp.plots import fonts


@pytest.fixture
def computer(monkeypatch, tmp_path, fonts_extra):
    """A computer with Matplotlib's own fonts, and those named here. Each has the characters of `车床ギ`."""

    def install(*names):
        for name in names:
            font = TTFont(io.BytesIO(next(fonts.subsets("车床ギ"))))
            font.flavor = None
            for record in font["name"].names:
                record.string = name
            if "CFF " in font:
                font["CFF "].cff.topDictIndex[0].FamilyName = name
            font.save(path := tmp_path / f"{name}.otf")
            font_manager.fontManager.addfont(path)
        return lambda text: fonts.families.__wrapped__(frozenset(text))[1:]

    usual = [entry for entry in font_manager.fontManager.ttflist if entry.name == "DejaVu Sans"]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", usual)
    return install


def test_the_bundled_face_has_simplified_chinese_forms(computer):
    assert computer()("车床") == ("Noto Sans SC",)


def test_the_readers_own_font_goes_first_if_it_fits_the_language(computer):
    assert computer("Own JP")("车床") == ("Noto Sans SC",)
    families = computer("Own SC")
    assert (families("车床"), families("床ギ")) == (("Own SC",), ("Own JP",))


def test_without_the_extra_any_own_font_serves_and_else_the_warning_names_it(computer, monkeypatch):
    families = computer("Own JP")
    monkeypatch.setattr(fonts, "find_spec", lambda name: None)
    assert (families("车床"), list(fonts.subsets("车床"))) == (("Own JP",), [])
    with pytest.warns(InputWarning, match=r"no font has 齿.*\.\[fonts\]"):
        families("齿")


def test_hangul_comes_from_the_korean_face_and_han_beside_it_from_the_chinese(computer):
    assert (computer()("기어"), computer()("기어 齿轮 ギア")) == (("Noto Sans KR",), ("Noto Sans SC", "Noto Sans KR"))


@pytest.mark.parametrize("package", fonts._BUNDLED)
def test_a_package_of_fonts_ships_their_licence_and_installs_nothing_else(package, fonts_extra):
    [licence] = [file for file in files(package) if file.name == "LICENSE"]
    assert "SIL Open Font License" in licence.read_text("utf-8")
    assert {file.parts[0] for file in files(package)} == {package, licence.parts[0]}
