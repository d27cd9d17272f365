"""What the Python package adds to the solve. The C# benchmark runs it beside the same work.

    overhead.py BOOK.csv

It prints one JSON object of seconds.
"""
import csv
import json
import subprocess
import sys
import timeit
from typing import Any, Callable

import numpy as np

import hestonnative

TIMED_IMPORT = "import numpy, time; t = time.perf_counter(); import hestonnative; print(time.perf_counter() - t)"


def fastest(work: Callable[[], Any], calls: int) -> float:
    return min(timeit.repeat(work, number=calls, repeat=5)) / calls


def column(cells: list[str]) -> Any:
    """One value if all rows share it, as a user would pass it, and else an array."""
    values = np.array(cells, str if cells[0].isalpha() else float)
    return values[0].item() if len(set(cells)) == 1 else values


def main(path: str) -> None:
    with open(path) as file:
        rows = list(csv.DictReader(file))
    book = {name: column([row[name] for row in rows]) for name in rows[0] if rows[0][name]}
    first = {name: column([rows[0][name]]) for name in book}
    print(json.dumps({
        "import": min(float(subprocess.check_output([sys.executable, "-c", TIMED_IMPORT])) for _ in range(5)),
        "call": fastest(lambda: hestonnative.price(**first, tolerance=1e-4).price, 500),
        "book": fastest(lambda: hestonnative.price(**book, tolerance=1e-4).price, 1),
    }))


if __name__ == "__main__":
    main(sys.argv[1])
