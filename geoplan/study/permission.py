"""What a scenario would do beyond reading local files. Someone else may have written it."""

from __future__ import annotations

from geoplan.analyses.options import is_download
from geoplan.errors import InputError
from geoplan.study.paths import file_options, is_remote
from geoplan.study.study import Scenario

# Any other file option counts as one that writes, so that a new one is safe by default.
READ_ONLY_FILES = ("roads",)


class PermissionNeeded(InputError):
    """The scenario goes online or writes a file, and the user has not agreed to that."""

    def __init__(self, problem: str, remedy: str = "", actions: tuple[str, ...] = ()) -> None:
        super().__init__(problem, remedy)
        self.actions = actions


def outside_actions(scenario: Scenario) -> tuple[str, ...]:
    """Each completes the sentence "This scenario would ..."."""
    actions = []
    for name, value in file_options(scenario).items():
        if name not in READ_ONLY_FILES:
            actions.append(f'write the file "{value}"')
        elif is_download(value):
            actions.append("download roads from OpenStreetMap, which reveals the study's area")
        elif is_remote(value):
            actions.append(f'read "{value}" over the network')
    if scenario.options.get("scheduler"):
        actions.append(f'send the tables to the cluster at "{scenario.options["scheduler"]}"')
    return tuple(actions)


def refuse_outside_actions(scenario: Scenario) -> None:
    if actions := outside_actions(scenario):
        raise PermissionNeeded(
            f'The scenario "{scenario.name}" would {" and ".join(actions)}.',
            "If you trust the study, allow it with --trust (in run_scenario, trusted=True).",
            actions,
        )
