import datetime

import numpy as np
import pandas as pd
import pytest
from conftest import MODEL, PUT, ROOT

import hestonnative as hn


def test_a_published_american_price():
    put = hn.price(type="put", exercise="american", spot=10, strike=10, maturity=0.25, rate=0.1,
                   v0=0.0625, kappa=5, theta=0.16, sigma=0.9, rho=0.1)
    assert put.price == pytest.approx(0.52003, abs=1e-4)  # Ikonen and Toivanen
    assert (put.status, put.method, put.message, put.price.shape) == ("ok", "pde", "", ())


def test_every_column_equals_the_command_lines(heston):
    book = ROOT / "examples/book.csv"
    rows = heston("price", book, "--risk", tolerance=1e-4)
    frame = pd.read_csv(book)
    columns = {name: frame[name] for name in frame if name != "id"}
    for prices in (hn.price(book, risk=True, tolerance=1e-4), hn.price(frame, risk=True, tolerance=1e-4),
                   hn.price(**columns, risk=True, tolerance=1e-4)):
        for name in list(rows[0])[len(frame.columns):]:
            expected = [np.nan if row[name] is None else row[name] for row in rows]
            np.testing.assert_array_equal(getattr(prices, name), expected, name)


def test_arguments_broadcast():
    strikes, types = np.linspace(80, 120, 30), np.array([["call"], ["put"]])
    calls, puts = hn.price(**PUT | dict(type=types, strike=strikes[::-1])).price
    np.testing.assert_allclose(calls - puts, 100 - strikes[::-1] * np.exp(-0.05), atol=1e-10)
    assert hn.price(**PUT | dict(strike=[])).price.shape == (0,)


@pytest.mark.parametrize("values, flags", [
    (dict(exercise="bermudan", exercise_times=[0.25, 0.5]), dict(exercise="bermudan", exercise_times="0.25 0.5")),
    (dict(lower_barrier=80, barrier_times=np.array([0.5, 1])), dict(lower_barrier=80, barrier_times="0.5 1")),
    (dict(cash_dividends=[(0.25, 1), (0.75, 2)]), dict(cash_dividends="0.25:1 0.75:2")),
    (dict(cash_dividends={0.25: 1}), dict(cash_dividends="0.25:1")),
    (dict(kappa={0.5: 1, 1: 3}), dict(kappa="0.5:1 1:3")),
    (dict(maturity=datetime.timedelta(days=30)), dict(maturity="30d")),
    (dict(maturity=None, expiry=datetime.date(2027, 1, 1), valuation_date=np.datetime64("2026-01-01"),
          lower_barrier=80, barrier_times=["2026-07-02 12:00", "2027-01-01"]),
     dict(lower_barrier=80, barrier_times="182d 1")),
])
def test_lists_dictionaries_and_dates_mean_what_their_flags_do(heston, values, flags):
    assert hn.price(**PUT | values).price == heston("price", **PUT | flags)[0]["price"]


def test_schedules_and_dates_can_differ_by_row():
    for times in ([[0.5], [0.25, 0.75]], ["0.5", "0.25 0.75"]):
        both = hn.price(**PUT, lower_barrier=80, barrier_times=times).price
        assert list(both) == [hn.price(**PUT, lower_barrier=80, barrier_times=one).price for one in times]
    dated = hn.price(**PUT | dict(maturity=None), valuation_date="2026-01-01",
                     expiry=pd.to_datetime(["2026-03-15", "2027-01-01"]))
    assert list(dated.price) == list(hn.price(**PUT | dict(maturity=[0.2, 1])).price)


@pytest.mark.parametrize("change, words", [
    (dict(rho=2), "rho is 2; it must be from -1 to 1"),
    (dict(rho=2, strike=[90, 100]), "rho is 2"),
    (dict(rate=float("nan")), "rate is 'nan'"),
    (dict(rate=np.float64("nan")), "rate is"),
    (dict(spot=None, v0=None), "spot, v0 are missing"),
    (dict(tolerence=1e-4), "no setting 'tolerence'"),
    (dict(tolerance=[1e-4, 1e-5]), "tolerance is no column"),
    (dict(strike=[1, 2], spot=[1, 2, 3]), "do not broadcast"),
    (dict(method="fourier", exercise="american"), "does not support early exercise"),
    (dict(exercise="bermudan"), "give it in a column or with exercise_times"),
    (dict(rom="nowhere.rom"), "nowhere.rom does not exist"),
])
def test_a_bad_argument_raises_our_message(change, words):
    with pytest.raises(ValueError, match=words):
        hn.price(**PUT | change)


def test_a_bad_row_gets_its_status_and_a_missing_rate_is_no_default():
    prices = hn.price(**PUT | dict(strike=[100, -1, 100, 100], rate=[0.05, 0.05, np.nan, None]))
    assert list(prices.status) == ["ok", "error", "error", "error"]
    assert "strike is -1" in prices.message[1] and np.isnan(prices.price[1:]).all()
    with pytest.raises(AttributeError, match="greeks=True"):
        prices.delta


def test_a_workbook_is_read_and_a_doubt_is_a_warning():
    awkward = ROOT / "tests/HestonNative.Cli.Tests/Awkward"
    assert hn.price(awkward / "book-merged.xlsx", **MODEL).price == pytest.approx([6.0845, 6.0845], abs=1e-4)
    with pytest.warns(hn.HestonWarning, match="overrides"):
        hn.price(awkward / "book-rd-rf.csv", **MODEL)


def test_the_exercise_boundary_is_where_holding_stops_paying():
    points = hn.exercise_boundary(**PUT, exercise="american")
    today = np.argmin(points["time"])
    spots = points["spot"][today] * np.array([0.98, 1.05])
    prices = hn.price(**PUT | dict(spot=spots, v0=points["variance"][today]), exercise="american").price
    assert prices[0] == pytest.approx(100 - spots[0], abs=1e-3) and prices[1] > 100 - spots[1] + 0.01
