import json
import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from html.parser import HTMLParser

import pytest

import bilevel


def test_options_reach_the_solver(offer, tmp_path):
    assert "only approached" in offer.solve(pessimistic=True).explanation
    assert json.loads(offer.solve(certificate=tmp_path / "proof").to_json())["exactObjective"] == "3600"
    assert offer.solve(time_limit=0).status == "limit"
    assert offer.solve(time_limit=float("inf"), start={offer.variable("offer"): 5}).status == "optimal"


def test_highs_is_found(offer):
    result = offer.solve(method="big-m", big_m=1e4)
    assert (result.status, result.objective) == ("unproven", pytest.approx(3600))


@pytest.mark.parametrize("options, message", [
    ({"gap": 2}, "gap cannot be 2. It must be from 0 to below 1.$"),
    ({"time_limit": -1}, "must not be negative"),
    ({"relax": "some"}, "one of none, follower, all"),
    ({"threads": 1.5}, "wrong kind of value"),
    ({"method": "big-m"}, "Give it with the option big_m"),
    ({"start": {"ofer": 1}}, "ofer"),
])
def test_a_bad_option_is_named(offer, options, message):
    with pytest.raises(ValueError, match=message):
        offer.solve(**options)


def test_a_result_without_a_point_says_why():
    result = bilevel.parse("leader\n var x >= 1\n minimize x\n x <= 0").solve()
    assert (result.status, result.objective, result.has_point, result.values) == ("infeasible", None, False, {})
    with pytest.raises(ValueError, match="no point in common"):
        result["x"]


def test_an_integer_follower_has_no_duals():
    model = bilevel.parse("leader\n minimize y\nfollower\n var y integer\n maximize y\n most: y <= 2.5")
    with pytest.raises(bilevel.ModelError, match="'most' has no dual"):
        model.solve()[model.row("most").dual]


def test_a_result_outlives_changes_of_its_model(offer):
    result = offer.solve()
    late = offer.leader.var("late")
    assert result["offer"] == 40 and "3600" in str(result) and "3600" in result._repr_html_()
    with pytest.raises(ValueError, match="added after"):
        result[late]
    with pytest.raises(ValueError, match="has been changed"):
        result.report()


def test_a_warning_is_pythons(offer):
    offer.leader.add(offer.variable("offer") <= 50)
    with pytest.warns(bilevel.ModelWarning, match="start could not be completed") as caught:
        offer.solve(start={"offer": 70})
    assert caught[0].filename == __file__


def test_progress_can_stop_a_solve(hard):
    result = hard.solve(on_progress=lambda progress: progress.objective is not None)
    assert result.status == "limit" and result.bound < result.objective


def test_an_error_in_the_callback_ends_the_solve_and_is_raised(hard):
    with pytest.raises(ZeroDivisionError):
        hard.solve(on_progress=lambda progress: 1 / 0)


def test_ctrl_c_returns_the_best_point(hard):
    interrupts = [signal.SIGINT]

    def interrupt_once(progress):
        if progress.objective is not None and interrupts:
            os.kill(os.getpid(), interrupts.pop())

    with pytest.warns(RuntimeWarning, match="interrupted"):
        result = hard.solve(on_progress=interrupt_once)
    assert result.status == "limit" and len(result.array("x")) == 260


def test_other_threads_run_during_a_solve_but_cannot_change_its_model(hard, offer):
    has_begun, may_end = threading.Event(), threading.Event()
    with ThreadPoolExecutor() as pool:
        solving = pool.submit(hard.solve, threads=1, on_progress=lambda _: has_begun.set() or may_end.is_set())
        has_begun.wait()
        try:
            assert [result.objective for result in pool.map(lambda _: offer.solve(), range(8))] == [3600] * 8
            with pytest.raises(ValueError, match="while it is being solved"):
                hard.leader.var("late")
        finally:
            may_end.set()
        assert solving.result().status == "limit"


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_is_told_and_does_not_hang(offer):
    with multiprocessing.get_context("fork").Pool(1) as pool, pytest.raises(RuntimeError, match="'spawn'"):
        pool.apply(bilevel.version)


def test_the_inline_report_keeps_names_as_text():
    model = bilevel.Model()
    model.leader.maximize(model.leader.var('"></iframe><script>alert(1)</script>', ub=1))
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(model.solve()._repr_html_())
    [(tag, attributes)] = tags
    assert tag == "iframe" and "&lt;script&gt;alert(1)" in attributes["srcdoc"] and "<script>" not in attributes["srcdoc"]
