"""Changes and proofs in words, the same in the terminal, the report and the window."""

from __future__ import annotations

from geoplan.results.result import Figure
from geoplan.solver.proof import Proof
from geoplan.wording import format_gap, format_value

BEYOND_SCOPE = "More candidate sites may give a better plan."


def format_change(figure: Figure) -> str:
    """Such as "−12.3% against 410 km today"; empty with no baseline."""
    if figure.baseline is None:
        return ""
    today = format_value(figure.baseline, figure.unit)
    if figure.change is None:
        return f"{today} today"
    if abs(figure.change) < 1e-9:
        return "the same as today"
    if figure.better is None and not figure.unit and figure.baseline % 1 == 0:
        return f"against {today} today"
    change = f"{figure.change:+.1%}"
    if figure.unit == "%":
        change = f"{100 * figure.change * abs(figure.baseline):+.1f} points"
    return f"{change} against {today} today".replace("-", "−")


def among_candidates(count: int) -> str:
    """The scope of a proof whose sites were suggested, and so are a sample of all places."""
    return f"among these {count:,} candidate sites"


def describe_proof(proof: Proof, scope: str = "") -> str:
    among = f" {scope}" if scope else ""
    if proof.status == "infeasible":
        return f"No plan{among} meets these limits"
    if proof.status == "no-solution":
        return "No plan was found in time"
    if proof.gap is None:
        return "Feasible, not proven optimal: no bound is known"
    if proof.status == "optimal":
        within = f" within {format_gap(proof.gap)}" if proof.gap else ""
        return f"Proven optimal{within}{among}"
    return f"Feasible, not proven optimal: the gap is at most {format_gap(proof.gap)}{among}"
