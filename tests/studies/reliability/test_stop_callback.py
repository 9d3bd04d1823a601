"""Some versions of OpenTURNS hold no reference to a solver's stop callback, and crash if nobody else does."""

import weakref

import pytest

import columnfe as cf
from tests.support.random_variables import normal


def test_the_callback_outlives_the_search(openturns, monkeypatch):
    callbacks, alive = [], []
    run = openturns.FORM.run

    def checked_run(algorithm):
        alive.append(callbacks[-1]() is not None)
        run(algorithm)

    monkeypatch.setattr(
        openturns.AbdoRackwitz, "setStopCallback", lambda _, callback: callbacks.append(weakref.ref(callback))
    )
    monkeypatch.setattr(openturns.FORM, "run", checked_run)
    result = cf.reliability(
        limit_state=lambda x: x["R"] - x["S"], random={"R": normal(10, 3), "S": normal(5, 4)}
    )

    assert result.beta == pytest.approx(1)
    assert set(alive) == {True}
