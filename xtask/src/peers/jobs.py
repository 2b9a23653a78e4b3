"""Runs JOB with the program WSPAN on the file TEXT, and with its peer. It prints both results as JSON.

Programs are timed as whole processes that write to a file. Libraries are timed inside this process, without
reading the text. The inputs are seeded, and are written to the current folder.
"""

import heapq
import json
import math
import random
import re
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path

JOB, WSPAN, TEXT, *PROGRAM = sys.argv[1:]
RANDOM = random.Random(20)
BASES = "ACGT"
GENOME = ["--sequences", "--both-strands", "genome.fa"]

Lap = tuple[int, float]
Result = tuple[str, str, Lap, Lap]


def fastest(count: Callable[[], int]) -> Lap:
    """What `count` returns, and its least time in five runs, or in as many as take three seconds."""
    laps: list[Lap] = []
    while len(laps) < 5 and sum(seconds for _, seconds in laps) < 3:
        start = time.perf_counter()
        laps.append((count(), time.perf_counter() - start))
    return min(laps, key=lambda lap: lap[1])


def process(*command: str, header: bool = True, prints_count: bool = False) -> Lap:
    def run() -> int:
        with open("rows", "wb") as rows:
            return subprocess.run(command, stdout=rows, check=True).returncode

    seconds, printed = fastest(run)[1], Path("rows").read_bytes()
    return int(printed) if prints_count else printed.count(b"\n") - header, seconds


def extract(*arguments: str) -> Lap:
    return process(WSPAN, "extract", "-j1", "--no-text", *arguments)


def save(name: str, lines: Sequence[str]) -> None:
    Path(name).write_text("\n".join(lines) + "\n")


def genome() -> str:
    bases = Path(TEXT).read_text()
    save("genome.fa", [">genome", *re.findall(".{1,80}", bases)])
    return bases


def matrix(name: str, width: int) -> list[list[float]]:
    """Saves counts in which each position favours a base, and returns their log-odds, a row for each base."""
    columns = [RANDOM.sample([RANDOM.randint(40, 90), *RANDOM.sample(range(20), 3)], 4) for _ in range(width)]
    save(name, [" ".join(map(str, row)) for row in zip(*columns, strict=True)])
    return [
        [math.log2((4 * column[base] + 1) / (sum(column) + 1)) for column in columns] for base in range(4)
    ]


def matrix_scan(count: Callable[[list[float]], int]) -> tuple[list[str], Lap]:
    """The query for a matrix, and the lap of MOODS, which is given the threshold 10."""
    bases, odds, scan = genome(), matrix("site.pfm", 14), import_module("MOODS.scan").scan_dna
    strands = [odds, [row[::-1] for row in reversed(odds)]]
    lap = fastest(
        lambda: count([hit.score for hits in scan(bases, strands, [0.25] * 4, [10, 10]) for hit in hits])
    )
    return ["-s", "arctic", "--let", 'm = matrix("site.pfm")', "-e", "(?&m)", *GENOME], lap


def sites() -> Result:
    query, peer = matrix_scan(len)
    return "Sites of a 14-letter matrix above a score", "MOODS", extract("--threshold=10", *query), peer


def best_sites() -> Result:
    query, peer = matrix_scan(lambda scores: len(heapq.nlargest(10, scores)))
    return "Its ten best sites", "MOODS, given a threshold", extract("--top=10", *query), peer


def promoters() -> Result:
    numpy, bases, boxes = import_module("numpy"), genome(), [matrix(f"{name}.pfm", 6) for name in "ab"]
    codes = numpy.searchsorted(list(BASES.encode()), numpy.frombuffer(bases.encode(), "u1"))

    def count() -> int:
        windows = [codes[shift : len(codes) - 5 + shift] for shift in range(6)]
        a, b = (sum(map(numpy.take, numpy.transpose(box), windows)) for box in boxes)
        return sum(numpy.count_nonzero(a[: -6 - n] + b[6 + n :] - abs(n - 17) >= 14) for n in (16, 17, 18))

    query = ["-e", "(?<a>(?&a))(?:.{17}|(?:.{16}|.{18})(?w=-1))(?<b>(?&b))", "-s", "arctic", "--threshold=14"]
    lets = [f'--let={name} = matrix("{name}.pfm")' for name in "ab"]
    return "Two matrices with a weighted spacer", "NumPy", extract(*query, *lets, TEXT), fastest(count)


def mismatches(count: int, most: int) -> tuple[Lap, Lap]:
    bases = genome()
    probes = [bases[start:][:20] for start in RANDOM.sample(range(len(bases) - 20), count)]
    save("probes.txt", probes)
    save("probes.fa", [f">{probe}\n{probe}" for probe in probes])
    query = [
        "--let",
        'p = dict("probes.txt", iupac)',
        "-e",
        f"(?&p: term){{s<={most},w=1}}",
        "-s",
        "tropical",
    ]
    peer = process(*PROGRAM, "locate", "-j1", f"-m{most}", "-f", "probes.fa", "genome.fa")
    return extract(*query, *GENOME), peer


