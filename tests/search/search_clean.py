"""Holds the search to its rule, on seeded texts and documents.

A text, json, jsonb or jsonb[] column has a hit exactly where cleaning would change it. In other
types, a card that cleaning would remove is found. It runs psql on the current database, which must
have the extension on its search_path, and makes the schema `planted` there.
"""

import csv
import json
import random
import subprocess
import sys

from database import ask
from planted import KEEP, document, text
from results import report

CASES, TABLES = 1500, 50
#: Each column's value, for the text `body` and the document `doc`.
EXACT = {
    "text": "body",
    "varchar": "body::varchar",
    "padded": "body::char(2000)",
    "domain": "body::planted.note",
    "json": "doc",
    "jsonb": "doc::jsonb",
    "jsonb_domain": "doc::jsonb::planted.extra",
}
OTHER = {
    "array": "ARRAY[body]",
    "bytea": "convert_to(body, 'UTF8')",
    "jsonb_array": "ARRAY[doc::jsonb]",
    "bytea_array": "ARRAY[convert_to(body, 'UTF8')]",
    "composite": "ROW(1, body)::planted.pair",
}


def make_tables(rng: random.Random) -> None:
    """Rows are spread over many tables, so that one count cannot make up for another."""
    rows = [{"body": text(rng).given, "doc": document(rng).given} for _ in range(CASES)]
    columns = ", ".join(f'{value} AS "{name}"' for name, value in (EXACT | OTHER).items())
    tables = "".join(
        f"CREATE TABLE planted.t{n} AS SELECT {columns} FROM cases WHERE place % {TABLES} = {n};"
        for n in range(TABLES)
    )
    ask(f"""
        CREATE SCHEMA planted;
        CREATE DOMAIN planted.note AS text;
        CREATE DOMAIN planted.extra AS jsonb;
        CREATE TYPE planted.pair AS (id integer, body text);
        CREATE TEMP TABLE cases AS SELECT place, item ->> 'body' AS body, item -> 'doc' AS doc
        FROM json_array_elements($json${json.dumps(rows)}$json$) WITH ORDINALITY AS r(item, place);
        {tables} SELECT '[]'""")


def search(*options: str) -> dict[tuple[str, str], int]:
    """Returns the hits of each table and column that has any."""
    command = [
        "psql",
        "-Xq",
        "--csv",
        "-v",
        "tables=^planted",
        *options,
        "-f",
        "sql/search_cards.sql",
    ]
    output = subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL)
    lines = csv.DictReader(output.splitlines())
    return {(line["relation"], line["field"]): int(line["hits"]) for line in lines}


def rows_that_cleaning_changes(keep: str) -> dict[tuple[str, str], int]:
    counts = " UNION ALL ".join(
        f"""SELECT 'planted.t{n}', '{name}', count(*) FROM planted.t{n}
            WHERE luhn_clean_cards("{name}", $keep${keep}$keep$)::text <> "{name}"::text"""
        for n in range(TABLES)
        for name in EXACT
    )
    found = ask(f"SELECT json_agg(json_build_array(t, c, n)) FROM ({counts}) AS counts(t, c, n)")
    return {(table, column): count for table, column, count in found if count}


def is_exact(label: str, keep: str) -> bool:
    hits, wanted = (
        search("-v", f"keep={keep}"),
        rows_that_cleaning_changes(keep),
    )
    wanted |= {(table, "jsonb_array"): n for (table, name), n in wanted.items() if name == "jsonb"}
    failures = [
        f"{place}: {hits.get(place)} hits, and cleaning changes {wanted.get(place)} rows"
        for place in hits.keys() | wanted.keys()
        if place[1] in [*EXACT, "jsonb_array"] and hits.get(place) != wanted.get(place)
    ]
    return report(f"{label}, the {sum(wanted.values())} hits are what cleaning changes", failures)


def other_types_miss_nothing() -> bool:
    """Each table has just the rows in which a card was planted, so every row must be a hit."""
    rng = random.Random(1954)
    texts = [text(rng) for _ in range(CASES)]
    bodies = [case.given for case in texts if case.given != case.wanted]
    columns = ", ".join(f'{value} AS "{name}"' for name, value in OTHER.items())
    ask(f"""
        CREATE TABLE planted.with_cards AS SELECT {columns}
        FROM json_array_elements_text($json${json.dumps(bodies)}$json$) AS body, to_json(body) doc;
        SELECT '[]'""")
    hits = search("-v", f"keep={KEEP}", "-v", "tables=with_cards")
    ask("DROP TABLE planted.with_cards; SELECT '[]'")
    counts = {name: hits.get(("planted.with_cards", name)) for name in OTHER}
    failures = [f"{name}: {count} hits" for name, count in counts.items() if count != len(bodies)]
    return report(f"in other types, all {len(bodies)} values with a card are hits", failures)


def each_table(statement: str) -> None:
    ask(
        "".join(f"{statement.replace('TABLE', f'planted.t{n}')};" for n in range(TABLES))
        + "SELECT '[]'"
    )


def is_empty_after_cleaning() -> bool:
    cleaned = (f'"{name}" = luhn_clean_cards("{name}", $keep${KEEP}$keep$)' for name in EXACT)
    each_table(f"UPDATE TABLE SET {', '.join(cleaned)}")
    bare, clean = search(), search("-v", f"keep={KEEP}")
    left, kept = ([str(place) for place in hits if place[1] in EXACT] for hits in (clean, bare))
    claim = f"after cleaning it finds nothing, but without keep it still lists {len(kept)} columns"
    return report(claim, left) and len(kept) > TABLES


if __name__ == "__main__":
    make_tables(random.Random(1954))
    passed = [
        is_exact("without keep", ""),
        is_exact("with keep", KEEP),
        other_types_miss_nothing(),
        is_empty_after_cleaning(),
    ]
    sys.exit(not all(passed))
