"""`python -m tests.benchmarks [TOPIC ...]` prints each topic's figures as a Markdown table."""

import argparse
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

TOPICS = sorted(p.stem.removeprefix("bench_") for p in Path(__file__).parent.glob("bench_*.py"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(TOPICS))
    parser.add_argument(
        "--only",
        default="",
        metavar="PATTERN",
        help="in some topics, only the studies whose names match, such as 'rent|million'",
    )
    arguments = parser.parse_args()
    topics, is_wanted = arguments.topics or TOPICS, re.compile(arguments.only).search
    if unknown := set(topics) - set(TOPICS):
        parser.error(f"no topic {', '.join(unknown)}; there are {', '.join(TOPICS)}")
    all_met = True
    for topic in topics:
        print(f"\n## {topic}\n\n| Measure | Result | Goal |\n| --- | --- | --- |", flush=True)
        try:
            run = import_module(f"tests.benchmarks.bench_{topic}").run
            for row in run(is_wanted) if inspect.signature(run).parameters else run():
                print(row, flush=True)
                all_met &= row.met
        except pytest.skip.Exception as reason:
            print(f"\nNot run to its end: {reason}")
            all_met = False
    return 0 if all_met else 1


if __name__ == "__main__":
    raise SystemExit(main())
