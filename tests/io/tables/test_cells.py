import pytest

from fjsp import InputError, InputWarning, read_shop
from tests.io.samples import WIDE
from tests.support import workbook


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("齿轮", "gbk"), ("A轴", "gbk"), ("Größe", "cp1252"), ("Fräse", "cp1252"), ("Pièce é", "cp1252")]
    + [
        ("Вал Шестерня", "cp1251"),
        ("Токарный", "cp1251"),
        ("フライス盤", "cp932"),
        ("旋盤", "cp932"),
        ("선반 밀링", "cp949"),
    ],
)
def test_a_legacy_code_page_is_recognised_and_reported(write, name, encoding):
    with pytest.warns(InputWarning, match="pass --encoding"):
        assert name in read_shop(write("shop.csv", WIDE.replace("J2", name).encode(encoding))).jobs


@pytest.mark.parametrize(
    "encoding", ["gbk", "cp1251", "koi8_r", "cp932", "euc_jp", "cp949", "big5", "cp1253", "cp1252"]
)
@pytest.mark.filterwarnings("ignore::fjsp.InputWarning")
def test_no_code_page_is_taken_for_another(write, encoding):
    words = {
        "gbk": "齿轮 车床 铣床 磨床 钻床 镗床 轴 加工中心 热处理 法兰盘",
        "cp1251": "Вал Токарный Фрезерный Сверло Пила ЧПУ корпус Печь Станок",
        "cp932": "旋盤 フライス盤 歯車 ボール盤 研削 プレス 溶接",
        "cp949": "선반 밀링 기어 드릴 연삭기 프레스 용접 절단기",
        "big5": "車床 銑床 齒輪 鑽床",
        "cp1253": "Τόρνος Φρέζα Άξονας",
        "cp1252": "Fräse Gehäuse Perçage Tôle Müller Niño",
    }
    words |= {"koi8_r": words["cp1251"], "euc_jp": "フライス盤 ボール盤 プレス"}
    rare = encoding in ("koi8_r", "big5", "cp1253")  # one short word of these can be an ordinary one of a common page
    for name in [words[encoding], *words[encoding].split() * (not rare)]:
        try:
            assert name in read_shop(write("shop.csv", WIDE.replace("J2", name).encode(encoding))).jobs
        except InputError as error:
            assert f"--encoding {encoding.replace('gbk', 'gb18030')} gives '{name[:24]}" in str(error)


def test_another_code_page_can_be_named(write):
    assert "Вал" in read_shop(write("shop.csv", WIDE.replace("J2", "Вал").encode("cp1251")), encoding="cp1251").jobs


def test_a_merged_time_holds_for_each_machine_under_it(tmp_path):
    path = workbook(tmp_path / "a.xlsx", {"s": [["job", "operation", "A", "B"], [7, 1, 5]]}, {"s": ["C2:D2"]})
    assert read_shop(path).jobs == {"7": ({"A": 5, "B": 5},)}


def test_a_formula_without_a_result_is_not_taken_for_a_blank(tmp_path):
    path = workbook(tmp_path / "a.xlsx", {"s": [["job", "operation", "A", "B"], ["J", 1, 5, "=C2*2"]]})
    with pytest.raises(InputError, match=r"a.xlsx, sheet 's', row 2, column D \(B\).*no saved result"):
        read_shop(path)


def test_two_sheets_that_could_be_the_shop_must_be_told_apart(tmp_path):
    header = ["job", "operation", "A"]
    path = workbook(tmp_path / "a.xlsx", {"May": [header, ["J", 1, 5]], "June": [header, ["J", 1, 6]]})
    with pytest.raises(InputError, match="a.xlsx#May"):
        read_shop(path)
    assert read_shop(f"{path}#june").jobs["J"] == ({"A": 6},)


def test_fine_times_are_rounded_with_one_warning(write):
    with pytest.warns(InputWarning, match=r"row 2, column C.*rounded to 0.3333, and 1 more") as caught:
        shop = read_shop(write("s.csv", "job,operation,A,B\nJ,1,0.333333,0.666667\n"))
    assert (len(caught), shop.jobs["J"][0]) == (1, {"A": 0.3333, "B": 0.6667})


@pytest.mark.parametrize(
    ("cells", "times"),
    [("1,250;2", [1.25, 2]), ("1.250;2,5", [1250, 2.5]), ("1.250;2.5", [1.25, 2.5]), ("1.250,5;900", [1250.5, 900])],
)
def test_the_rest_of_the_table_decides_between_a_decimal_and_a_thousand(write, cells, times):
    assert list(read_shop(write("s.csv", f"job;operation;A;B\nJ;1;{cells}\n")).jobs["J"][0].values()) == times
