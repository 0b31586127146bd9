"""Runs the examples in Markdown files, and compares what they print with what they show.

Each page gets a database of its own, and a scratch folder with the page's files and sql/.

- A ```sql block must print what the ```text block after it shows, or nothing if there is none. One
  after the line `<!-- not run: REASON -->` is passed over. The line `<!-- before: SQL -->` gives
  statements to run first.
- A ```sh block is held to the same, if it comes after the line `<!-- run -->`.
- Any other HTML comment, or one that is not just before such a block, fails.
- In a table whose last columns are Test and Example, each test must pass its example as n, and
  fail it once its first digit is changed.
- In a table whose last columns are a type, `keep` and Result, cleaning must give each result.
"""

import difflib
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from database import is_pg_dump_too_old, value_of
from pages import BLOCK

TABLE = re.compile(r"\| Test \| Example \|\n.*\n(?P<rows>(?:\|.*\n)+)")
CLEANING = re.compile(r"\| `(?P<type>\w+)` \| `keep` \| Result \|\n.*\n(?P<rows>(?:\|.*\n)+)")
MARKER = re.compile(
    r"<!-- (?:run -->\n```sh|before: .+ -->\n```sql|not run: .+ -->\n```(?:sql|sh))\n"
)
END = "-- end of example --"


@dataclass
class Example:
    offset: int
    script: str
    shown: str


def unknown_markers(text: str) -> list[int]:
    """Returns the offset of each HTML comment that would do nothing, or turn a test off unseen."""
    starts = (comment.start() for comment in re.finditer("<!--", text))
    return [at for at in starts if text[at - 1 : at] not in "\n" or not MARKER.match(text, at)]


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def blocks(text: str, folder: Path) -> Iterator[Example]:
    for block in BLOCK.finditer(text):
        script = block["code"]
        if "pg_dump --" in script and is_pg_dump_too_old():
            print("skipped - an example with pg_dump, which is older than this server")
            continue
        if block["language"] == "sh" and block["note"] == "<!-- run -->\n":
            file = folder / f"{block.start()}.sh"
            file.write_text(script)
            script = f"\\setenv PGDATABASE :DBNAME\n\\! bash -e {file.name} || echo 'it failed'\n"
        elif before := re.fullmatch("<!-- before: (.*) -->\n", block["note"] or ""):
            script = f"{before[1]}\n{script}"
        elif block["language"] == "sh" or (block["note"] or "").startswith("<!-- not run: "):
            continue
        yield Example(block.start(), script, block["shown"] or "")


def table_rows(text: str) -> Iterator[Example]:
    for table in TABLE.finditer(text):
        for row in table["rows"].splitlines():
            test, number = re.findall("`(.*?)`", row)[-2:]
            typo = re.sub(r"\d", lambda digit: str((int(digit[0]) + 1) % 10), number, count=1)
            values = f"(VALUES ('{number}'), ('{typo}')) AS v(n)"
            yield Example(table.start(), f"COPY (SELECT {test} FROM {values}) TO STDOUT;\n", "t\nf")


def cleaning_rows(text: str) -> Iterator[Example]:
    for table in CLEANING.finditer(text):
        for row in table["rows"].splitlines():
            given, keep, result = (cell.strip(" `") for cell in row.split("|")[-4:-1])
            call = f"luhn_clean_cards($${given}$$::{table['type']}, nullif($${keep}$$, ''))"
            yield Example(
                table.start(), f"SELECT {call} AS result \\gset\n\\echo :result\n", result
            )


def psql(script: str, database: str = "postgres", folder: Path | None = None) -> str:
    command = ["psql", "--no-psqlrc", "--quiet", "--pset=footer=off", database]
    return subprocess.run(
        command,
        input=script,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        cwd=folder,
        check=True,
    ).stdout


def lines(output: str) -> list[str]:
    """Leaves out blank lines, and the progress of a script."""
    is_shown = re.compile(r"(?!psql:\S+ INFO: )\s*\S").match
    return [line.rstrip() for line in output.splitlines() if is_shown(line)]


def failures(page: Path, folder: Path) -> int:
    text = page.read_text(encoding="utf-8")
    if markers := unknown_markers(text):
        for offset in markers:
            print(f"not ok - {page}:{line_at(text, offset)}: unknown or misplaced marker")
        return len(markers)
    examples = [*blocks(text, folder), *table_rows(text), *cleaning_rows(text)]
    if not examples:
        return 0
    has_fdw = "SELECT count(*) FROM pg_available_extensions WHERE name = 'postgres_fdw'"
    if "CREATE EXTENSION postgres_fdw" in text and value_of(has_fdw) == "0":
        print(f"skipped - {page}: this server has no postgres_fdw")
        return 0
    database = f"docs_{page.stem.lower()}"
    psql(f'CREATE DATABASE "{database}"')
    if not any(re.search("CREATE EXTENSION luhn_ext|portable.sql", e.script) for e in examples):
        psql("CREATE EXTENSION luhn_ext", database)
    script = "".join(f"{example.script}\\echo '{END}'\n" for example in examples)
    for file in {*page.parent.glob("*.csv"), Path("sql")}:
        (folder / file.name).symlink_to(file.resolve())
    outputs = psql(script, database, folder).split(END)[:-1]

    failed = 0
    for example, output in zip(examples, outputs, strict=True):
        shown, printed = lines(example.shown), lines(output)
        if shown != printed:
            failed += 1
            line = line_at(text, example.offset)
            diff = difflib.unified_diff(shown, printed, f"{page}:{line}", "psql", lineterm="")
            print(*diff, sep="\n")
    print(f"{'not ok' if failed else 'ok'} - {page}: {len(examples)} examples")
    return failed


if __name__ == "__main__":
    failed = 0
    for name in sys.argv[1:]:
        with tempfile.TemporaryDirectory() as scratch:
            failed += failures(Path(name), Path(scratch))
    sys.exit(min(1, failed))
