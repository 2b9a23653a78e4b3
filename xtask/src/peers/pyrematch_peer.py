"""Prints how many rows pyrematch finds for QUERY in FILE, and the seconds to compile and iterate."""

import sys
import time
from collections import deque
from pathlib import Path

import pyrematch  # type: ignore[import-not-found]


def main(query: str, file: str) -> None:
    document = Path(file).read_bytes().decode()
    start = time.perf_counter()
    # Its default limits refuse the larger workloads.
    compiled = pyrematch.reql(query, max_mempool_duplications=20, max_deterministic_states=1_000_000)
    # Counts without running Python code for each row.
    last = deque(enumerate(compiled.finditer(document), 1), maxlen=1)
    print(last[0][0] if last else 0, time.perf_counter() - start)


if __name__ == "__main__":
    main(*sys.argv[1:])
