"""Really loads many rows, and watches the time and the backend's private memory."""

import itertools
import re
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from data import FIRST_PAYLOAD, append
from session import Session, check, progress

#: Every way is run at up to this size. Above it, only those in `LARGE` are.
ALL_WAYS_ROWS = 10_000_000
STREAMED, BEST = "INSERT, streamed", "COPY pipe, FREEZE"
LARGE = [STREAMED, BEST]

# 52 bytes a row in the table, 18 in the spilled series, and up to 72 of WAL until it is recycled.
TABLE_AND_SPILL_BYTES, WAL_BYTES, MOST_WAL = 70, 72, 6 * 10**9


@dataclass
class Run:
    way: str
    rows: int
    seconds: float
    #: The highest RssAnon of any one client backend, and the bytes written to temporary files.
    private_kb: int
    spilled: int


def require_disk(folder: Path, rows: int) -> None:
    needed = rows * TABLE_AND_SPILL_BYTES + min(rows * WAL_BYTES, MOST_WAL) + 10**9
    free = shutil.disk_usage(folder).free
    if free < needed:
        sys.exit(
            f"{rows} rows need {needed / 1e9:.0f} GB in {folder.parent}, which has "
            f"{free / 1e9:.0f} GB free. Lower ROWS, or set TMPDIR to a larger disk."
        )


def private_kb(pid: str) -> int:
    found = re.search(r"RssAnon:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    assert found
    return int(found[1])


def measure(way: str, rows: int, statements: list[str], answer: str | None = "") -> Run:
    """Runs the statements at once, each in a new backend. Each must print the answer, if any."""
    progress(f"{way}: {rows:,} rows")
    # The sessions close first on the way out, so that Ctrl-C does not wait for a query.
    with ThreadPoolExecutor() as pool, ExitStack() as stack:
        watcher = stack.enter_context(Session())
        watcher.run("CHECKPOINT")
        sessions = [stack.enter_context(Session()) for _ in statements]
        pids = [session.run("SELECT pg_backend_pid()") for session in sessions]
        running = list(map(pool.submit, (session.timed for session in sessions), statements))
        peak = spilled = 0
        for tick in itertools.count(1):
            if tick % 300 == 0:
                progress(f"  still running, about {tick // 10} s")
            peak = max(peak, *map(private_kb, pids))
            spill = watcher.run("SELECT coalesce(sum(size), 0) FROM pg_ls_tmpdir()")
            spilled = max(spilled, int(spill))
            if not wait(running, timeout=0.1).not_done:
                break
        for future in running:
            if answer is not None:
                check(way, future.result()[0], answer)
        return Run(way, rows, max(future.result()[1] for future in running), peak, spilled)


def loads(rows: int) -> dict[str, list[str]]:
    """Each way to fill the table big, as the statements for one connection or for several."""
    first, middle, last = FIRST_PAYLOAD, FIRST_PAYLOAD + rows // 2, FIRST_PAYLOAD + rows - 1

    def numbers(start: int = first, end: int = last) -> str:
        return f"SELECT luhn_append(generate_series({start}, {end})) AS v"

    def pipe(copy: str) -> list[str]:
        return [f"\\setenv numbers '{numbers()}'\nBEGIN; TRUNCATE big;\n{copy}\nCOMMIT"]

    recipes = Path("docs/recipes.md").read_text(encoding="utf-8")
    (printed,) = re.findall(r"^\\copy vouchers (.*)", recipes, re.MULTILINE)
    return {
        "INSERT, series in FROM": [
            f"INSERT INTO big SELECT luhn_append(g) FROM generate_series({first}, {last}) AS g"
        ],
        STREAMED: [f"INSERT INTO big {numbers()}"],
        "INSERT, streamed, 2 connections": [
            f"INSERT INTO big {numbers(end=middle - 1)}",
            f"INSERT INTO big {numbers(start=middle)}",
        ],
        "CREATE TABLE AS": [f"DROP TABLE big; CREATE TABLE big AS {numbers()}"],
        "COPY pipe": pipe(f"\\copy big {printed.removesuffix('(FREEZE)')}"),
        BEST: pipe(f"\\copy big {printed}"),
    }


def load(session: Session, way: str, rows: int) -> Run:
    session.run("DROP TABLE IF EXISTS big; CREATE TABLE big (v text)")
    run = measure(way, rows, loads(rows)[way])
    summary = session.run(
        "BEGIN; SET LOCAL max_parallel_workers_per_gather = 2;"
        "SELECT count(*), count(*) FILTER (WHERE luhn_valid(v)), min(v), max(v) FROM big; COMMIT"
    )
    ends = (append(str(FIRST_PAYLOAD + offset)) for offset in (0, rows - 1))
    check(way, summary, "|".join([str(rows), str(rows), *ends]))
    return run


def searches(session: Session, rows: int) -> list[Run]:
    """Looks for one bad number in big, with no workers and with those that the planner chooses."""
    session.run("INSERT INTO big VALUES ('3748'); ANALYZE big")
    search = "SELECT * FROM big WHERE NOT luhn_valid(v)"
    parallel = "SET max_parallel_workers_per_gather = 2;"
    return [
        measure("Find one bad number, no workers", rows, [search], "3748"),
        measure("Find one bad number, workers allowed", rows, [parallel + search], "3748"),
    ]


def run_all(session: Session, rows: int, rounds: int) -> list[Run]:
    small = min(rows, ALL_WAYS_ROWS)
    runs = []
    turns = [(small, list(loads(small)))] * rounds
    if rows > small:
        turns.append((rows, LARGE))
    for size, ways in turns:
        runs += [load(session, way, size) for way in ways]
        runs += searches(session, size)
    return runs
