from tests.tools.make_public_surface import recorded, surface


def test_what_programs_rely_on_is_still_there():
    now = surface()
    for name, positional, named in recorded():
        assert name in now
        assert now[name][0][: len(positional)] == positional, name
        assert set(named) <= {*now[name][0], *now[name][1]}, name


def test_nothing_becomes_public_unnoticed():
    unrecorded = surface().keys() - {name for name, _, _ in recorded()}
    assert not unrecorded, "if it is meant, run python -m tests.tools.make_public_surface"
