import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from conftest import MODEL, PUT, ROOT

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
    assert quick.price[0] == hn.price(**american, rom=pickle.loads(pickle.dumps(model))).price
    model.save(tmp_path / "put.rom")
    assert quick.price[0] == hn.price(**american, rom=hn.load(tmp_path / "put.rom")).price
    assert quick.price[0] == pytest.approx(heston("price", **american, rom=tmp_path / "put.rom")[0]["price"], 1e-6)


def test_pod_agrees_with_numpys_svd_under_a_mass_matrix():
    random = np.random.default_rng(1)
    snapshots, weights = random.normal(size=(40, 6)), random.uniform(1, 2, 40)
    for mass in (weights, np.diag(weights), scipy.sparse.diags(weights)):
        pod = hn.pod(snapshots, mass=mass)
        np.testing.assert_allclose(pod.singular_values, np.linalg.svd(np.sqrt(weights)[:, None] * snapshots)[1])
        np.testing.assert_allclose(pod.lift(pod.project(snapshots)), snapshots, atol=1e-12)
    with pytest.warns(hn.HestonWarning, match="misses its own snapshots"):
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


def test_a_standing_wave_needs_a_delay_and_centred_modes_keep_their_mean():
    wave = np.cos(0.3 * np.arange(50))[None]
    with pytest.warns(hn.HestonWarning, match="time delays"):
        assert hn.dmd(wave).residual > 0.9
    delayed = pickle.loads(pickle.dumps(hn.dmd(wave, delays=1, variant="dmd-tu", start_time=2)))
    assert delayed.state_at(102.5) == pytest.approx(np.cos(0.3 * 100.5))
    assert abs(hn.dmd(1.1 ** np.arange(3.0)[None], stable=True, variant="dmd-chen").eigenvalues) == pytest.approx(1)
    line = np.array([[5, 5, 5], [1, 2, 6]])
    centred = pickle.loads(pickle.dumps(hn.pod(line, center=True, modes=1)))
    assert list(centred.mean) == pytest.approx([5, 3]) and centred.lift(centred.project(line)) == pytest.approx(line)


def test_a_saved_fit_opens_whole_and_has_every_key_of_its_file(tmp_path):
    fit = hn.calibrate(ROOT / "examples/chain.csv", leverage=True, fix={"kappa": 2})
    fit.save(tmp_path / "model.json")
    terms = dict(type="call", strike=100, maturity=0.4, upper_barrier=130, tolerance=1e-3)
    for again in (hn.load(tmp_path / "model.json"), pickle.loads(pickle.dumps(fit))):
        keys = json.loads((tmp_path / "model.json").read_text())
        assert all(getattr(again, key) == getattr(fit, key) for key in keys)
        assert hn.price(**terms, model=again).price == pytest.approx(hn.price(**terms, model=fit).price, abs=1e-10)
    quotes = fit.to_frame("pandas")
    assert ((quotes.bid <= quotes.model_price) & (quotes.model_price <= quotes.ask)).mean() == fit.inside_spread
    assert fit.fixed == ["kappa"] and "leverage=<" in repr(fit) and quotes.expiry[0] == "2026-02-20"

    parameters = {name: getattr(fit, name) for name in MODEL}
    by_parts = hn.price(**terms, spot=fit.market["spot"], model=parameters, curve=fit.rates, leverage=fit.leverage)
    assert by_parts.price == pytest.approx(hn.price(**terms, model=fit.to_dict()).price, abs=1e-10)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_model_of_every_version_opens(version):
    path = ROOT / f"tests/HestonNative.Tests/Data/model-v{version}.json"
    terms = dict(type="put", spot=100, strike=100, maturity=1, tolerance=1e-3)
    assert hn.load(path).version == version
    assert hn.price(**terms, model=hn.load(path)).price == pytest.approx(hn.price(**terms, model=path).price, abs=1e-10)


@pytest.mark.parametrize("curve", [
    {0.5: 0.02, 2: 0.04}, [(0.5, 0.02), (2, 0.04)], np.array([[0.5, 0.02], [2, 0.04]]),
    pd.Series([0.02, 0.04], ["6m", "2y"]), pd.DataFrame({"maturity": [0.5, 2], "rate": [0.02, 0.04]}),
    pd.DataFrame({"rate": [0.02, 0.04]}, pd.Index([0.5, 2], name="tenor")), io.StringIO("t,r\n0.5,2%\n2,4%"),
])
def test_a_curve_may_be_any_object_that_holds_one(curve):
    flat = (0.02 * 0.5 + (0.04 * 2 - 0.02 * 0.5) / 3)  # the forward rate is constant between the pillars
    expected = hn.price(**PUT | dict(rate=flat)).price
    assert hn.price(**PUT | dict(rate=None), curve=curve).price == pytest.approx(expected)


def test_a_books_risk_is_the_commands(heston, tmp_path):
    fit = hn.calibrate(ROOT / "examples/chain.csv", exercise="american", fix={"kappa": 2})
    fit.save(tmp_path / "model.json")
    book, moves = ROOT / "examples/positions.csv", ROOT / "examples/scenarios.csv"
    report = hn.risk(pd.read_csv(book), model=fit, since=fit, scenarios=pd.read_csv(moves), by=["desk", "type"],
                     ladder_spots=[], holidays=["2026-04-03"], tolerance=1e-4, smile="sticky-strike", hedge=2)
    (tmp_path / "closed.csv").write_text("2026-04-03\n")
    command = heston("risk", book, model=tmp_path / "model.json", scenarios=moves, ladder_spots="none",
                     since=tmp_path / "model.json", holidays=tmp_path / "closed.csv", tolerance=1e-4,
                     smile="sticky-strike", hedge=2)
    assert report.deltas == pytest.approx(command["deltas"], 1e-4)
    for table, column in (("vega_by_quote", "vega_per_point"), ("hedge", "quantity"), ("scenarios", "pnl")):
        assert list(report.to_frame(table)[column]) == pytest.approx([row[column] for row in command[table]], 1e-4)
    assert len(report.subtotals) == 5 and report.ladder == [] and abs(report.explain["volatility"]) < 1e-6
    with pytest.warns(hn.HestonWarning, match="1 of 2 rows"):
        assert hn.risk({"strike": [100, -1], "quantity": [2, 1]}, type="put", maturity=1, model=fit).total["unpriced"]
    with pytest.raises(ValueError, match="quantitty"):
        hn.risk(book, model=fit, quantitty=1)


def test_structures_and_a_fit_with_jumps_are_the_commands(heston, tmp_path):
    fit = hn.calibrate(AWKWARD / "schwab.json", jumps=True, fix=dict(jump_rate=0.1, jump_mean=-0.1, jump_vol=0.1))
    fit.save(tmp_path / "model.json")
    assert hn.load(tmp_path / "model.json").jump_rate == 0.1
    common = dict(spot=100, strike=100, maturity=1, tolerance=1e-4)
    asian = dict(type="call", average="arithmetic", average_times=[0.5, 1], past_fixings=[97, 99])
    note = dict(type="autocall", autocall_times=[0.5, 1], autocall_level=[100, 95], coupon=0.03, memory=True)
    for terms in (asian, note):
        flags = {name: " ".join(map(str, value)) if isinstance(value, list) else value for name, value in terms.items()}
        expected = heston("price", **common, **flags, model=tmp_path / "model.json")[0]["price"]
        assert hn.price(**common, **terms, model=fit).price == pytest.approx(expected, abs=1e-9)
    with pytest.raises(ValueError, match="autocall_level could be"):
        hn.price(**common | dict(spot=[90, 100]), **note, model=fit)
