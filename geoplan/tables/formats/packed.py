"""Opens a zip file, unless it would unpack to too much."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from geoplan.limits import check_limit
from geoplan.tables.formats.base import damaged

_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError)


@contextmanager
def opened_zip(path: Path, kind: str) -> Iterator[zipfile.ZipFile]:
    """`zipfile` reads no more of a member than its stated size, so the sizes can be trusted."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            check_limit("unpacked_size", sum(member.file_size for member in members))
            if any(member.flag_bits & 1 for member in members):
                raise damaged(kind, "it has a password")
            # The other methods unpack a whole block at once, whatever size is stated.
            if any(
                m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members
            ):
                raise damaged(kind, "it is packed by an unusual method")
            yield archive
    except (*_FAULTS, UnicodeDecodeError) as error:
        raise damaged(kind, error) from None
