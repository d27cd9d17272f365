import numpy as np
import pandas as pd
import pytest
from conftest import PUT, ROOT

import hestonnative as hn

AWKWARD = ROOT / "tests/HestonNative.Cli.Tests/Awkward"


def test_a_path_and_a_data_frame_give_the_command_lines_fit(heston, tmp_path):
    chain = ROOT / "examples/chain.csv"
    expected = heston("calibrate", chain, exercise="american")
    for source in (chain, pd.read_csv(chain)):
        fit = hn.calibrate(source, exercise="american")
        assert all(getattr(fit, name) == expected[name] for name in ("v0", "rho", "rmse_vol_points", "quotes_used"))
    errors = 100 * (fit.residuals["model_vol"] - fit.residuals["market_vol"])
    assert np.sqrt(np.mean(errors ** 2)) == pytest.approx(fit.rmse_vol_points)
    fit.save(tmp_path / "model.json")
    terms = dict(type="call", spot=100, strike=100, maturity=1)
    assert hn.price(**terms, model=fit).price == heston("price", **terms, model=tmp_path / "model.json")[0]["price"]


def test_json_fixed_parameters_and_pieces():
    fit = hn.calibrate(AWKWARD / "schwab.json", fix={"kappa": 1.5}, pieces=[0.25])
    assert (fit.kappa, [piece["start"] for piece in fit.pieces]) == (1.5, [0, 0.25])
    assert fit.sigma == pytest.approx(0.6, abs=0.01)
    assert hn.price(type="put", spot=1, strike=1, maturity=1, model=fit).status == "ok"


def test_a_fit_with_a_leverage_prices_its_own_quotes_in_its_own_market():
    fit = hn.calibrate(ROOT / "examples/fx.csv", spot=1.1, rate=0.04, dividend=0.02, leverage=True, mixing=0.5)
    quotes = fit.residuals
    again = hn.price(type=quotes["type"], strike=quotes["strike"], maturity=quotes["maturity"], model=fit)
    assert again.price == pytest.approx(quotes["model_price"], abs=1e-5)
    assert fit.rmse_vol_points < 0.03 and fit.inside_spread is None
    assert [period["maturity"] for period in fit.leverage] == sorted(set(quotes["maturity"]))


def test_a_fit_can_be_the_prior_of_the_next():
    market = dict(spot=1.1, rate=0.04, dividend=0.02)
    first = hn.calibrate(ROOT / "examples/fx.csv", **market)
    assert hn.calibrate(ROOT / "examples/fx.csv", prior=first, **market).sigma == pytest.approx(first.sigma, rel=1e-3)


def test_a_matrix_keeps_its_index_and_a_doubtful_fit_warns():
    flat = pd.DataFrame(0.2, index=[0.5, 1.0], columns=[90, 100, 110])
    with pytest.warns(hn.HestonWarning) as caught:
        fit = hn.calibrate(flat, spot=100, rate=0, dividend=0)
    assert fit.v0 == pytest.approx(0.04, abs=1e-4) and "do not determine" in str(caught[0].message)


def test_what_a_chain_lacks_is_named_as_a_keyword():
    with pytest.raises(ValueError, match="pass spot.*pass valuation_date"):
        hn.calibrate(pd.DataFrame({"expiry": ["2026-07-02"], "type": "C", "strike": 100, "price": 5}))


def test_a_trained_model_prices_its_box_and_its_file_serves_the_command_line(heston, tmp_path):
    model = hn.train(type="put", exercise="american", kappa=2, theta=(0.04, 0.06), sigma=(0.4, 0.6), rho=-0.7,
                     range={"v0": (0.03, 0.05)}, tolerance=1e-3)
    assert model.meets_tolerance and model.ranges["sigma"] == (0.4, 0.6) and model.ranges["v0"] == (0.03, 0.05)
    american = PUT | dict(exercise="american")
    quick = hn.price(**american | dict(strike=[100, 200]), rom=model)
    assert list(quick.method) == ["rom", "pde"] and "outside" in quick.message[1]
    assert quick.price[0] == pytest.approx(hn.price(**american).price, abs=0.1)
    model.save(tmp_path / "put.rom")
    assert quick.price[0] == hn.price(**american, rom=hn.load(tmp_path / "put.rom")).price
    assert quick.price[0] == pytest.approx(heston("price", **american, rom=tmp_path / "put.rom")[0]["price"], 1e-6)


def test_pod_agrees_with_numpys_svd_under_a_mass_matrix():
    random = np.random.default_rng(1)
    snapshots, weights = random.normal(size=(40, 6)), random.uniform(1, 2, 40)
    for mass in (weights, np.diag(weights)):
        pod = hn.pod(snapshots, mass=mass)
        np.testing.assert_allclose(pod.singular_values, np.linalg.svd(np.sqrt(weights)[:, None] * snapshots)[1])
        np.testing.assert_allclose(pod.lift(pod.project(snapshots)), snapshots, atol=1e-12)
    assert hn.pod(snapshots, modes=2).project(snapshots[:, 0]).shape == (2,)
    with pytest.raises(ValueError, match="not finite"):
        hn.pod(snapshots * np.inf)


def test_dmd_finds_a_damped_rotation():
    def state(times):
        return np.exp(-0.1 * times) * np.array([np.cos(3 * times), np.sin(3 * times)])

    dmd = hn.dmd(state(0.1 * np.arange(20)), 0.1)
    np.testing.assert_allclose(sorted(dmd.rates, key=np.imag), [-0.1 - 3j, -0.1 + 3j])
    np.testing.assert_allclose(dmd.state_at([3.05, 7]), state(np.array([3.05, 7])), atol=1e-10)
    np.testing.assert_allclose(dmd.modes @ dmd.amplitudes, state(0), atol=1e-10)
