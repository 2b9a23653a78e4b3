"""Prints how many rows LIBRARY finds for QUERY in FILE, and the seconds to compile and iterate."""

import importlib
import sys
import time
from collections import deque
from pathlib import Path


def main(name: str, query: str, file: str) -> None:
    library, document = importlib.import_module(name), Path(file).read_bytes().decode()
    start = time.perf_counter()
    if name == "wspan":
        rows = library.compile(query).extract(document)
    else:
        # Its default limits refuse the larger workloads.
        compiled = library.reql(query, max_mempool_duplications=20, max_deterministic_states=1_000_000)
        rows = compiled.finditer(document)
    # Counts without running Python code for each row.
    last = deque(enumerate(rows, 1), maxlen=1)
    print(last[0][0] if last else 0, time.perf_counter() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
