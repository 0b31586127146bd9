"""What sql/clean_column.sql costs: its trigger on each write, and its update of the stored rows."""

from cleaning import PATTERN, documents
from data import CARD, NOTE, series
from ratios import Comparison, Contender, race
from scale import Run, measure
from session import Session, check


def applying(table: str) -> str:
    """The psql commands that clean the table's column v. The session cannot be used afterwards."""
    return (
        f"\\set relation public.{table} \\set field v \\set keep '{PATTERN}' \\set apply yes\n"
        "\\i sql/clean_column.sql\n"
    )


def trigger(session: Session, what: str, value: str, rows: int, rounds: int) -> list[Comparison]:
    """The script's trigger on rows with no card, against one that only returns its row.

    The tables have no index, whose cost would hide that of the trigger.
    """
    session.run(f"""
        DROP TABLE IF EXISTS new_rows, cleaning, empty, bare;
        CREATE UNLOGGED TABLE new_rows AS SELECT {value} AS v FROM ({documents(rows)}) AS documents
        WHERE NOT luhn_has_card(doc::text);
        CREATE UNLOGGED TABLE cleaning (LIKE new_rows);
        CREATE UNLOGGED TABLE empty (LIKE new_rows);
        CREATE UNLOGGED TABLE bare (LIKE new_rows);
        CREATE OR REPLACE FUNCTION empty() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN RETURN NEW; END';
        CREATE TRIGGER empty BEFORE INSERT ON empty FOR EACH ROW EXECUTE FUNCTION empty()""")
    with Session() as other:
        other.run(applying("cleaning"))
    stored = session.run(f"""INSERT INTO cleaning VALUES ('"{CARD}"') RETURNING v""")
    check("the script's trigger", stored, '"[****1111]"')
    rows -= rows // 1000
    few = rows // 10

    def in_bulk(name: str, table: str) -> Contender:
        sql = f"INSERT INTO {table} TABLE new_rows;\n\\echo :ROW_COUNT\n"
        proof = f"SELECT count(*) FROM (TABLE new_rows EXCEPT TABLE {table}) AS changed", "0"
        label = f"Bulk `INSERT` of {what}, {name}"
        return Contender(label, sql, rows, rows, f"TRUNCATE {table}", proof)

    def row_by_row(name: str, table: str) -> Contender:
        """A loop in the server has no round trips, which would hide the trigger too."""
        sql = f"""DO $$ DECLARE next record; BEGIN
            FOR next IN TABLE new_rows LIMIT {few} LOOP
                INSERT INTO {table} VALUES (next.v);
            END LOOP;
            END $$"""
        proof = f"SELECT count(*) FROM {table}", str(few)
        label = f"Single-row `INSERT`s of {what}, {name}"
        return Contender(label, sql, few, "", f"TRUNCATE {table}", proof)

    tables = {"the cleaning trigger": "cleaning", "an empty one": "empty", "no trigger": "bare"}
    results = []
    for way, target in [(in_bulk, 1.00 if what == "text" else None), (row_by_row, None)]:
        ours, empty, bare = contenders = [way(name, table) for name, table in tables.items()]
        race(session, contenders, rounds)
        results += [Comparison(ours, empty, target), Comparison(ours, bare, None)]
    return results


def triggers(session: Session, rows: int, rounds: int) -> list[Comparison]:
    values = {"text": "doc ->> 'note'", "JSON as text": "doc::text", "`jsonb`": "doc"}
    return [
        each
        for what, value in values.items()
        for each in trigger(session, what, value, min(rows, 100_000), min(rounds, 21))
    ]


def update(session: Session, changed: int) -> Run:
    """The whole script on a logged table, in which one row in ten has a card."""
    session.run(f"""
        DROP TABLE IF EXISTS stored;
        CREATE TABLE stored AS SELECT {NOTE} AS v
        FROM (SELECT 100 * g AS g FROM {series(1, 10 * changed)}) AS hundreds;
        VACUUM FREEZE stored""")
    run = measure("`clean_column.sql`, changed rows", changed, [applying("stored")], None)
    marked = session.run("SELECT count(*) FROM stored WHERE v LIKE '%? [****1111]'")
    check(run.way, marked, changed)
    return run


def updates(session: Session, rows: int) -> list[Run]:
    most = min(rows // 10, 100_000)
    return [update(session, changed) for changed in (most // 10, most)]
