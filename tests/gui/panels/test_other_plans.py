"""What the window says and draws is true of the plan on show."""

from dataclasses import replace

from geoplan.cli import main
from geoplan.location import time_sharing
from geoplan.solver.proof import Proof
from geoplan.study import run_scenario
from tests.gui import driver as do
from tests.gui.studies import small_study


def click_plan(window, index):
    chart = window.workspace.results.charts[0]
    window.workspace.results.area.ensureWidgetVisible(chart)
    do.settle(window)
    do.click(chart, chart.position_of_plan(index).toPoint())
    do.settle(window)


def test_a_point_of_the_curve_speaks_only_of_its_own_number_of_sites(window):
    do.begin(window, small_study(open=None, curve=["1..3"]))
    click_plan(window, 0)
    assert do.chosen(window) == ["East"] and not do.says(window, "3 sites")


def test_a_point_of_a_sweep_shows_no_warning_of_another(window):
    study = small_study(vary=["open=1..2"])
    result = run_scenario(study, "Base")
    plans = (result.plans[0], replace(result.plans[1], warnings=("Only of the second.",)))
    result = replace(result, plans=plans, warnings=("Of all.", "Only of the second."))
    window.session.open(study.with_result("Base", result))
    click_plan(window, 0)
    results = window.workspace.results
    assert results.warnings.button.text() == "▸ 1 warning to read" and not do.says(
        window, "Of all."
    )
    assert results.summary.y() < results.warnings.y()
    results.warnings.button.click()
    assert do.says(window, "Of all.") and not do.says(window, "Only of the second.")


def test_an_unproven_point_is_marked_in_the_window_the_terminal_and_the_report(
    window, monkeypatch, tmp_path, capsys
):
    def cut_short(*arguments, solve=time_sharing.curve_over_p, **more):
        plans = solve(*arguments, **more)
        cost = plans[1].objective
        return {**plans, 1: replace(plans[1], proof=Proof("feasible", cost, 0.9 * cost))}

    monkeypatch.setattr(time_sharing, "curve_over_p", cut_short)
    study, named = small_study(curve=["1..3"]), "(gap at most 10%)"
    window.session.open(study.with_result("Base", run_scenario(study, "Base")))
    window.workspace.results.warnings.button.click()
    assert do.says(window, "Proven optimal") and do.says(window, f'"1 open" {named}')
    rings = window.workspace.results.charts[0].chart().series[-1]
    assert (rings.name, rings.x) == ("Not proven optimal", (1,))
    click_plan(window, 0)
    assert do.says(window, "Feasible, not proven")

    study.tables["customers"].to_file(file := tmp_path / "customers.geojson")
    assert main(["locate", str(file), "--open=2", "--curve=1..3", f"-o{tmp_path / 'out'}"]) == 0
    assert named in capsys.readouterr().err
    assert named in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_the_map_shows_the_first_or_the_selected_plan_of_a_ranked_front(window):
    def on_the_map():
        do.settle(window)
        assert view.isVisible()
        return next(list(shapes.ids) for shapes in view.shown if shapes.layer.name == "sites")

    view = do.begin(window, small_study(open=1, pareto=True))
    sites = window.session.shown.table("front").set_index("id")["sites"]
    do.keys(window, "Ctrl+R")
    do.settle(window)
    first, *_, last = (row["id"] for row in window.session.shown.data["ranking"])
    assert on_the_map() == [sites[first]]
    window.workspace.ranking.panel.selected.emit([last])
    assert on_the_map() == [sites[last]] != [sites[first]]
