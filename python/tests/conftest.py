"""The tests run against the installed wheel, and compare it with the built command line."""
import json
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
MODEL = dict(v0=0.04, kappa=2, theta=0.05, sigma=0.5, rho=-0.7)
PUT = dict(type="put", spot=100, strike=100, maturity=1, rate=0.05, **MODEL)


@pytest.fixture
def heston():
    def run(*words, **flags):
        words += tuple(word for name, value in flags.items() for word in ("--" + name.replace("_", "-"), value))
        command = [ROOT / "artifacts/bin/heston", *map(str, words), "--format", "json"]
        return json.loads(subprocess.run(command, capture_output=True).stdout)
    return run
