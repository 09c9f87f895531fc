from pathlib import Path

import pytest

import bilevel

CHECKOUT = Path(__file__).resolve().parents[2]


@pytest.fixture
def examples():
    return CHECKOUT / "examples"


@pytest.fixture
def offer(examples):
    return bilevel.read(examples / "offer.blp")


@pytest.fixture(scope="session")
def hard():
    """A dense model that has a point at once, and takes minutes to close."""
    import numpy

    random = numpy.random.default_rng(1)
    costs, normal = random.random, random.standard_normal
    return bilevel.from_matrices(
        costs(260), costs(260), normal((190, 260)), None, normal(190), G=costs(260), H=normal((190, 260)), J=normal((190, 260)),
        N=normal(190))
