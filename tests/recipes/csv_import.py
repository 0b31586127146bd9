"""Runs the CSV recipe of docs/recipes.md on files as people save them, and on broken ones.

It runs psql on the current database. With --legacy-database, that must be in LATIN1.
"""

import itertools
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
#: The last three have fewer than six digits. All are made up or published test numbers.
NUMBERS = [
    "4111111111111111",
    "4111 1111 1111 1111",
    "4.11111E+15",
    "ZZ00BCDFGHJ8",
    "zzbcdfghjkl5",
    "ZZG00BCDFGH7",
]
NOTES = [
    "To:\n1 High St, Leeds, UK",
    "Flat 2, 1 High St\nLeeds, UK",
    'Hello, all,\nthe 6.1" screen broke.\n\nThanks, Ann',
    "To:\nAnn, Leeds, 0113 496 0000",
    "Call:\nAnn, Sales, 0113 496 0000\nBob, Support, 0113 496 0001",
    "Order 20260115\nOrder 20260116",
]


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
    header_end, row_end = (separator * rng.choice([0, 0, 1, 2]) for _ in range(2))
    text += separator.join(map(spell, names)) + header_end
    rows = []
    for number in range(20):
        text += line_end + rng.choice(["", "", line_end, separator * 3 + line_end])
        cells = {name: "".join(rng.choices(PARTS, k=rng.randrange(4))) for name in columns}
        cells["account"] = f"A-{number}"
        line = 1 + len(re.findall("\r\n|\r|\n", text))
        rows.append([line, cells["account"], cells["card"], cells["note"]])
        text += separator.join(spell(cells[name]) for name in columns) + row_end
    return text + rng.choice(["", line_end]), rows


def failures_to_stop(file: bytes | None, message: str, recipe: str = RECIPE) -> list[str]:
    rows, printed = load(file, recipe)
    return [] if not rows and message in printed and "4111" not in printed else [printed]


def stops(what: str, file: bytes | None, message: str, recipe: str = RECIPE) -> bool:
    claim = f"{what} loads no row, and shows no card"
    return report(claim, failures_to_stop(file, message, recipe))


def spelled(lines: list[list[str]], separator: str = ",", line_end: str = "\n") -> bytes:
    return "".join(separator.join(cells) + line_end for cells in lines).encode()


def four_rows(number: str = NUMBERS[0]) -> list[list[str]]:
    """Returns the cells of a header and of four rows."""
    return [["account", "card", "note"], *([f"A-{n}", number, "ok"] for n in range(1, 5))]


def stray_quotes() -> Iterator[bool]:
    """Each case has two stray quotes in the same column, on any two lines."""
    rng = random.Random(1954)
    swallowing, in_header, inside = [], [], []
    for column, (first, second) in itertools.product(range(3), itertools.combinations(range(5), 2)):
        layout = rng.choice(",;\t"), rng.choice(["\n", "\r\n", "\r"])
        lines = four_rows(NUMBERS[len(swallowing) % len(NUMBERS)])
        lines[first][column] = '"' + lines[first][column]
        lines[second][column] += '"'
        if first > 0:
            message = f"line {first + 1}: a stray quote"
            swallowing.append(failures_to_stop(spelled(lines, *layout), message))
        else:
            rows, printed = load(spelled(lines, *layout))
            in_header += [] if len(rows) == 4 or "no header" in printed else [printed]

        lines = four_rows()
        lines[first][column] += '"x'
        lines[second][column] += '"x'
        wanted = [[at + 1, *lines[at]] for at in range(1, 5)] if first > 0 else []
        inside += [] if load(spelled(lines, *layout))[0] == wanted else [lines]
    claim = f"{len(swallowing)} pairs of quotes that swallow rows stop the load, and show no card"
    yield report(claim, [*itertools.chain(*swallowing)])
    yield report("a quote that opens in the header loses no row unseen", in_header)
    yield report("quotes inside cells stay, but one inside a name stops the load", inside)

    for what, rows in {
        "a lone quote as two notes": 'A-2,5555555555554444,"\nA-3,4111111111111111,"\n',
        "a stray quote beside a quoted comma": f'"Lee, Ann",18181818,"rush\n{ROW[:-1]}27"\n',
        "a stray quote in a row with no card": f'A-2,,"rush\n{ROW}{ROW[:-1]}27"\n',
    }.items():
        yield stops(what, f"{HEADER}{ROW}{rows}".encode(), "line 3: a stray quote")

    failures = []
    quoted = ('"' + note.replace('"', '""') + '"' for note in NOTES)
    lines = [four_rows()[0], *(["A-1", NUMBERS[0], note] for note in quoted)]
    for order in [(0, 1, 2), (0, 2, 1), (2, 0, 1)]:
        rows, printed = load(spelled([[cells[at] for at in order] for cells in lines]))
        failures += [] if [row[3] for row in rows] == NOTES else [printed]
    yield report("notes and addresses of several lines load, in any column", failures)


def ending_separators() -> Iterator[bool]:
    header, *rows = four_rows()
    wanted = [[number, *cells] for number, cells in enumerate(rows, start=2)]
    for what, lines in {
        "every row": [header, *([*cells, ""] for cells in rows)],
        "only the header": [[*header, ""], *rows],
    }.items():
        found = load(spelled(lines, ";"))[0]
        yield report_equal(f"a separator that ends {what} is left out", found, wanted)

    shifted, ended = "Lee, Ann,4111111111111111,\n", ROW.replace("\n", ",\n")
    for what, text, message in [
        ("a shifted row", HEADER + ROW + shifted, "line 3: 4 cells, but line 2 has 3"),
        ("a shifted first row", HEADER + shifted + ROW, "line 3: 3 cells, but line 2 has 4"),
        ("a row that lacks the last separator", HEADER + ended + ROW, "line 3: 3 cells"),
        ("a cell beyond the names", f"{HEADER[:-1]},\n{ended}18,{ROW}", "line 3: 4 cells, but the"),
        ("a file whose rows are all short", HEADER + ROW.replace(",ok", ""), "line 2: 2 cells"),
    ]:
        yield stops(what, text.encode(), message)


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
    from_excel = load(f"{HEADER}Müller,18,\r\n".encode("utf-8-sig"))[0]
    yield report_equal("Excel's CSV UTF-8 loads as printed", from_excel, [[2, "Müller", "18", ""]])
    yield stops("a missing file", None, "No such file")
    with_more_columns = RECIPE.replace("card note'", "card note card'")
    yield stops("a column that staging lacks", start.encode(), "extra data", with_more_columns)
    yield from stray_quotes()
    yield from ending_separators()


def checks_in_latin1() -> Iterator[bool]:
    rows, _ = load(f"\ufeff{HEADER}é,18,\n".encode())
    yield report_equal("a byte-order mark loads into LATIN1", rows, [[2, "é", "18", ""]])
    yield stops("a sign that LATIN1 lacks", f"{HEADER}{ROW}€{ROW}".encode(), "no equivalent")


if __name__ == "__main__":
    passed = list(checks_in_latin1() if "--legacy-database" in sys.argv else checks())
    sys.exit(not all(passed))
