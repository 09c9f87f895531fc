import copy
import math
import random

import numpy
import pandas
import pytest

import bilevel


def test_a_model_is_the_same_as_its_file(offer, tmp_path):
    model = bilevel.Model()
    bid, market = model.leader.var("offer", 0, 80), model.follower("market")
    sold, coal, gas = market.var("sold", lb=0), market.var("coal", 0, 60), market.var("gas", 0, 60)
    demand = market.add(sold + coal + gas == 100, name="demand")
    market.add(sold <= bid, "offered")
    market.minimize(30 * coal + 90 * gas)
    model.leader.maximize(demand.dual * sold)
    model.write(tmp_path / "built.blp")
    offer.write(tmp_path / "read.blp")
    assert (tmp_path / "built.blp").read_text() == (tmp_path / "read.blp").read_text()

    result = model.solve()
    assert (result.status, result.objective, result.bound, result.gap) == ("optimal", 3600, 3600, 0)
    assert (result[sold], result[demand.dual], result[demand.dual * sold - 1], result["coal"]) == (40, 90, 3599, 60)
    assert (result.worst_case_objective, result.follower_objectives, result.duals["demand"]) == (1200, {"market": 1800}, 90)


@pytest.mark.parametrize("seed", range(30))
def test_an_expression_has_the_value_of_the_same_arithmetic_on_numbers(seed):
    draws, model = random.Random(seed), bilevel.Model()
    pairs = [(model.leader.var(f"x{value}", value, value), value) for value in (2, -3, 5)]
    for _ in range(25):
        (a, at_a), (b, at_b), number = draws.choice(pairs), draws.choice(pairs), draws.choice([-2, 0.5, numpy.float64(3)])
        operation = draws.choice([
            lambda a, b: a + b, lambda a, b: a - b, lambda a, b: number - a, lambda a, b: number * a + number,
            lambda a, b: -a / number, lambda a, b: sum([a, b, a]),
        ])
        pairs.append((operation(a, b), operation(at_a, at_b)))
    assert model.solve()[a * b + a**2] == pytest.approx(at_a * at_b + at_a**2)


def test_long_and_shared_sums_need_no_recursion():
    model = bilevel.Model()
    x = model.leader.vars("x", 20_000, lb=1, ub=1)
    doubled = x[0]
    for _ in range(200):
        doubled = 0.5 * doubled + 0.5 * doubled
    model.leader.minimize(sum(x.values()) + doubled)
    assert model.solve().objective == 20_001


def test_indexed_variables_take_bounds_in_every_form():
    model, plants = bilevel.Model(), pandas.Index(["coal", "gas, old"], name="plant")
    run = model.leader.vars("run", plants, 2, ub=lambda plant, hour: len(plant) + hour)
    others = [
        model.leader.vars(f"x{number}", plants, ub=bounds)
        for number, bounds in enumerate([{"coal": 1, "gas, old": 2}, pandas.Series([1, 2], plants), numpy.array([1, 2])])
    ]
    model.leader.maximize(bilevel.sum(own for family in [run, *others] for own in family.values()))
    result = model.solve()
    assert [result[one] for one in others] == [{"coal": 1, "gas, old": 2}] * 3
    assert result[run] == result["run"] == {("coal", 0): 4, ("coal", 1): 5, ("gas, old", 0): 8, ("gas, old", 1): 9}
    assert result.frame(run).iloc[-1].to_dict() == {"plant": "gas, old", "index2": 1, "value": 9}


def test_indexed_rows_have_indexed_duals():
    model = bilevel.Model()
    follower = model.follower()
    y = follower.vars("y", ["a", "b"])
    floors = follower.add({key: own >= 1 for key, own in y.items()}, name="floor")
    follower.add(own <= 9 for own in y.values())
    follower.minimize(2 * y["a"] + 3 * y["b"])
    result = model.solve()
    assert result[floors.dual] == result["dual(floor)"] == {"a": 2, "b": 3}
    assert list(result.frame(floors.dual).columns) == ["index1", "dual"]
    assert repr(2 * y["a"] - floors["b"].dual * y["b"]) == "-1 * dual(floor[b]) * y[b] + 2 * y[a]"


@pytest.mark.parametrize("row", [
    lambda supply, load: supply == load, lambda supply, load: supply >= load, lambda supply, load: supply - load == 0,
])
def test_a_variable_on_the_right_does_not_turn_a_row_round(row):
    model = bilevel.Model()
    follower = model.follower()
    gas = follower.var("gas")
    follower.add(row(2 * gas, model.leader.var("load", 1, 1)), "demand")
    follower.minimize(90 * gas)
    assert model.solve()["dual(demand)"] == 45


