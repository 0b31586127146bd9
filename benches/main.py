"""Runs the benchmark on the server that benches/run started."""

import argparse
import os
import re
from pathlib import Path

import cleaning
import column
import ratios
import report
import scale
import search
from data import Data
from session import Session, progress


def machine(session: Session) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    cpu = model[1] if model else os.uname().machine
    version = session.run("SHOW server_version")
    return f"{cpu}, {os.cpu_count()} cores, {memory:.0f} GiB; PostgreSQL {version}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scratch", type=Path, help="a folder that the server can read")
    parser.add_argument("out", type=Path, help="holds criterion/, and gets the results")
    parser.add_argument("--rows", type=int, required=True, help="the largest bulk load")
    parser.add_argument("--rounds", type=int, required=True)
    args = parser.parse_args()
    if args.rows < 1000 or args.rounds < 2:
        parser.error("ROWS must be at least 1000, and ROUNDS at least 2")
    scale.require_disk(args.scratch, args.rows)

    with Session() as session:
        progress("Making the data")
        data = Data(session, args.scratch, min(args.rows, 250_000))
        races = ratios.Races(session, data, args.rounds)
        ways, comparisons = races.one_job()
        for family in [
            races.portable,
            races.filters,
            races.values,
            races.writes,
            races.imports,
            races.cards,
            races.plain_rule,
            races.languages,
        ]:
            comparisons += family()
        comparisons += races.long_texts(max(1, min(100, args.rows // 100_000)))
        comparisons += search.run_all(
            session, min(max(1000, args.rows // 2), 5_000_000), args.rounds
        )
        comparisons += cleaning.run_all(session, args.rows, args.rounds)
        comparisons += column.triggers(session, args.rows, args.rounds)
        comparisons += ratios.in_core(args.out / "criterion")
        results = f"{machine(session)}; {args.rounds} rounds\n\n{report.ratio_table(comparisons)}"
        results += f"\n{report.memory_table(cleaning.memory(session))}"
        print(f"\n{results}", flush=True)
        bulk = report.update_table(column.updates(session, args.rows)) + "\n"
        bulk += report.scale_table(scale.run_all(session, args.rows, min(args.rounds, 3)))
    print(f"\n{bulk}")
    (args.out / "results.md").write_text(f"{results}\n{bulk}")
    (args.out / "performance.svg").write_text(report.chart(ways))


if __name__ == "__main__":
    main()
