"""Write files so that a failure leaves what was there before."""

import errno
import os
import secrets
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from bet_routing.model import InputError


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """Replace the files together: none changes until all are safely on disk. Text is UTF-8."""
    staged: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            _refuse_folder(path)
            staged[path] = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
            _write_through(staged[path], content, shown=path)
        for path, temporary in staged.items():
            os.replace(temporary, path)
    finally:
        for temporary in staged.values():
            temporary.unlink(missing_ok=True)


def ensure_writable(folder: Path, names: Iterable[str] = (), inputs: Iterable[Path] = ()) -> None:
    """Fail now, before any long work, if these files cannot be written or would replace an input.

    It leaves nothing behind, not even the folder.
    """
    paths = [folder / name for name in names]
    clashes = [
        f"{path} is an input and would be overwritten. Name another folder with --out."
        for source in inputs
        for path in paths
        if path.exists() and source.exists() and path.samefile(source)
    ]
    if clashes:
        raise InputError(dict.fromkeys(clashes))
    for path in paths:
        _refuse_folder(path)
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(folder)) from error


def _refuse_folder(path: Path) -> None:
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))


def _write_through(path: Path, content: str | bytes, shown: Path) -> None:
    try:
        with path.open("xb") as file:
            file.write(content.encode(errors="replace") if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(shown)) from error
