"""Files that appear whole or not at all."""

from __future__ import annotations

import errno
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from geoplan.errors import OutputError

StrPath = str | os.PathLike[str]

_FULL = "the disk is full. Free some space, or choose another folder."
_LOCKED = (
    "it is read-only or open in another program. Close it or make it writable, "
    "or choose another name."
)
_FILE_IN_THE_WAY = "a file stands where a folder is needed. Choose another folder."
_REASONS = {
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EFBIG: "the file is larger than this disk allows. Choose another folder.",
    errno.EACCES: _LOCKED,
    errno.EPERM: _LOCKED,
    errno.EBUSY: _LOCKED,
    errno.EROFS: "the disk is read-only. Choose another folder.",
    errno.EISDIR: "a folder has that name. Choose another name.",
    errno.ENOTDIR: _FILE_IN_THE_WAY,
    errno.EEXIST: _FILE_IN_THE_WAY,
}


def output_error(path: StrPath, error: BaseException) -> OutputError:
    reason = _REASONS.get(getattr(error, "errno", None) or 0, f"{str(error).rstrip('.')}.")
    return OutputError(f"{path} could not be written: {reason} Earlier output is as it was.")


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """Yield a temporary path of the same name; what is written there then replaces `path`."""
    target = Path(os.path.realpath(path))  # Write through a link, as any other program would.
    with staging(target.parent, shown_as=path) as folder:
        yield folder / target.name


@contextmanager
def staging(
    folder: StrPath, *, remove: Iterable[str] = (), shown_as: StrPath | None = None
) -> Iterator[Path]:
    """Yield an empty folder whose files then move into `folder`, all of them or none.

    The files named in `remove` go in the same step, unless they have been written anew.
    """
    target = Path(folder)
    try:
        target.mkdir(parents=True, exist_ok=True)
        work = Path(tempfile.mkdtemp(prefix=".geoplan-", dir=target))
    except OSError as error:
        raise output_error(shown_as or target, error) from error
    new, old = work / "new", work / "old"
    try:
        new.mkdir()
        old.mkdir()
        yield new
        _swap(new, old, target, remove)
    except OSError as error:
        raise output_error(shown_as or target, error) from error
    finally:
        shutil.rmtree(new, ignore_errors=True)
        # These stay only if earlier files could not be put back, which must not lose them.
        with suppress(OSError):
            old.rmdir()
        with suppress(OSError):
            work.rmdir()


def _swap(new: Path, old: Path, target: Path, remove: Iterable[str]) -> None:
    written = sorted(path.name for path in new.iterdir())
    stale = [name for name in remove if name not in written and (target / name).is_file()]
    names = [*stale, *written]
    for name in written:
        _flush(new / name)
    name = ""
    try:
        for name in names:
            _check_replaceable(target / name)
        for name in names:
            if name in written and (target / name).exists():
                with suppress(OSError):  # Some network drives have no modes.
                    shutil.copymode(target / name, new / name)
            # A lone file is replaced in one step, so it is never missing, even after a crash.
            if len(names) > 1 and (target / name).exists():
                (target / name).replace(old / name)
            if name in written:
                (new / name).replace(target / name)
    except BaseException as error:
        _put_back(new, old, target, written)
        if isinstance(error, OSError):
            raise output_error(target / name, error) from error
        raise
    shutil.rmtree(old, ignore_errors=True)


def _put_back(new: Path, old: Path, target: Path, written: list[str]) -> None:
    try:
        for name in written:
            if len(written) > 1 and not (new / name).exists() and not (old / name).exists():
                (target / name).unlink()
        for path in list(old.iterdir()):
            path.replace(target / path.name)
    except OSError as error:
        raise OutputError(
            f"{target} could not be written, and the earlier files could not be put back. "
            f"They are in {old}."
        ) from error


def _flush(path: Path) -> None:
    """A full disk may only show when the data really goes to it."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def _check_replaceable(path: Path) -> None:
    """Renaming would succeed over a read-only file, against its owner's wish."""
    if path.is_dir():
        raise OSError(errno.EISDIR, "a folder")
    if path.exists() and not path.is_file():
        raise OSError("it is not an ordinary file")
    if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise OSError(errno.EACCES, "read-only")
