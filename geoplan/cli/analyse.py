"""Runs any declared analysis from files."""

from __future__ import annotations

from geoplan.analyses import get_analysis
from geoplan.api.running import refuse_input_as_output
from geoplan.cli.arguments import AnalysisParser
from geoplan.cli.console import Console
from geoplan.cli.delivery import deliver


def run(name: str, arguments: list[str], console: Console) -> int:
    job = AnalysisParser(get_analysis(name)).call(arguments)
    refuse_input_as_output(job.given["output"], job.files, "-o")
    with console.job() as monitor:
        result = job.run(job.read_tables(monitor), monitor)
    return deliver(result, job.given["output"], console, job.files)