@pytest.mark.parametrize("seed", range(10))
def test_a_square_of_any_numbers_is_convex(seed):
    model, (a, b, target) = bilevel.Model(), numpy.random.default_rng(seed).random(3)
    model.leader.minimize((a * model.leader.var("x") + model.leader.var("y") / b - target) ** 2 + 1)
    assert model.solve().objective == pytest.approx(1)


def test_what_cancels_on_paper_cancels():
    model = bilevel.Model()
    x = model.leader.var("x")
    model.leader.add(0.1 * x + 0.2 * x - 0.3 * x <= 1)
    model.leader.maximize(x)
    assert model.solve().status == "unbounded"


def test_sums_of_indexed_variables_are_of_the_variables():
    model, frame = bilevel.Model(), pandas.DataFrame({"hour": [2, 0, 1], "most": [20, 0, 10]})
    x = model.leader.vars("x", frame.hour, ub=frame.most)
    with pytest.warns(bilevel.ModelWarning, match="sums the keys"):
        model.leader.maximize(sum(x))
    model.leader.maximize(bilevel.sum(x) + numpy.array([1, 2, 3]) @ x)
    result = model.solve(start={x: {2: 1}})
    assert (result.objective, result[[x[2], x[1]]], list(result.frames()["x"].columns)) == (80, [20, 10], ["hour", "value"])


def test_indexed_names_are_found_in_a_model_that_was_read():
    model = bilevel.parse('leader\n var x[k in {"a, b"}, t in 1..2]\n maximize x["a, b", 2]\n r[t in 1..2]: x["a, b", t] >= 0')
    model.leader.add(model.variables("x")["a, b", 2] <= 3)
    assert (model.solve().objective, model.rows("r")[1].name) == (3, "r[1]")


def test_integers_squares_and_ranges():
    model = bilevel.Model()
    count, flag = model.leader.var("count", integer=True), model.leader.var("flag", binary=True)
    model.leader.add((count + flag).between(0, 10))
    model.leader.minimize((count - 2.6) ** 2 - flag)
    assert model.solve().values == {"count": 3, "flag": 1}
    assert model.solve(relax="all").objective == pytest.approx(-1)


def test_a_file_can_be_added_to(offer):
    offer.leader.add(offer.variable("offer") <= 10)
    result = offer.solve()
    assert (result.objective, result[offer.row("demand").dual], list(offer.followers)) == (900, 90, ["market"])


@pytest.mark.parametrize("mistake, error, message", [
    (lambda model, x: model.leader.var("x"), bilevel.ModelError, "already a variable named 'x'"),
    (lambda model, x: model.leader.var("z", 2, 1), bilevel.ModelError, "above its upper bound"),
    (lambda model, x: model.leader.var("z", math.nan), bilevel.ModelError, "NaN"),
    (lambda model, x: model.leader.var("z\0"), ValueError, "zero character"),
    (lambda model, x: model.leader.minimize(math.nan * x), bilevel.ModelError, "NaN"),
    (lambda model, x: model.leader.minimize(model.leader.add(x <= 1).dual), bilevel.ModelError, "has no dual"),
    (lambda model, x: model.leader.add(0 <= x <= 1), TypeError, "between"),
    (lambda model, x: model.leader.add(sum([]) <= 1), TypeError, "bilevel.sum"),
    (lambda model, x: model.leader.add(x == model.leader.var("y") == 5), TypeError, "chain"),
    (lambda model, x: model.leader.vars("z", {1, 2}, ub=[1, 2]), TypeError, "no order"),
    (lambda model, x: model.leader.vars("z", 1, ub=pandas.Series([1, 2], [0, 0])), ValueError, "repeated"),
    (lambda model, x: model.leader.vars("z", 3, ub=[1, 2, math.nan]), bilevel.ModelError, "The 2 before it were added"),
    (lambda model, x: x < 1, TypeError, "'<='"),
    (lambda model, x: x * x * x, bilevel.ModelError, "more than two"),
    (lambda model, x: x + "1", TypeError, "Expected a number"),
    (lambda model, x: x + bilevel.Model().leader.var("x"), bilevel.ModelError, "two models"),
    (lambda model, x: bilevel.Model().leader.add(x <= 1), bilevel.ModelError, "another model"),
    (lambda model, x: model.leader.vars("z", 2, ub={0: 1}), ValueError, "lack the key 1"),
    (lambda model, x: model.leader.vars("z", 2)[2], KeyError, r"no z\[2\]"),
    (lambda model, x: model.variable("xx"), KeyError, "Did you mean 'x'"),
    (lambda model, x: copy.deepcopy(model), TypeError, "cannot be copied"),
])
def test_a_mistake_is_named_where_it_is_made(mistake, error, message):
    model = bilevel.Model()
    with pytest.raises(error, match=message):
        mistake(model, model.leader.var("x"))


def test_variables_can_be_looked_up_in_lists():
    x = bilevel.Model().leader.vars("x", 3)
    assert x[1] in [x[0], x[1]] and x[2] not in [x[0], None, "x"]
