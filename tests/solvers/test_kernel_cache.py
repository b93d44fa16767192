import shutil

import pytest

from fjsp.solvers.compiled import leaf
from fjsp.solvers.kernel_cache import source_digest
from tests.support import ROOT


def doubled(number):
    return 2 * number


def compilations():
    """Of a fresh start, which has only the files to go by."""
    compiled = leaf(doubled)
    assert compiled(21) == 42
    return sum(compiled.stats.cache_misses.values())


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[: len(data) // 2], lambda data: data[:500] + bytes(200) + data[700:]],
    ids=["emptied", "cut short", "zeroed within"],
)
def test_a_damaged_file_is_compiled_anew_and_mended(tmp_path, monkeypatch, damage):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert [compilations(), compilations()] == [1, 0]
    [file] = (path for path in tmp_path.rglob("*") if path.is_file())
    file.write_bytes(damage(file.read_bytes()))
    assert [compilations(), compilations()] == [1, 0]


def test_with_no_writable_folder_each_start_compiles(write, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", f"{write('file', '')}/not-a-folder")
    assert [compilations(), compilations()] == [1, 1]


@pytest.mark.parametrize(
    ("file", "matters"),
    [("solvers/core/chance.py", True), ("model/arrays.py", True), ("model/shop.py", False)],
)
def test_the_digest_covers_constants_that_a_kernel_imports(tmp_path, file, matters):
    shutil.copytree(ROOT / "fjsp", tmp_path / "fjsp", ignore=shutil.ignore_patterns("__pycache__"))
    with (tmp_path / "fjsp" / file).open("a") as source:
        source.write("FAR = NONE = 7\n")
    kernels = [f"fjsp.solvers.{name}" for name in ("paper.decoder", "memetic.tabu.search")]
    assert [source_digest(name) != source_digest(name, tmp_path) for name in kernels] == [matters] * 2
