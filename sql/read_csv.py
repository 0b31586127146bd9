"""Writes the named columns of a CSV file for psql's \\copy, each row after the number of its line.

Usage: python3 read_csv.py FILE ENCODING COLUMN...
It writes every row or none, and no message has a value. docs/recipes.md has the recipe.
"""

import csv
import re
import sys
from collections.abc import Iterator

COPY_ESCAPES = str.maketrans({"\\": r"\\", "\t": r"\t", "\n": r"\n", "\r": r"\r"})
#: An error in COPY quotes this many bytes of its row, so only the line's number stands there.
QUOTED_BYTES = 100
LINE_END = re.compile(r"\r\n|\r|\n")
#: Six digits, or a code that may have fewer before its check digit, such as an ISIN or a CUSIP.
NUMBER = re.compile(r"\d(\D*\d){5}|[0-9A-Z]{8}\d", re.IGNORECASE)


def find_header(lines: list[str], columns: list[str]) -> tuple[int, str, list[str]]:
    """Returns the number of the first line that names every column, its separator and its names."""
    for number, line in enumerate(lines, start=1):
        for separator in ",;\t":
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            names = [cell.strip().casefold() for cell in cells]
            while names and not names[-1]:
                names.pop()
            if all(column in names for column in columns):
                if any(names.count(column) > 1 for column in columns):
                    sys.exit(f"line {number}: the header names a column twice")
                return number, separator, names
    sys.exit(f"no header: none of the lines 1 to {len(lines)} names all of {', '.join(columns)}")


def has_swallowed_row(cells: list[str], separator: str, places: list[int]) -> bool:
    """Tells whether a cell that spans lines looks like rows, once its quotes count as plain text.

    Two such lines must have a whole row's cells, and a number at the same one of the places.
    """
    for quoted, cell in enumerate(cells):
        first, *later = (line.split(separator) for line in LINE_END.split(cell))
        if not later or len(cells[:quoted] + first) != len(cells):
            continue
        lines = [cells[:quoted] + first, *later[:-1], later[-1] + cells[quoted + 1 :]]
        rows = [line for line in lines if len(line) == len(cells)]
        for place in places:
            has_number = [bool(NUMBER.search(row[place])) for row in rows]
            # A note may list phone numbers, so its own column counts only with the first line.
            if sum(has_number) > 1 and (has_number[0] or place != quoted):
                return True
    return False


def read_rows(lines: list[str], header: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Returns each row below the header that is not empty, after the number of its first line."""
    reader = csv.reader(lines[header:], delimiter=separator, skipinitialspace=True, strict=True)
    number = header + 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield number, cells
            number = header + reader.line_num + 1
    except csv.Error:
        sys.exit(f"line {number}: a quote is never closed, or text follows the closing quote")


def rows_for_copy(lines: list[str], columns: list[str]) -> Iterator[str]:
    header, separator, names = find_header(lines, columns)
    places = [names.index(column) for column in columns]
    first_number = width = 0
    for number, cells in read_rows(lines, header, separator):
        if not first_number:
            first_number, width = number, len(cells)
        if len(cells) < len(names) or "".join(cells[len(names) :]).strip():
            sys.exit(f"line {number}: {len(cells)} cells, but the header has {len(names)} names")
        # A stray separator shifts a row, which shows only in this way if its last cell is empty.
        if len(cells) != width:
            sys.exit(f"line {number}: {len(cells)} cells, but line {first_number} has {width}")
        text = "".join(cells)
        if "\0" in text:
            sys.exit(f"line {number}: a NUL character, which PostgreSQL cannot store")
        if ("\n" in text or "\r" in text) and has_swallowed_row(cells, separator, places):
            sys.exit(f'line {number}: a stray quote (") seems to swallow the rows after it')
        wanted = (cells[place].translate(COPY_ESCAPES) for place in places)
        yield "\t".join([str(number).ljust(QUOTED_BYTES), *wanted]) + "\n"


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    path, encoding, *columns = sys.argv[1:]
    csv.field_size_limit(2**30)
    try:
        with open(path, encoding=encoding, newline="") as file:
            lines = [line.removeprefix("\ufeff") for line in file]
    except UnicodeError:
        sys.exit(f"the file is not in {encoding}: name its encoding, such as cp1252 or utf-16")
    except (OSError, LookupError) as error:
        sys.exit(str(error))
    rows = [row.encode() for row in rows_for_copy(lines, [name.casefold() for name in columns])]
    sys.stdout.buffer.writelines(rows)
