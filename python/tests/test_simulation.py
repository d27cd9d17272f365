import datetime

import numpy as np
import pytest
from conftest import MODEL, PUT

import hestonnative as hn

MARKET = dict(spot=100, rate=0.05, **MODEL)


def test_the_paths_are_the_command_lines(heston, tmp_path):
    flags = dict(paths=300, steps=24, seed=3, valuation_date="2026-01-16", cash_dividends="0.3:2", **MARKET)
    heston("simulate", times="0.25,2027-01-16", out=tmp_path, **flags)
    paths = hn.simulate(times=[0.25, datetime.date(2027, 1, 16)], **flags)
    assert paths.spot.shape == (300, 2) and list(paths.time) == [0.25, 1]
    for name in ("spot", "variance", "discount"):
        assert getattr(paths, name) == pytest.approx(np.load(tmp_path / f"{name}.npy"), rel=1e-3, abs=1e-5)


def test_a_put_on_the_paths_and_by_simulation_has_fouriers_price():
    exact = hn.price(**PUT).price
    paths = hn.simulate(times=1, paths=50_000, steps=50, **MARKET)
    payoff = paths.discount * np.maximum(100 - paths.spot, 0)
    assert payoff.mean() == pytest.approx(exact, abs=3.5 * payoff.std() / len(payoff) ** 0.5)
    simulated = hn.price(**PUT, method="simulation", tolerance=1e-3, seed=2)
    assert (simulated.method, simulated.status) == ("simulation", "ok")
    assert simulated.price == pytest.approx(exact, abs=0.1)


def test_too_many_paths_are_refused():
    with pytest.raises(hn.InvalidInput, match="over the limit"):
        hn.simulate(times=[1, 2], paths=10**9, **MARKET)
