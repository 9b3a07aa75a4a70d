import os
import socket
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from geoplan.analyses import get_analysis
from geoplan.errors import GeoplanError, InputError
from geoplan.location.interactive import score_picked
from geoplan.monitor import Monitor
from geoplan.parallel import open_executor, run_jobs

PLACES = pd.DataFrame(np.random.default_rng(0).random((14, 3)) * 100, columns=["x", "y", "demand"])
SWEEP = {"distance": "plane", "vary": "open=1..4,model=p-median,p-center"}
ROBUST = {"distance": "plane", "open": 3, "robustness": 12, "spread": 1}


def locate(options, monitor=None, executor=None):
    return get_analysis("locate").run({"customers": PLACES}, options, monitor, executor=executor)


def test_a_sweep_equals_its_single_runs():
    scenarios = locate(SWEEP).to_dict()["scenarios"]
    assert len(scenarios) == 8
    for scenario in scenarios:
        alone = locate({"distance": "plane", **scenario["settings"]}).to_dict()
        assert (scenario["objective"], scenario["sites"]) == (alone["objective"], alone["sites"])


def test_a_scenario_with_no_plan_is_reported_beside_the_others():
    result = locate({"distance": "plane", "open": 1, "vary": "max_distance=1,500"})
    assert result.table("scenarios")["status"].tolist() == ["infeasible", "optimal"]
    assert any(warning.startswith("max_distance = 1:") for warning in result.warnings)


def test_a_stopped_sweep_keeps_what_is_solved():
    monitor = Monitor(lambda step: (step.done or 0) > 0.3 and monitor.stop(), quiet=True)
    result = locate(SWEEP, monitor)
    assert 3 <= len(result.plans) < 8
    assert any("Stopped after" in warning for warning in result.warnings)


def test_robustness_is_seeded_and_consistent():
    study = locate(ROBUST).data["robustness"]
    assert (
        study
        == locate(ROBUST).data["robustness"]
        != locate({**ROBUST, "seed": 1}).data["robustness"]
    )
    assert sum(site["chosen_share"] for site in study["sites"]) == pytest.approx(3)
    assert all(0 <= p["mean_regret_share"] <= p["worst_regret_share"] for p in study["plans"])
    assert study["plans"][0]["mean_regret_share"] > 0


def test_with_no_spread_the_plan_has_no_regret():
    (plan,) = locate({**ROBUST, "robustness": 2, "spread": 0}).data["robustness"]["plans"]
    assert (plan["best_share"], plan["worst_regret_share"]) == (1, 0)


def test_scoring_picked_sites_equals_the_optimum_for_its_own_sites():
    best = locate({"distance": "plane", "open": 2})
    picked = [site["id"] for site in best.data["sites"]]
    scored = score_picked({"customers": PLACES, "sites": PLACES}, {"distance": "plane"}, picked)
    assert (scored.proof.status, scored.proof.objective) == ("feasible", best.proof.objective)


def test_local_processes_give_the_same_results_and_pass_errors_on():
    with open_executor(workers=1) as executor:
        assert locate(SWEEP, None, executor).to_dict() == locate(SWEEP).to_dict()
        assert locate(ROBUST, None, executor).to_dict() == locate(ROBUST).to_dict()
        with pytest.raises(InputError, match="99 sites cannot open"):
            locate({"distance": "plane", "vary": "open=1,99"}, None, executor)
        with pytest.raises(GeoplanError, match="worker process ended"):
            run_jobs(lambda job, monitor: os._exit(1), [0], executor, Monitor(), "Dying")


def test_a_dask_cluster_gives_the_same_results_though_a_worker_is_killed():
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    loopback["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    options = {**SWEEP, "vary": "open=1..12"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster:
        victims = [cluster.workers[0].pid]

        def kill_one(step):
            if victims and 0 < (step.done or 0) < 1:
                os.kill(victims.pop(), 9)

        with open_executor(scheduler=cluster.scheduler_address) as executor:
            result = locate(options, Monitor(kill_one, quiet=True), executor)
    assert not victims
    assert result.to_dict() == locate(options).to_dict()


def test_a_scheduler_that_is_not_there_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("geoplan.parallel._SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match="No Dask scheduler"), open_executor(None, address):
            pass


@pytest.mark.skipif(sys.platform != "win32", reason="elsewhere the process group is ended")
def test_workers_end_with_a_parent_that_is_killed():
    code = """
import os, time
from geoplan.parallel import open_executor
with open_executor(workers=1) as pool:
    print(pool.submit(os.getpid).result(), flush=True)
    pool.submit(time.sleep, 600).result()
"""
    psutil = pytest.importorskip("psutil")
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    assert psutil.wait_procs([worker], timeout=30) == ([worker], [])
