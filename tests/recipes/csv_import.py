"""Runs the CSV recipe of docs/recipes.md on files as people save them, and on broken ones.

It runs psql on the current database. With --legacy-database, that must be in LATIN1.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from pages import block
from results import report, report_equal

RECIPE = block("recipes", "CREATE TEMP TABLE staging")
HEADER = "account,card,note\n"
ROW = "A-1,4111111111111111,ok\n"
#: A cell is made of these. COPY would give most of them a meaning.
PARTS = ["a", "é", " ", ",", ";", "\t", '"', "\n", "\r\n", "\\", "\\N", "\n\\.\n", "5555 5555"]


def load(file: bytes | None, recipe: str = RECIPE) -> tuple[list[list], str]:
    """Returns the loaded rows, and all that the recipe printed. Like a prompt, it goes on."""
    script = f"""{recipe.replace("ON_ERROR_STOP on", "ON_ERROR_STOP off")}
        SELECT json_agg(json_build_array(line, account, card, note)) FROM staging \\g rows.json"""
    with tempfile.TemporaryDirectory() as folder:
        if file is not None:
            Path(folder, "cards.csv").write_bytes(file)
        psql = subprocess.run(
            ["psql", "-XqAt"], input=script, cwd=folder, capture_output=True, encoding="utf-8"
        )
        rows = Path(folder, "rows.json").read_text(encoding="utf-8").strip()
    return json.loads(rows or "[]"), psql.stdout + psql.stderr


def saved_file(rng: random.Random) -> tuple[str, list[list]]:
    """Returns a file in any layout, and the rows that were planted in it."""
    separator, line_end = rng.choice(",;\t"), rng.choice(["\n", "\r\n", "\r"])
    columns = rng.sample(["account", "card", "note", "other"], 4)

    def spell(cell: str) -> str:
        is_plain = not re.search(f'^[" ]|[\r\n{separator}]', cell) and rng.random() < 0.8
        return cell if is_plain else '"' + cell.replace('"', '""') + '"'

    names = (rng.choice([name, name.upper(), f" {name.title()} "]) for name in columns)
    text = rng.choice(["", "\ufeff"]) + rng.choice(["", f'Cards, 6" wide{line_end}{line_end}'])
    text += separator.join(map(spell, names))
    rows = []
    for number in range(20):
        text += line_end + rng.choice(["", "", line_end, separator * 3 + line_end])
        cells = {name: "".join(rng.choices(PARTS, k=rng.randrange(4))) for name in columns}
        cells["account"] = f"A-{number}"
        line = 1 + len(re.findall("\r\n|\r|\n", text))
        rows.append([line, cells["account"], cells["card"], cells["note"]])
        text += separator.join(spell(cells[name]) for name in columns)
    return text + rng.choice(["", line_end]), rows


def stops(what: str, file: bytes | None, message: str, recipe: str = RECIPE) -> bool:
    rows, printed = load(file, recipe)
    is_right = not rows and message in printed and "4111" not in printed
    return report(f"{what} loads no row, and shows no card", [] if is_right else [printed])


def checks() -> Iterator[bool]:
    rng = random.Random(1954)
    failures = []
    for _ in range(20):
        (text, rows), encoding = saved_file(rng), rng.choice(["utf-8", "utf-16"])
        if load(text.encode(encoding), RECIPE.replace("utf-8", encoding))[0] != rows:
            failures.append(text)
    yield report("20 generated files give the planted cells and lines", failures)

    windows, _ = load(
        Path("docs/cards-windows.csv").read_bytes(), RECIPE.replace("utf-8", "cp1252")
    )
    found = len(windows), windows[2]
    wanted = 9, [4, "A-3", "3782-822463-10005", "café"]
    yield report_equal("the file from Windows loads with its encoding", found, wanted)
    inches, printed = load(f'{HEADER}4111111111111111,18,6" by 4" box\n{ROW}'.encode())
    yield report_equal("inch marks stay", [row[3] for row in inches], ['6" by 4" box', "ok"])
    yield report("the summary shows no cell", re.findall(".*4111.*", printed))

    start = HEADER + ROW * 5000
    for what, text, message in [
        ("a file with no header", ROW * 2, "no header: none of the lines 1 to 2"),
        ("an empty file", "", "no header"),
        ("a column that is named twice", f"card,{HEADER}18,{ROW}", "line 1: the header names"),
        ("a cell too many", f"{start}18,{ROW}", "line 5002: 4 cells, but the header has 3"),
        ("a line that would end COPY's data", f"{start}\\.\n{ROW}", "line 5002: 1 cells"),
        ("a quote that is never closed", f'{HEADER}{ROW}"{start}', "line 3: a quote is never"),
        ("a NUL", f"{start}\0{ROW}", "line 5002: a NUL"),
    ]:
        yield stops(what, text.encode(), message)
    yield stops("another encoding", f"{start}é{ROW}".encode("cp1252"), "is not in utf-8")
    yield stops("a missing file", None, "No such file")
    with_more_columns = RECIPE.replace("card note'", "card note card'")
    yield stops("a column that staging lacks", start.encode(), "extra data", with_more_columns)


def checks_in_latin1() -> Iterator[bool]:
    rows, _ = load(f"\ufeff{HEADER}é,18,\n".encode())
    yield report_equal("a byte-order mark loads into LATIN1", rows, [[2, "é", "18", ""]])
    yield stops("a letter that LATIN1 lacks", f"{HEADER}{ROW}ж{ROW}".encode(), "no equivalent")


if __name__ == "__main__":
    passed = list(checks_in_latin1() if "--legacy-database" in sys.argv else checks())
    sys.exit(not all(passed))
