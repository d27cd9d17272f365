"""Every field of a book means the same as a keyword, an array, a frame's column and a flag."""
import json

import pandas as pd
import pytest
from conftest import ROOT

import hestonnative as hn

# A test of the command line checks that these rows have every field, and that each field matters.
ROWS = json.loads((ROOT / "tests/HestonNative.Cli.Tests/Data/fields.json").read_text())
USUAL = dict(spot=100, strike=100, v0=0.05, kappa=1, theta=0.06, sigma=0.3, rho=-0.5, tolerance=1e-3)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["type"])
def test_a_field_gives_one_price_however_it_is_given(row, heston, monkeypatch):
    monkeypatch.chdir(ROOT)
    keywords = USUAL | row
    expected = pytest.approx(heston("price", **keywords)[0]["price"], rel=1e-9)
    assert hn.price(**keywords).price == expected
    for field, value in row.items():
        others = {name: other for name, other in keywords.items() if name not in (field, "type")}
        frame = pd.DataFrame({"type": [row["type"]], field: [value]})
        assert list(hn.price(frame, **others).price) == [expected], field
        assert list(hn.price(**others, **frame.to_dict("series")).price) == [expected], field
