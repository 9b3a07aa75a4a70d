"""Whatever a program could see of release 0.1.0 (commit 3680a3e) is still there.

Additions pass. When a test here fails, mend the code: neither this folder nor its record changes.
"""

import json
import shutil
from pathlib import Path

import pytest

from tests.compatibility.command_facts import copy_inputs, observe, run
from tests.compatibility.command_lines import PLAIN, SWEEPS
from tests.compatibility.python_calls import returned_objects, run_analysis
from tests.compatibility.python_facts import analysis_facts, name_facts

RECORD = json.loads((Path(__file__).parent / "release-0.1.0.json").read_bytes())

# A wrong default may give way to the right one.
CORRECTED = {"default working_days = 0.0": "default working_days = 250.0"}


def breaks(recorded, now):
    """The recorded facts that are gone, and whatever has newly become required."""
    gone = {fact for fact in set(recorded) - now if CORRECTED.get(fact) not in now}
    return [
        *(f"gone: {fact}" for fact in sorted(gone) if "needs " not in fact),
        *(f"new: {fact}" for fact in sorted(now - set(recorded)) if "needs " in fact),
    ]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    copy_inputs(folder)
    return folder


@pytest.fixture
def among_inputs(inputs, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(inputs, tmp_path / "work"))


def test_names_keep_their_arguments_defaults_and_members():
    found = {name: breaks(facts, name_facts(name)) for name, facts in RECORD["names"].items()}
    assert {name: broken for name, broken in found.items() if broken} == {}


def test_returned_objects_keep_their_attributes():
    objects = returned_objects()
    recorded = [(call, name) for call, names in RECORD["returned"].items() for name in names]
    assert [(call, name) for call, name in recorded if not hasattr(objects[call], name)] == []


@pytest.mark.parametrize("name", PLAIN)
def test_an_analysis_keeps_its_tables_options_and_defaults(name):
    assert breaks(RECORD["analyses"][name], analysis_facts(name)) == []


@pytest.mark.parametrize("line", RECORD["commands"], ids=lambda line: line[:90])
def test_a_command_keeps_its_flags_exit_code_keys_files_and_columns(line, among_inputs):
    recorded = RECORD["commands"][line]
    facts, objective = observe(line)
    assert sorted(set(recorded["facts"]) - facts) == []
    if recorded["objective"] is not None:
        assert objective == pytest.approx(recorded["objective"], rel=2e-4, abs=1e-9)


@pytest.mark.parametrize("name", PLAIN)
def test_a_command_answers_as_run_does_with_the_released_defaults(name, among_inputs):
    printed = json.loads(run(f"{PLAIN[name]} --json")[1])
    returned = run_analysis(name, RECORD["defaults"][name]).to_dict()
    for key in printed.keys() - {"warnings", "notes"}:
        if f"json.{key}" in RECORD["commands"][f"{PLAIN[name]} --json -o out"]["facts"]:
            assert printed[key] == json.loads(json.dumps(returned[key])), key


@pytest.mark.parametrize("command", ["", "design", "demo", "gui", "run", "matrix", *PLAIN])
@pytest.mark.parametrize("flag", ["-h", "--help"])
def test_help_is_no_error(command, flag):
    code, printed = run(f"{command} {flag}")
    assert code == 0
    assert printed


def test_the_version_is_printed():
    code, printed = run("--version")
    assert (code, printed.split()[0]) == (0, "geoplan")


def test_sweeps_take_a_cluster(among_inputs):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
    ) as cluster:
        for line in SWEEPS:
            assert run(f"{line} --workers 1 --scheduler {cluster.scheduler_address}")[0] == 0, line
