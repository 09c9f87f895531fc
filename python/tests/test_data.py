import numpy
import pandas
import pulp
import pytest
import scipy.sparse

import bilevel

SHOP = """
param budget = 10
param bonus[p in {"tea", "rye, dark"}] = 0
table goods[good] from "nowhere.csv"
leader
  var buy[g in goods] in [0, goods.most[g]]
  maximize sum((1 + bonus[g]) * buy[g] for g in goods)
  sum(buy[g] for g in goods) <= budget
"""
GOODS = {"good": ["tea", "rye, dark"], "most": [1.234, 2.5e-07]}
FRAME = pandas.DataFrame(GOODS)


@pytest.mark.parametrize("table", [
    GOODS, FRAME, FRAME.set_index("good"), FRAME.set_index("good", drop=False), FRAME.set_index("good")["most"],
    FRAME.to_dict("records"),
])
def test_a_table_comes_in_every_form(table):
    result = bilevel.parse(SHOP, tables={"goods": table}).solve()
    assert result.frames()["buy"].to_dict("list") == {"good": GOODS["good"], "value": GOODS["most"]}


@pytest.mark.parametrize("bonus", [{"rye, dark": 2}, pandas.Series([2], ["rye, dark"])])
def test_params_are_replaced(bonus):
    model = bilevel.parse(SHOP, params={"budget": numpy.int64(1), "bonus": bonus}, tables={"goods": FRAME.assign(most=5)})
    assert model.solve().objective == 3


def test_a_frame_is_not_taken_for_a_spreadsheet():
    table = pandas.DataFrame({"good": ["# 2", "5%", "Total"], "most": 1.234, "note": ["1,2", numpy.ones(2), None]})
    model = bilevel.parse(SHOP.replace("(1 + bonus[g])", "1"), tables={"goods": table})
    assert model.solve()["buy"] == dict.fromkeys(table.good, 1.234)


@pytest.mark.parametrize("step", ["1D", "60min"])
def test_timestamps_are_the_same_keys_in_params_and_tables(step):
    times = pandas.date_range("2026-01-01", periods=2, freq=step, name="time")
    text = """
        table times[time] from "none.csv"
        param most[t in times]
        leader
          var x[t in times] <= most[t]
          maximize sum(x[t] for t in times)
    """
    model = bilevel.parse(text, params={"most": pandas.Series([7, 8], times)}, tables={"times": pandas.DataFrame(index=times)})
    assert list(model.solve().array("x")) == [7, 8]


def test_a_frame_gives_the_same_model_as_its_file(examples, tmp_path):
    hours = examples / "data" / "hydro-hours.csv"
    for name, table in {"file.blp": hours, "frame.blp": pandas.read_csv(hours)}.items():
        bilevel.read(examples / "hydro.blp", tables={"hours": table}).write(tmp_path / name)
    assert (tmp_path / "file.blp").read_text() == (tmp_path / "frame.blp").read_text()


def test_mps_and_aux_are_written_and_read(examples, tmp_path):
    with pytest.warns(bilevel.ModelWarning, match="The AUX file states"):
        bilevel.read(examples / "bard1.blp").write(tmp_path / "bärd.mps")
    assert bilevel.read(tmp_path / "bärd.mps").solve().objective == pytest.approx(-26)
    with pytest.raises(bilevel.ModelError, match="other.aux"):
        bilevel.read(tmp_path / "bärd.mps", aux=tmp_path / "other.aux")


@pytest.mark.parametrize("data, file, line, message", [
    ({"tables": {"goods": FRAME.assign(most=[1, None])}}, "<table goods>", 3, "most"),
    ({"tables": {"goods": FRAME, "gods": FRAME}}, "<text>", None, "no table 'gods'"),
    ({}, "<text>", 4, "nowhere.csv"),
])
def test_an_error_has_its_place(data, file, line, message):
    with pytest.raises(bilevel.ModelError, match=message) as caught:
        bilevel.parse(SHOP, **data)
    assert (caught.value.file, caught.value.line) == (file, line)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("form", [numpy.asarray, numpy.ndarray.tolist, scipy.sparse.csc_matrix, scipy.sparse.coo_array])
def test_matrices_give_the_model_that_their_rows_do(seed, form):
    random = numpy.random.default_rng(seed)
    (A, B, G), (C, H), (D, J) = (
        [random.integers(-3, 4, size) for size in sizes] for sizes in ([2, 3, 3], [(1, 2), (4, 2)], [(1, 3), (4, 3)]))
    E, N = random.integers(3, 9, 1), random.integers(0, 9, 4)
    model = bilevel.Model()
    follower = model.follower()
    x = list(model.leader.vars("x", 2, lb=0, ub=[2, 3], integer=True).values())
    y = list(follower.vars("y", 3, lb=-1, ub=4).values())
    for level, left, right, sides in ((model.leader, C, D, E), (follower, H, J, N)):
        level.add(row <= side for row, side in zip(left @ x + right @ y, sides))
    model.leader.minimize(A @ x + B @ y)
    follower.minimize(G @ y)

    stated = bilevel.from_matrices(
        A, B, form(C), form(D), E, G=G, H=form(H), J=form(J), N=N, x_ub=[2, 3], y_lb=-1, y_ub=4, x_integer=True)
    assert stated.solve().objective == pytest.approx(model.solve().objective)


def test_a_wrong_shape_is_named():
    with pytest.raises(ValueError, match=r"J has the shape \(1, 2\), but needs \(2, 1\).*follower"):
        bilevel.from_matrices([1], [1], G=[1], J=[[1, 2]], N=[1, 2])


def test_pulp_problems_are_leader_and_followers():
    x = pulp.LpVariable("x", 0, 3, "Integer")
    y = pulp.LpVariable.dicts("y", [1, 2], 0)
    leader = pulp.LpProblem("leader", pulp.LpMaximize)
    leader += 10 + 3 * x - y[1] - y[2]
    leader += y[1] <= 3.5
    followers = [pulp.LpProblem(sense=pulp.LpMaximize), pulp.LpProblem(), pulp.LpProblem()]
    followers[0] += y[1]
    followers[0] += y[1] <= x + 1
    followers[1] += y[2] == 0.5 * x
    result = bilevel.from_pulp(leader, followers, y).solve()
    assert (result.objective, result[leader.objective], result[x], result[y]) == (12, 12, 2, {1: 3, 2: 1})
    with pytest.raises(bilevel.ModelError, match="'y_2' is among"):
        bilevel.from_pulp(leader, followers[0], y)
