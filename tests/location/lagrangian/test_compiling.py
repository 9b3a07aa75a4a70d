"""Each test starts a fresh Python, because kernels stay loaded for the life of a process."""

import json
import os
import shutil
import subprocess
import sys
import uuid

from tests.location.lagrangian.cases import awkward_case, hard_case
from tests.shared_data import ROOT


def run_python(code, folder=ROOT, **environment):
    environment = {**os.environ, **environment}
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", code],
        cwd=folder,
        env={name: str(value) for name, value in environment.items() if value},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def small_answers():
    cases = [*(awkward_case(seed, 25, 15) for seed in range(25)), hard_case(1, 16, 4)]
    return [repr(case.solve()) for case in cases]


def test_small_problems_need_no_compiler_and_get_the_compiled_answers(tmp_path):
    code = """
import json, sys
from geoplan.location import lagrangian as fast
from tests.location.lagrangian.test_compiling import small_answers
print(json.dumps([small_answers(), fast.is_compiled(), "numba" in sys.modules]))
"""
    assert run_python(code, NUMBA_CACHE_DIR=tmp_path) == [small_answers(), False, False]


def test_a_hard_small_problem_moves_to_the_cached_kernels_midway():
    code = """
import json
from geoplan.location import lagrangian as fast
from geoplan.location.lagrangian.kernels import KERNELS
from tests.location.lagrangian.cases import hard_case
cached, answer = fast.is_compiled(), repr(hard_case(1, 40, 5).solve())
print(json.dumps([cached, answer, all(k.compiled.stats.cache_hits for k in KERNELS.members)]))
"""
    assert run_python(code) == [True, repr(hard_case(1, 40, 5).solve()), True]


def test_kernels_are_cached_for_the_user_when_the_install_folder_cannot_hold_them(tmp_path):
    shutil.copytree(
        ROOT / "geoplan", tmp_path / "geoplan", ignore=shutil.ignore_patterns("__pycache__")
    )
    # A file in the folder's place stops even the superuser.
    (tmp_path / "geoplan/location/lagrangian/kernels/__pycache__").touch()
    code = """
import json
from geoplan.location import lagrangian as fast
from geoplan.location.lagrangian.kernels import KERNELS
from geoplan.location.lagrangian.kernels import sorted_lists as lists
KERNELS.members[:] = [lists.lower_to_nearest]
cached = fast.is_compiled()
fast.warm_up()
print(json.dumps([cached, len(KERNELS.members[0].compiled.stats.cache_hits)]))
"""
    home = {"HOME": tmp_path, "XDG_CACHE_HOME": tmp_path / "cache", "NUMBA_CACHE_DIR": None}
    # On Windows numba's folder cannot be moved, so this copy must differ from an earlier run's.
    home["WIN_PD_OVERRIDE_LOCAL_APPDATA"] = None
    with (tmp_path / "geoplan/location/lagrangian/kernels/sorted_lists.py").open("a") as source:
        source.write(f"# {uuid.uuid4()}\n")
    assert [run_python(code, tmp_path, **home) for _ in range(2)] == [[False, 0], [True, 1]]
