"""Writes docs/reference.md from the analyses' declarations."""

from geoplan.analyses import get_analysis
from geoplan.analyses.catalogue import CATALOGUE
from geoplan.analyses.machine_options import all_options
from geoplan.analyses.reading_options import READING_OPTIONS
from tests.shared_data import ROOT

PAGE = ROOT / "docs" / "reference.md"
HEAD = """# Reference

<!-- Made by `python -m tests.tools.make_reference`; change the declarations, not this page. -->

| Command | Does |
| --- | --- |
| `geoplan demo [NAME]` | Solves a bundled example. `--list` names them; `--copy DIR` or \
`--copy FILE.xlsx` copies one out as a template. |
| `geoplan gui [STUDY]` | Opens the [window](window.md). |
| `geoplan run STUDY` | Solves a saved study's scenarios again, or a copied example's. `--scenario \
NAME` picks one; `--save` keeps the results in the study; `--trust` lets it download roads. |
| `geoplan matrix ORIGINS DESTINATIONS -o FILE` | Writes distances, a row per origin, with the \
distance options of `locate`. `--reverse` measures from destination to origin, as `locate` does \
from site to customer. |

Every analysis takes `-o DIR` for its [files](outputs.md), and `--json` to print one JSON object
and nothing else. Messages and progress go to standard error. The exit code is 0 with a result, 2
for bad input, and 3 when no plan exists or none was found in time. In Python an option's name has
`_` for `-`.
"""


def _rows(*rows):
    return "\n".join("| " + " | ".join(c.replace("|", "\\|") for c in row) + " |" for row in rows)


def _options(options):
    def text(option):
        unnamed = [choice for choice in option.choices if choice not in option.help]
        choices = f" One of: {', '.join(f'`{c}`' for c in option.choices)}." if unnamed else ""
        return option.description + choices

    return _rows(("Option", "Meaning"), ("---",) * 2, *((f"`{o.flag}`", text(o)) for o in options))


def _table(wanted):
    columns = ", ".join(f"**{c.name}**" if c.required else c.name for c in wanted.spec.columns)
    return (
        f"`{wanted.name}`" + ("" if wanted.required else " (optional)"),
        wanted.spec.help,
        columns,
    )


def page():
    analyses = [get_analysis(name) for name in CATALOGUE]
    taken = {a.name: [o for o in all_options(a) if o not in READING_OPTIONS] for a in analyses}
    every = [option for options in taken.values() for option in options]
    shared = [option for option in dict.fromkeys(every) if every.count(option) > 2]
    parts = [HEAD.strip()]
    for analysis in analyses:
        parts += [f"## {analysis.name}", analysis.help]
        if analysis.inputs:
            head = ("Table", "Holds", "Columns (required in bold)"), ("---",) * 3
            parts.append(_rows(*head, *map(_table, analysis.inputs)))
        if own := [option for option in taken[analysis.name] if option not in shared]:
            parts.append(_options(own))
        if common := [f"`{option.flag}`" for option in taken[analysis.name] if option in shared]:
            parts.append(f"[Shared options](#shared-options): {', '.join(common)}.")
    parts += ["## Shared options", _options(shared), "## Reading files", _options(READING_OPTIONS)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
