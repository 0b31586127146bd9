"""Writes the named columns of a CSV file for psql's \\copy, each row after the number of its line.

Usage: python3 read_csv.py FILE ENCODING COLUMN...
It writes every row or none, and no message has a value. docs/recipes.md has the recipe.
"""

import csv
import sys
from collections.abc import Iterator

COPY_ESCAPES = str.maketrans({"\\": r"\\", "\t": r"\t", "\n": r"\n", "\r": r"\r"})
#: An error in COPY quotes this many bytes of its row, so only the line's number stands there.
QUOTED_BYTES = 100


def find_header(lines: list[str], columns: list[str]) -> tuple[int, str, list[str]]:
    """Returns the number of the first line that names every column, its separator and its names."""
    for number, line in enumerate(lines, start=1):
        for separator in ",;\t":
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            names = [cell.strip().casefold() for cell in cells]
            if all(column in names for column in columns):
                if any(names.count(column) > 1 for column in columns):
                    sys.exit(f"line {number}: the header names a column twice")
                return number, separator, names
    sys.exit(f"no header: none of the lines 1 to {len(lines)} names all of {', '.join(columns)}")


def rows_for_copy(lines: list[str], columns: list[str]) -> Iterator[str]:
    header, separator, names = find_header(lines, columns)
    reader = csv.reader(lines[header:], delimiter=separator, skipinitialspace=True, strict=True)
    number = header + 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                if len(cells) != len(names):
                    sys.exit(f"line {number}: {len(cells)} cells, but the header has {len(names)}")
                if "\0" in "".join(cells):
                    sys.exit(f"line {number}: a NUL character, which PostgreSQL cannot store")
                wanted = (cells[names.index(column)].translate(COPY_ESCAPES) for column in columns)
                yield "\t".join([str(number).ljust(QUOTED_BYTES), *wanted]) + "\n"
            number = header + reader.line_num + 1
    except csv.Error:
        sys.exit(f"line {number}: a quote is never closed, or text follows the closing quote")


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
