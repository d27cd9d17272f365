"""How the package behaves as part of a process. No process started here can find .NET."""
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from conftest import PUT, ROOT

import hestonnative as hn

MANY = f"hn.price(**{PUT | dict(exercise='american', tolerance=1e-7)} | dict(kappa=np.linspace(1, 3, 10**5)))"


def python(*words, **environment):
    return subprocess.Popen([sys.executable, *words], env=environment, text=True, stdout=subprocess.PIPE)


def script(code, **environment):
    return python("-c", "import numpy as np, hestonnative as hn\n" + code, **environment)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_samples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    samples = re.findall("```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    process = python("-c", "".join(samples))
    printed = process.communicate()[0].splitlines()
    assert process.returncode == 0 and printed
    assert printed == re.findall(r"^print\(.*  # (.*)", "".join(samples), re.MULTILINE)


def test_the_example_draws_its_plot(tmp_path):
    example = python(ROOT / "examples/american_risk.py", ROOT / "examples/chain.csv", tmp_path / "risk.png",
                     MPLCONFIGDIR=str(tmp_path))
    assert re.search(r"Fit\(v0=0.050.*\n8\d of 82 rows are ok", example.communicate()[0])
    assert (tmp_path / "risk.png").read_bytes().startswith(b"\x89PNG")


def test_the_native_lu_and_the_widest_vectors_are_in_use(heston):
    def in_use(rows):
        return [row["library"] for row in rows if row["status"] == "in use"]

    assert in_use(hn.doctor()) == in_use(heston("doctor")) and "native" in in_use(hn.doctor())


@pytest.mark.parametrize("vectors", ["base", "avx2"])
def test_each_narrower_build_gives_the_same_price(vectors):
    code = f"print(hn.price(**{PUT}, exercise='american').price, hn.doctor()[-1]['library'])"
    price, width = script(code, HESTON_VECTORS=vectors).communicate()[0].split()
    assert float(price) == pytest.approx(hn.price(**PUT, exercise="american").price, abs=1e-8)
    assert int(width.split("-")[0]) <= {"base": 128, "avx2": 256}[vectors]


def test_no_code_under_the_lgpl_is_linked_in():
    engines = list(Path(hn.__file__).parent.glob("*heston-*"))
    assert engines and not any(b"SparseLU" in engine.read_bytes() for engine in engines)


@pytest.mark.parametrize("work", [MANY, "hn.train(exercise='american', tolerance=1e-6)"])
def test_ctrl_c_stops_the_work_and_the_package_goes_on(work):
    process = script(f"""
import signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    threading.Timer(0.5, print, ['working'], dict(flush=True)).start()
    {work}
except KeyboardInterrupt:
    [thread.join() for thread in threading.enumerate() if thread is not threading.main_thread()]
    print(hn.price(**{PUT}).status)""")
    try:
        assert process.stdout.readline() == "working\n"  # another thread ran, so the GIL was free
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[0] == "ok\n"
    finally:
        process.kill()


def test_threads_and_forked_processes_get_the_same_prices():
    terms = PUT | dict(exercise="american", tolerance=1e-4, kappa=list(range(1, 30)))
    expected, found = hn.price(**terms).price, []
    threads = [threading.Thread(target=lambda: found.append(hn.price(**terms).price)) for _ in range(4)]
    [thread.start() for thread in threads], [thread.join() for thread in threads]
    np.testing.assert_array_equal(found, [expected] * 4)
    process = script(f"""
import multiprocessing
def total(_): return sum(hn.price(**{terms}).price.sum() for _ in range(20)) / 20
total(0)
print(multiprocessing.get_context('fork').Pool(2).map_async(total, range(2)).get(60)[1])""")
    assert float(process.communicate()[0]) == pytest.approx(expected.sum())


def test_the_header_serves_a_c_program(tmp_path):
    folder = Path(hn.__file__).parent
    sample = re.search("```c\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)[1]
    subprocess.run(["cc", "-xc", "-", f"-I{folder}", f"-L{folder}", "-lheston", f"-Wl,-rpath,{folder}", "-Werror",
                    "-o", tmp_path / "sample"], input=sample.encode(), check=True)
    printed = subprocess.check_output(tmp_path / "sample", env={}).split()
    assert list(map(float, printed)) == pytest.approx(hn.price(**PUT | dict(strike=[90, 100, 110])).price, abs=1e-4)
