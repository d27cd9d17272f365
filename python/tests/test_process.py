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


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/simulation.md"])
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
    prices = f"(hn.price(**{PUT}, exercise='american', tolerance=one).price for one in (1e-4, 1e-5))"
    code = f"print(*{prices}, hn.doctor()[-1]['library'])"
    small, large, width = script(code, HESTON_VECTORS=vectors).communicate()[0].split()
    assert float(small) == pytest.approx(hn.price(**PUT, exercise="american", tolerance=1e-4).price, abs=1e-8)
    # Large factors step the premium in single precision, where a build without fused multiply-add rounds otherwise.
    assert float(large) == pytest.approx(hn.price(**PUT, exercise="american").price, abs=1e-8 * PUT["strike"])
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


def test_ctrl_c_stops_one_long_row_and_a_handler_that_goes_on_still_gets_the_price():
    row = PUT | dict(exercise="american", maturity=20, sigma=2, tolerance=1e-8, risk=True)
    process = script(f"""
import os, signal, threading, time
def price(handler):
    signal.signal(signal.SIGINT, handler)
    threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT]).start()
    start = time.process_time()
    try:
        print(hn.price(**{row}).price > 0, end=' ')
    except KeyboardInterrupt:
        print('stopped', end=' ')
    return time.process_time() - start
print(price(signal.default_int_handler) < price(lambda *_: None) / 2, signal.set_wakeup_fd(-1))""")
    assert process.communicate()[0] == "stopped True True -1\n"


def test_the_threads_of_a_shared_openblas_are_left_as_they_were():
    process = script("""
import ctypes
blas = ctypes.CDLL('libopenblas.so.0')
blas.openblas_set_num_threads(2)
hn.doctor(), hn.pod(np.eye(3), lapack='openblas')
print(blas.openblas_get_num_threads())""")
    assert process.communicate()[0] == "2\n"


def test_workers_can_be_forked_under_a_limit_on_the_address_space():
    process = script(f"""
import multiprocessing, resource
resource.setrlimit(resource.RLIMIT_AS, (16 * 10**9,) * 2)
def status(_): return str(hn.price(**{PUT}, exercise='american').status)
print(status(0), *multiprocessing.get_context('fork').Pool(2).map_async(status, range(2)).get(60))""")
    assert process.communicate()[0] == "ok ok ok\n"


def test_the_c_library_survives_null_a_change_of_folder_dlclose_and_fork(tmp_path):
    subprocess.run(["cc", Path(__file__).with_name("host.c"), f"-I{ROOT}/native/include", "-o", tmp_path / "host"],
                   check=True)
    printed = subprocess.check_output(tmp_path / "host", cwd=Path(hn.__file__).parent, text=True, timeout=60)
    stated = re.findall(r"SIG[A-Z]+", (ROOT / "native/include/heston.h").read_text())
    assert {signal.Signals(int(number)).name for number in printed.split()} == {*stated}


def test_the_dask_example_spreads_a_book():
    pytest.importorskip("distributed")
    example = python(ROOT / "examples/dask_book.py", ROOT / "examples/chain.csv")
    assert "2000 of 2000 rows are ok" in example.communicate()[0]
