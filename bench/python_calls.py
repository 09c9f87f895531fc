"""What the Python package costs around the solver: python bench/python_calls.py, with the package, NumPy and SciPy installed."""

import statistics
import time

import numpy
import scipy.sparse

import bilevel

SOLVES = 10_000


def tiny():
    model = bilevel.Model()
    offer, market = model.leader.var("offer", 0, 80), model.follower("market")
    sold, gas = market.var("sold", 0), market.var("gas", 0)
    demand = market.add(sold + gas == 100)
    market.add(sold <= offer)
    market.minimize(90 * gas)
    model.leader.maximize(demand.dual * sold)
    return model


def milliseconds(call):
    start = time.perf_counter()
    call()
    return 1e3 * (time.perf_counter() - start)


def megabytes():
    with open("/proc/self/status") as lines:
        return next(int(line.split()[1]) for line in lines if line.startswith("VmRSS")) / 1024


def round_trip(number):
    """A new model, its solve and its values. Now and then also an error, a stop and a report."""
    model = tiny()
    result = model.solve(on_progress=(lambda _: True) if number % 10 == 1 else None)
    _ = result.values, result.has_point and result["sold"], number % 100 == 0 and result.report()
    try:
        model.leader.var("offer")
    except bilevel.ModelError:
        pass


def matrices(rows, columns, form):
    """A million non-zeros, half of them in each of H and J."""
    random = numpy.random.default_rng(1)
    places = random.choice(rows * columns, 500_000, replace=False)
    matrix = form(scipy.sparse.coo_matrix((random.standard_normal(len(places)), divmod(places, columns)), (rows, columns)))
    costs, sides = random.random(columns), random.random(rows)
    return statistics.median(
        milliseconds(lambda: bilevel.from_matrices(costs, costs, G=costs, H=matrix, J=matrix, N=sides)) for _ in range(3))


def main():
    print(f"Loading the library and stating a tiny model: {milliseconds(tiny):.1f} ms")
    model = tiny()
    print(f"Its first solve: {milliseconds(model.solve):.1f} ms")
    times = sorted(milliseconds(model.solve) for _ in range(1000))
    print(f"Later solves: median {times[500]:.2f} ms, 99th percentile {times[990]:.2f} ms")

    sizes = []
    for number in range(2 * SOLVES + 1):
        round_trip(number)
        sizes += [f"{megabytes():.1f}"] if number % (SOLVES // 5) == 0 else []
    print(f"Resident MB after every {SOLVES // 5} further solves: {', '.join(sizes)}")

    print(f"A million non-zeros, dense in 500 rows: {matrices(500, 1000, lambda matrix: matrix.toarray()):.0f} ms")
    print(f"The same, sparse in 100,000 rows and columns: {matrices(100_000, 50_000, scipy.sparse.csr_matrix):.0f} ms")


if __name__ == "__main__":
    main()
