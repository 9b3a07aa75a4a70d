"""Kills a process while it saves. Run as `python -m tests.study.killing FILE TIMES`."""

import os
import random
import signal
import sys
import time
from pathlib import Path

from geoplan.study import open_study, save_study
from tests.study.samples import sample_study


def kill_saves(path, times):
    """For each kill, "old" or "new". Anything else that is found in the file raises."""
    sizes = {"old": 50, "new": 80}
    old, new = (sample_study(title, size) for title, size in sizes.items())
    save_study(old, path)
    start = time.perf_counter()
    save_study(old, path)
    span, before = 2 * (time.perf_counter() - start), path.read_bytes()
    chance = random.Random(0)
    for _ in range(times):
        path.write_bytes(before)
        if (child := os.fork()) == 0:
            try:
                while True:
                    save_study(new, path)
            finally:
                os._exit(1)
        time.sleep(chance.uniform(0, span))
        os.kill(child, signal.SIGKILL)
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL
        found = open_study(path)
        assert len(found.tables["customers"]) == sizes[found.title]
        assert list(found.results) == ["Two"] and not found.outdated
        yield found.title


if __name__ == "__main__":
    print(*kill_saves(Path(sys.argv[1]), int(sys.argv[2])))
