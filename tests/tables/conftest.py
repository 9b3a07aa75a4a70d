import pytest

from tests.tables.dialects import read


@pytest.fixture
def read_text(tmp_path):
    """Reads a text as a file, and gives the table and the monitor."""

    def reader(text, *spec, saved_as="utf-8", name="table.csv", **options):
        (tmp_path / name).write_bytes(text.encode(saved_as))
        return read(tmp_path / name, *spec, **options)

    return reader
