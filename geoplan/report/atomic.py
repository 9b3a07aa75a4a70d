"""Files that appear whole or not at all."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock

from geoplan.errors import OutputError

StrPath = str | os.PathLike[str]

_PREFIX = ".geoplan-"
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
    work = target / f"{_PREFIX}{secrets.token_hex(6)}"
    try:
        target.mkdir(parents=True, exist_ok=True)
        recover(target)
        work.mkdir()
        try:
            with ExitStack() as held:
                # Some network drives have no locks; there, `recover` gets none either.
                with suppress(OSError, NotImplementedError):
                    held.enter_context(_lock(work))
                (work / "new").mkdir()
                yield work / "new"
                _swap(work, target, remove)
        finally:
            _discard(work)
    except OSError as error:
        raise output_error(shown_as or target, error) from error


def recover(folder: Path) -> None:
    """Finish or undo what a killed process left half done in this folder."""
    for work in folder.glob(f"{_PREFIX}*"):
        with suppress(OSError, NotImplementedError):
            # A writer that has not made `new` yet may be about to take its lock.
            begun = (work / "new").is_dir() or time.time() - work.stat().st_mtime > 60
            if work.is_symlink() or not work.is_dir() or not begun:
                continue
            with _lock(work):
                kept = "new" if (work / "replaced").exists() else "old"
                for path in list((work / kept).glob("*")):
                    if not (folder / path.name).exists():
                        path.replace(folder / path.name)
            _discard(work)


def _lock(work: Path) -> BaseFileLock:
    """Held while its process lives. Taking a held one raises an `OSError`."""
    return FileLock(work / "lock", timeout=0)


def _discard(work: Path) -> None:
    # Earlier files that could not be put back must not be lost.
    if not any((work / "old").glob("*")):
        shutil.rmtree(work, ignore_errors=True)


def _swap(work: Path, target: Path, remove: Iterable[str]) -> None:
    """All earlier files leave before any new one comes, so that no kill can mix the two."""
    new, old = work / "new", work / "old"
    written = sorted(path.name for path in new.iterdir())
    stale = [name for name in remove if name not in written and (target / name).is_file()]
    earlier = [name for name in (*stale, *written) if (target / name).exists()]
    for name in written:
        _flush(new / name)
    old.mkdir()
    name = ""
    try:
        for name in earlier:
            _check_replaceable(target / name)
            with suppress(OSError):  # Some network drives have no modes.
                shutil.copymode(target / name, new / name)
        if len(written) == 1 and not stale:
            # A lone file is replaced in one step, so it is never missing, even after a crash.
            name = written.pop()
            (new / name).replace(target / name)
            return
        for name in earlier:
            (target / name).replace(old / name)
        old.rename(work / "replaced")
        for name in written:
            (new / name).replace(target / name)
    except BaseException as error:
        _put_back(work, target, written)
        if isinstance(error, OSError):
            raise output_error(target / name, error) from error
        raise


def _put_back(work: Path, target: Path, written: list[str]) -> None:
    try:
        try:
            for name in written:
                if not (work / "new" / name).exists():
                    (target / name).replace(work / "new" / name)
        finally:
            if (work / "replaced").exists():
                (work / "replaced").rename(work / "old")
        for path in list((work / "old").iterdir()):
            path.replace(target / path.name)
    except OSError as error:
        raise OutputError(
            f"{target} could not be written, and the earlier files could not be put back. "
            f"They are in {work / 'old'}."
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
