import errno
import os
import stat
from pathlib import Path

import pytest

from fjsp.io.staging import replacing, staged
from fjsp.model.errors import RunError


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


def write_all(folder, names="abc", **options):
    with staged(folder, **options) as stage:
        for name in names:
            (stage / name).write_text("new")


def test_a_full_disk_leaves_every_earlier_file_whole(tmp_path, monkeypatch):
    def fail_on_second(descriptor):
        if synced:
            raise OSError(28, "No space left on device")
        synced.append(descriptor)

    synced = []
    for name in "ab":
        (tmp_path / name).write_text("old")
    monkeypatch.setattr(os, "fsync", fail_on_second)
    with pytest.raises(OSError, match="No space"), staged(tmp_path) as stage:
        for name in "ab":
            (stage / name).write_text("new")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old", "b": "old"}


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("locked", "abc")
def test_a_file_that_cannot_be_replaced_leaves_all_as_they_were(tmp_path, lock, monkeypatch, locked, links):
    def no_links(*_, **__):
        raise OSError(errno.EPERM, "This file system has none")

    if not links:
        monkeypatch.setattr(os, "link", no_links)
    for name in "bc":  # a is new, so it must go again
        (tmp_path / name).write_text("old")
    lock(tmp_path / locked)
    with pytest.raises(PermissionError) as caught:
        write_all(tmp_path)
    assert caught.value.filename == str(tmp_path / locked)
    assert contents(tmp_path) == {"b": "old", "c": "old"}
    assert len(list(tmp_path.iterdir())) == 2


def test_a_folder_in_a_files_place_changes_nothing(tmp_path):
    (tmp_path / "a").write_text("old")
    (tmp_path / "b" / "inside").mkdir(parents=True)
    with pytest.raises(OSError) as caught:
        write_all(tmp_path)
    assert (caught.value.filename, contents(tmp_path)) == (str(tmp_path / "b"), {"a": "old"})


def test_ctrl_c_during_the_swap_undoes_it_and_the_named_files_go_last(tmp_path, monkeypatch):
    def interrupted(source, target):
        order.append(Path(target).name)
        if len(order) == 3:
            raise KeyboardInterrupt
        replace(source, target)

    order, replace = [], os.replace
    write_all(tmp_path)
    (tmp_path / "c").write_text("old")
    monkeypatch.setattr(os, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_all(tmp_path, last=("b", "a"))
    assert (order[:3], contents(tmp_path)["c"]) == (["c", "b", "a"], "old")


def test_what_cannot_be_put_back_is_kept_and_named(tmp_path, monkeypatch):
    def only_once(source, target):
        monkeypatch.setattr(os, "replace", lambda *_: (tmp_path / "gone").stat())
        replace(source, target)

    replace = os.replace
    (tmp_path / "a").write_text("old")
    monkeypatch.setattr(os, "replace", only_once)
    with pytest.raises(RunError, match="could not be put back. The earlier files are in .*earlier-"):
        write_all(tmp_path)
    assert [path.read_text() for path in tmp_path.glob("earlier-*/a")] == ["old"]


def test_an_error_while_writing_names_the_users_file(tmp_path):
    with pytest.raises(OSError) as caught, staged(tmp_path) as stage, replacing(stage / "plan.csv"):
        raise OSError(errno.ENOSPC, "No space left on device")
    assert caught.value.filename == str(tmp_path / "plan.csv")


def test_the_scratch_folder_and_new_files_have_the_usual_permissions(tmp_path):
    # On Windows a file inherits from the folder in which it is made, so that folder must not be private.
    (tmp_path / "usual").mkdir()
    (tmp_path / "usual" / "file").touch()
    with staged(tmp_path) as stage:
        (stage / "new").touch()
        assert stat.S_IMODE(stage.stat().st_mode) == stat.S_IMODE((tmp_path / "usual").stat().st_mode)
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "usual" / "file").stat().st_mode