def primer() -> Result:
    return "A primer with up to four mismatches", "seqkit", *mismatches(1, 4)


def guides() -> Result:
    return "100 guides with up to two mismatches", "seqkit", *mismatches(100, 2)


def terms(text: str) -> list[str]:
    pairs = sorted(set(re.findall(r"\b(?=([a-z]{4,} [a-z]{4,})\b)", text)))
    return RANDOM.sample(pairs, 100_000)


def whole_words(text: str, hits: list[tuple[int, int, int]]) -> int:
    """How many hits have no word character beside them. It is not part of the peer's time."""
    return sum(
        not re.search(r"\w", text[max(start - 1, 0) : start] + text[end : end + 1]) for _, start, end in hits
    )


def phrases() -> Result:
    text, library, hits = Path(TEXT).read_text(), import_module("ahocorasick_rs"), []
    chosen = terms(text)
    save("terms.txt", chosen)

    def search() -> int:
        hits[:] = library.AhoCorasick(chosen).find_matches_as_indexes(text, overlapping=True)
        return len(hits)

    seconds, ours = fastest(search)[1], extract("--dict", "d=terms.txt", "-e", "(?&d)", TEXT)
    return "100,000 phrases in 40 MB", "ahocorasick_rs", ours, (whole_words(text, hits), seconds)


def short_texts() -> Result:
    text = Path(TEXT).read_text()
    chosen, texts = terms(text), [text[start : start + 200] for start in range(0, 40_000_000, 4_000)]
    query = import_module("wspan").compile("(?&d)", dictionaries={"d": chosen})
    find = import_module("ahocorasick_rs").AhoCorasick(chosen).find_matches_as_indexes
    ours = fastest(lambda: sum(len(list(query.extract(each))) for each in texts))
    seconds = fastest(lambda: sum(len(find(each, overlapping=True)) for each in texts))[1]
    rows = sum(whole_words(each, find(each, overlapping=True)) for each in texts)
    return (
        "The same in 10,000 calls from Python, on 200 letters each",
        "ahocorasick_rs",
        ours,
        (rows, seconds),
    )


def intrusions() -> Result:
    """A window has one login at most, so `re`, which finds one for each refusal, misses none."""
    lines = []
    for number in range(300_000):
        verdict = "granted" if number % 200 == 199 else RANDOM.choice(["refused", "noted", "noted"])
        lines.append(
            f"{number:09} portal[{RANDOM.randrange(9999)}] login {verdict} host=h{RANDOM.randrange(99)};"
        )
    save("portal.log", lines)
    save(
        "q.wspan",
        [
            r"R(a, b) :- /refused host=(?<a>\w+);/, /granted host=(?<b>\w+);/,",
            "before(a, b, 100 lines), a == b.",
        ],
    )
    text, pattern = "\n".join(lines), r"refused host=(\w+);(?=(?:.*\n){1,100}.*granted host=\1;)"
    peer = fastest(lambda: len(re.findall(pattern, text)))
    return (
        "A refusal, then a login of that host within 100 lines",
        "Python's re",
        extract("-f", "q.wspan", "portal.log"),
        peer,
    )


def repeats() -> Result:
    text = Path(TEXT).read_text()
    save("q.wspan", [r"R(a) :- /\b(?<a>\w+) (?<b>\w+)\b/, a == b."])
    peer = fastest(lambda: len(re.findall(r"\b(?=(\w+) \1\b)", text)))
    return "A word that stands twice", "Python's re", extract("-f", "q.wspan", TEXT), peer


def ripgrep(*arguments: str, prints_count: bool = False) -> Lap:
    return process(*PROGRAM, "-j1", *arguments, TEXT, header=False, prints_count=prints_count)


def tokens() -> Result:
    return (
        "The offsets of all words",
        "ripgrep",
        extract("--no-overlap", "-e", r"\w+", TEXT),
        ripgrep("-ob", r"\w+"),
    )


def token_count() -> Result:
    ours = process(WSPAN, "count", "-j1", "-e", r"\b[A-Z][a-z]+\b", TEXT, prints_count=True)
    return (
        "The number of capitalised words",
        "ripgrep",
        ours,
        ripgrep("--count-matches", r"\b[A-Z][a-z]+\b", prints_count=True),
    )


def lines() -> Result:
    return (
        "A rare word, by line",
        "ripgrep",
        extract("--lines", "-e", "Wordsworth", TEXT),
        ripgrep("-no", "Wordsworth"),
    )


def context_lines() -> Result:
    return (
        "Whole lines with a common word",
        "ripgrep",
        extract("-e", "^.*which.*$", TEXT),
        ripgrep("-b", "which"),
    )


if __name__ == "__main__":
    title, peer_name, *both = globals()[JOB]()
    counts, times = zip(*both, strict=True)
    print(json.dumps({"title": title, "peer": peer_name, "rows": list(map(int, counts)), "seconds": times}))
