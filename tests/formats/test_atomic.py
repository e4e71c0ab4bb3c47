"""Files that another program holds open. Windows' refusal to move them is simulated."""

import errno
import os

import pytest

from bet_routing.formats.atomic import ensure_writable, write_files

NAMES = ("plan.json", "new.txt", "stops.csv", "report.html")
OLD = {name: "old" for name in NAMES if name != "new.txt"}


@pytest.fixture
def folder(tmp_path):
    write_files({tmp_path / name: text for name, text in OLD.items()})
    return tmp_path


def content(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def lock(monkeypatch, path):
    real_replace = os.replace

    def replace(source, target):
        if path in (source, target):
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        real_replace(source, target)

    monkeypatch.setattr(os, "replace", replace)


def test_all_are_replaced_and_nothing_else_is_left(folder):
    ensure_writable(folder, NAMES)
    assert content(folder) == OLD
    write_files({folder / name: "new" for name in NAMES})
    assert content(folder) == dict.fromkeys(NAMES, "new")


@pytest.mark.parametrize("name", OLD)
def test_an_open_file_is_named_and_none_changes(folder, monkeypatch, name):
    lock(monkeypatch, folder / name)
    with pytest.raises(OSError, match="close it") as early:
        ensure_writable(folder, NAMES)
    with pytest.raises(OSError, match="close it") as late:
        write_files({folder / each: "new" for each in NAMES})
    assert early.value.filename == late.value.filename == str(folder / name)
    assert content(folder) == OLD


@pytest.mark.parametrize("moves", range(1, 7))
def test_ctrl_c_after_any_move_leaves_all_old_or_all_new(folder, monkeypatch, moves):
    real_replace, done = os.replace, []

    def replace(source, target):
        done.append(real_replace(source, target))
        if len(done) == moves:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(KeyboardInterrupt):
        write_files({folder / name: "new" for name in NAMES})
    assert content(folder) == (dict.fromkeys(NAMES, "new") if moves == 6 else OLD)
