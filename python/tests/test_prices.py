import datetime
import inspect
import pickle
import re
import subprocess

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
    (dict(cash_dividends=[]), {}),
    (dict(cash_dividends=np.array([[0.25, 1], [0.75, 2]])), dict(cash_dividends="0.25:1 0.75:2")),
    (dict(maturity=np.timedelta64(6, "M")), dict(maturity=0.5)),
    (dict(lower_barrier=80, valuation_date=pd.Timestamp("2026-01-01"),
          barrier_times=np.array([datetime.date(2026, 3, 15), datetime.date(2027, 1, 1)])),
     dict(lower_barrier=80, barrier_times="0.2 1")),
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
    (dict(tolerence=1e-4), "no setting 'tolerence'.*did you mean tolerance"),
    (dict(strike={100, 110}), "no order"),
    (dict(strike=object()), "must be a number, a date"),
    (dict(strike=[[1, 2], [3]]), "different lengths"),
    (dict(strike=np.array([1j])), "complex"),
    (dict(kappa=[(0.5, 1), (1, 3)]), "give a dictionary"),
    (dict(cash_dividends=(0.5, 1)), "pairs"),
    (dict(lower_barrier=80, barrier_times=pd.Series([0.5, 1])), "one schedule, or one time for each"),
    (dict(lower_barrier=[80, 90], barrier_times=np.array(["3m", "6m"])), "one schedule, or one time for each"),
    (dict(lower_barrier=80, barrier_times=np.array([0.5, np.nan])), "'nan'"),
    (dict(spot=pd.Series([90, 100], ["a", "b"]), strike=pd.Series([90, 100], ["b", "a"])), "different orders"),
    (dict(rate=None, curve=[0.03, 0.04]), "a rate for each maturity"),
    (dict(model=dict(v0=0.04)), "has no kappa"),
    (dict(tolerance=[1e-4, 1e-5]), "tolerance is no column"),
    (dict(strike=[1, 2], spot=[1, 2, 3]), "do not broadcast"),
    (dict(method="fourier", exercise="american"), "does not support early exercise"),
    (dict(exercise="bermudan"), "give it in a column or with exercise_times"),
    (dict(rom="nowhere.rom"), "nowhere.rom does not exist"),
])
def test_a_bad_argument_raises_our_message(change, words):
    with pytest.raises(ValueError, match=words):
        hn.price(**PUT | change)


def test_an_error_has_its_code_its_field_and_a_keyword_to_try():
    with pytest.raises(hn.InvalidInput, match="say which with date_order dmy") as raised:
        hn.price(**PUT | dict(maturity=None, expiry="03/04/2027", valuation_date="2026-01-16"))
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.code, error.field, error.remedies) == ("ambiguous", "expiry", [("date_order", None)])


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


@pytest.mark.parametrize("function, command, only_flags, only_keywords", [
    (hn.price, "price", {"out", "shard"}, {"book"}),
    (hn.risk, "risk", {"out", "shard"}, {"book"}),
    (hn.calibrate, "calibrate", {"out"}, {"chain"}),
    (hn.train, "train", {"out"}, {*MODEL, "rate", "dividend", "maturity", "moneyness"}),
    (hn.study, "study", {"out"}, {"case"}),
    (hn.profile, "profile", {"out"}, {"case"}),
])
def test_the_keywords_are_the_commands_flags_and_each_is_documented(function, command, only_flags, only_keywords):
    usage = subprocess.check_output([ROOT / "artifacts/bin/heston", command, "--help"], text=True)
    flags = {flag.replace("-", "_") for flag in re.findall(r"^  --([\w-]+)", usage, re.MULTILINE)}
    keywords = {*inspect.signature(function).parameters}
    assert keywords - only_keywords == flags - only_flags - {"format"}
    assert keywords - {"case"} <= {*re.findall(r"\w+", function.__doc__)}


def test_the_version_is_the_commands():
    assert subprocess.check_output([ROOT / "artifacts/bin/heston", "--version"], text=True).startswith(hn.__version__)


def test_a_result_becomes_a_frame_with_the_inputs_index():
    book = pd.DataFrame({"strike": [90, np.nan, 110], "rate": [0.01, np.nan, np.nan]}, index=[7, 3, 5])
    common = PUT | dict(strike=None, rate=None, greeks=True)
    for prices in (hn.price(book, **common), hn.price(**common | dict(book.items()))):
        frame = pickle.loads(pickle.dumps(prices)).to_frame()
        assert list(frame.index) == [7, 3, 5] and list(frame.status) == ["ok", "error", "error"]
        assert frame.delta[7] == prices.delta[0] and "rate is" in frame.message[5] and "d_rho" not in frame
        assert re.search(r"2 error, 1 ok(?s:.*)delta: \[-0\.", repr(prices))
    with pytest.warns(hn.HestonWarning, match="overrides"):
        assert hn.price(book, **common | dict(rate=0.02)).status[2] == "ok"
    assert len(hn.price(**PUT).to_frame()) == 1


def test_a_list_where_one_number_belongs_is_never_read_as_grouped_digits():
    assert hn.price({"strike": [[100, 110]]}, **PUT | dict(strike=None)).status == "error"
    with pytest.raises(ValueError, match="strike"):
        hn.exercise_boundary(**PUT | dict(strike=[100, 110]), exercise="american")


def test_where_keeps_rows_and_ignore_answers_the_audit():
    book = pd.DataFrame({"desk": ["a", "b", "c"], "strike": [90, 100, 110], "Zins": 0.03})
    terms = dict(type="put", spot=100, maturity=1, **MODEL)
    with pytest.raises(hn.InvalidInput, match="ignore"):
        hn.price(book, **terms)
    kept = hn.price(book, where={"desk": ["a", "c"]}, ignore=["Zins"], **terms)
    assert kept.price.tolist() == pytest.approx(hn.price(strike=[90, 110], **terms).price.tolist())
