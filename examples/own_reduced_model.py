"""A reduced model of your own, from a study's export. This one keeps the first steps, which span a Krylov space.

    heston study european --export system
    python own_reduced_model.py system
"""
import json
import sys
from pathlib import Path

import numpy as np
import scipy.io
import scipy.linalg

folder = Path(sys.argv[1])
facts = json.loads((folder / "system.json").read_text())
if facts["version"] != 1:
    sys.exit("this example takes Euler's steps; run the study with --scheme euler")
mass, stiffness = (scipy.io.mmread(folder / f"{name}.mtx").tocsr() for name in ("mass", "stiffness"))
initial, probe, loads, snapshots = (
    np.load(folder / f"{name}.npy") for name in ("initial", "probe", "loads", "snapshots"))

for size in (4, 8, 12, 16, 20):
    basis = scipy.linalg.qr(np.column_stack([initial, snapshots[:, :size - 1]]), mode="economic")[0]
    small_mass = basis.T @ (mass @ basis)
    lu = scipy.linalg.lu_factor(small_mass + facts["step"] * basis.T @ (stiffness @ basis))
    state = np.linalg.solve(small_mass, basis.T @ (mass @ initial))
    for load in loads.T @ basis:
        state = scipy.linalg.lu_solve(lu, small_mass @ state + facts["step"] * load)
    price = probe @ basis @ state
    print(f"{size:2} vectors: price {price:.9f}, error {abs(price - facts['price']):.1e}")
