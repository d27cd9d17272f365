import json
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest
import scipy.io
import scipy.sparse.linalg
from conftest import ROOT

import hestonnative as hn

SMALL = dict(nv=8, nx=24, degree=2, step=0.05)

pytestmark = pytest.mark.filterwarnings("ignore::hestonnative.HestonWarning")


def march(mass, stiffness, state, loads, step):
    lu = scipy.sparse.linalg.splu((mass + step * stiffness).tocsc())
    states = [state]
    for load in loads.T:
        states.append(lu.solve(mass @ states[-1] + step * load))
    return np.transpose(states[1:])


@pytest.mark.parametrize("case, sides", [("european", "paper"), ("butterfly", "paper"), ("digital", "natural")])
def test_scipy_steps_the_export_to_its_snapshots_and_price(heston, tmp_path, case, sides):
    def array(name):
        return np.load(tmp_path / f"{name}.npy")

    printed = heston("study", case, **SMALL, sides=sides, export=tmp_path)
    mass, stiffness = (scipy.io.mmread(tmp_path / f"{name}.mtx") for name in ("mass", "stiffness"))
    step = json.loads((tmp_path / "system.json").read_text())["step"]
    states = march(mass, stiffness, array("initial"), array("loads"), step)
    np.testing.assert_allclose(states, array("snapshots"), rtol=0, atol=1e-9)
    assert array("probe") @ states[:, -1] == pytest.approx(printed["fom"]["price"], abs=1e-9)
    np.testing.assert_allclose(array("modes_pod") @ array("modes_pod").T @ states, states, atol=1e-9)
    last = array("modes_dmd-tu") @ (array("amplitudes_dmd-tu") * array("eigenvalues_dmd-tu") ** (len(states.T) - 1))
    largest = [row for row in printed["roms"] if row["method"] == "dmd-tu"][-1]
    assert array("probe") @ last == pytest.approx(largest["price"])
    assert array("vertices")[array("triangles")].shape == (2 * 8 * 24, 3, 2)


def test_a_study_has_the_commands_figures_and_its_system_steps_like_scipy(heston):
    study = pickle.loads(pickle.dumps(hn.study("european", **SMALL, modes=[4, 8], x_range=(-2, 2), samples=5,
                                               payoff=[(0.8, 0), (1, 0.2), (1.2, 0)], vary={"kappa": (2, 3)})))
    printed = heston("study", "european", **SMALL, modes="4,8", x_range="-2:2", samples=5,
                     payoff="0.8:0 1:0.2 1.2:0", vary="kappa=2:3")
    rows = printed["roms"] + printed["unseen"]
    assert list(study.to_frame()["price"]) == pytest.approx([row["price"] for row in rows])
    system = pickle.loads(pickle.dumps(study.system))
    states = march(system.mass, system.stiffness, system.initial, system.loads, system.step)
    np.testing.assert_allclose(states, study.snapshots, atol=1e-12)
    np.testing.assert_allclose(system.advance(states[:, 6], 8), states[:, 7], atol=1e-12)
    np.testing.assert_allclose(system.solve(states + system.step * system.stiffness @ states), states, atol=1e-12)
    assert system.probe @ study.dmds["dmd-tu"].state_at(1) == pytest.approx(study.roms[3]["price"])
    assert system.corner_values(study.pod.modes[:, 0]).shape == system.triangles.shape


def test_a_profile_has_a_row_for_each_combination():
    rows = hn.profile("digital", nv=[3, 6], nx=np.array([8, 16]), backend=["native", "managed"])
    assert [f"{row['nx']} {row['backend']}" for row in rows] == ["8 native", "8 managed", "16 native", "16 managed"]
    assert rows[2]["price"] == pytest.approx(rows[3]["price"], abs=1e-12)


def test_the_example_builds_a_reduced_model_from_an_export(tmp_path):
    hn.study("european", **SMALL, export=tmp_path)
    printed = subprocess.check_output([sys.executable, ROOT / "examples/own_reduced_model.py", tmp_path], text=True)
    errors = [float(error) for error in re.findall(r"error (\S+)", printed)]
    assert errors[0] > 1e-4 and errors[-1] < 1e-8


def test_a_parametric_model_is_queried_saved_and_rebuilt_from_its_terms(tmp_path):
    box = {"kappa": (2, 3), "rate": (0, 0.05)}
    study = pickle.loads(pickle.dumps(hn.study("european", **SMALL, vary=box, samples=5, modes=[20], sampling="greedy",
                                               export=tmp_path)))
    model = study.model
    kappas = np.array([[2.1], [2.9]])
    prices = model.price(kappa=kappas, rate=[0, 0.02, 0.04])
    assert model.ranges == box and len(model.samples["kappa"]) == 5 and prices.price.shape == (2, 3)
    full = hn.study("european", **SMALL, kappa=2.9, rate=0.02, sides="paper", modes="none").fom["price"]
    assert prices.corrected_price[1, 1] == pytest.approx(full, rel=2e-3)
    assert (abs(prices.price / prices.corrected_price - 1) < prices.error_estimate).all()

    model.save(tmp_path / "saved.npz")
    for name in ("saved.npz", "parametric.npz"):
        assert hn.ParametricModel.load(tmp_path / name).price(kappa=2.1, rate=0).price == prices.price[0, 0]
    for name, term in study.system.terms.items():
        assert abs(scipy.io.mmread(tmp_path / f"term_{name}.mtx") - term).max() == 0
        np.testing.assert_allclose(model.basis.T @ (term @ model.basis), model.terms[name], atol=1e-7)
    with pytest.raises(hn.InvalidInput, match="kappa is 4"):
        model.price(kappa=4, rate=0)


def test_scipy_steps_a_higher_scheme_from_its_tableau(tmp_path):
    study = hn.study("european", **SMALL, scheme="sdirk3", strike=[0.9, 1, 1.1], modes="none", export=tmp_path)
    facts = json.loads((tmp_path / "system.json").read_text())
    stiffness, loads = scipy.io.mmread(tmp_path / "stiffness.mtx"), iter(np.load(tmp_path / "stage_loads.npy").T)
    own_step = facts["step"] * facts["tableau"][0][0]
    lu = scipy.sparse.linalg.splu((study.system.mass + own_step * stiffness).tocsc())
    state = np.load(tmp_path / "initial.npy")
    for _ in range(facts["steps"]):
        slopes = []
        for row in facts["tableau"]:
            known = state + facts["step"] * sum(entry * slope for entry, slope in zip(row, slopes))
            stage = lu.solve(known + own_step * next(loads))
            slopes.append((stage - known) / own_step)
        state = stage
    np.testing.assert_allclose(state, study.snapshots[:, -1], atol=1e-9)
    assert study.system.probe @ state == pytest.approx(study.payoffs[1]["price"])
    assert study.pod is None and list(study.to_frame()["strike"]) == [0.9, 1, 1.1]


def test_optimised_dmd_is_a_variant():
    times = np.arange(30) / 10
    snapshots = np.array([np.exp(-times), np.exp(-3 * times), np.exp(-times) + np.exp(-2 * times)])
    assert sorted(hn.dmd(snapshots, 0.1, variant="dmd-optimised").rates.real) == pytest.approx([-3, -2, -1])
