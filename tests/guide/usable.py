"""sql/clean_column.sql leaves a table as usable as it found it, or says where it cannot.

It also takes each way through a stop that docs/cards-in-text.md gives.
"""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from unittest import mock

from database import PSQL, run, value_of
from results import report_equal
from script import CARD, MARK, clean

TABLE = "CREATE TABLE support.t (id integer PRIMARY KEY, status text, body text)"
PARTED = f"""{TABLE} PARTITION BY LIST (id);
    CREATE TABLE support.t_1 PARTITION OF support.t FOR VALUES IN (1)"""
GENERATED = "ALTER TABLE support.t ADD {} GENERATED ALWAYS AS ({}) STORED".format
CHILD = "CREATE TABLE support.child (id integer REFERENCES support.t)"


def own_trigger(statement: str, event: str = "BEFORE UPDATE") -> str:
    return f"""
        CREATE FUNCTION support.own() RETURNS trigger LANGUAGE plpgsql
        AS $$ BEGIN {statement}; RETURN NEW; END $$;
        CREATE TRIGGER own {event} ON support.t FOR EACH ROW EXECUTE FUNCTION support.own()"""


def make_table(*statements: str, value: str = CARD) -> None:
    """The first statement makes the table, which gets one row before the others."""
    table, *others = statements
    run(f"""\\connect - postgres
        SET client_min_messages = error; DROP SCHEMA support CASCADE;
        CREATE SCHEMA support AUTHORIZATION owner; GRANT ALL ON SCHEMA support, luhn TO heir;
        SET ROLE owner; {table}; INSERT INTO support.t (id, body) VALUES (1, '{value}');
        {";".join(others)}""")


def succeeds(statement: str, user: str = "owner") -> bool:
    ran = subprocess.run([*PSQL, "-U", user, "-c", statement], capture_output=True)
    return ran.returncode == 0


def frozen_column() -> Iterator[bool]:
    freeze = own_trigger("ASSERT NEW.body::text = OLD.body::text")
    stored, other = f'"{CARD}"', f'"or {CARD}"'
    for name in ("text", "json", "jsonb"):
        make_table(TABLE.replace("body text", f"body {name}"), freeze, value=stored)
        found = [clean("support.t").returncode]
        for value in ("body", f"'{stored}'"):
            found.append(succeeds(f"UPDATE support.t SET status = 'paid', body = {value}"))
        claim = f"a frozen {name} is not cleaned, and its row can still be saved"
        yield report_equal(claim, found, [3, True, True])
        found = run(f"""
            DROP TRIGGER own ON support.t; UPDATE support.t SET body = '{other}' RETURNING body;
            UPDATE support.t SET body = NULL;
            UPDATE support.t SET body = '{stored}' RETURNING body""")
        yield report_equal("a changed value is cleaned", found, [[f'"or {MARK}"'], [f'"{MARK}"']])


def new_owner() -> Iterator[bool]:
    add_partition = "CREATE TABLE support.t_2 PARTITION OF support.t DEFAULT"
    for user, how in {"admin": "a member of both", "heir": "the owner of the schema"}.items():
        make_table(PARTED)
        clean("support.t")
        run("""\\connect - postgres
            ALTER TABLE support.t OWNER TO heir; ALTER TABLE support.t_1 OWNER TO heir""")
        ran = clean("support.t", "-U", "heir")
        found = ran.returncode, "a member of both owner and heir must run this" in ran.stderr
        yield report_equal("a new owner is told who must run it", found, (3, True))
        if user == "heir":
            run("\\connect - postgres\nALTER SCHEMA support OWNER TO heir")
        found = [succeeds(add_partition, "heir"), clean("support.t", "-U", user).returncode]
        found.append(succeeds(add_partition, "heir"))
        yield report_equal(f"after a run by {how}, it can add a partition", found, [False, 0, True])


def notes() -> Iterator[bool]:
    def copies(apply: str) -> list[str]:
        return re.findall("audit rows last: (.*)", clean("support.t", apply=apply).stderr)

    def costs() -> list[str]:
        return re.findall("generated columns|deadlock", clean("support.t", apply="no").stderr)

    make_table(
        PARTED,
        "CREATE DOMAIN support.words AS tsvector",
        'ALTER TABLE support.t ADD words tsvector, ADD "More words" support.words',
        GENERATED("snippet text", "left(body, 14)"),
        GENERATED("twice integer", "2 * id"),
    )
    found, wanted = [copies("no"), copies("yes")], ['"More words", snippet, words']
    yield report_equal("both runs name each tsvector and derived column", found, [wanted] * 2)
    yield report_equal(
        "its own trigger is no reason to hide a cost", costs(), ["generated columns"]
    )

    make_table(TABLE)
    yield report_equal("a plain table gets no note", copies("no") + costs(), [])
    costly = [GENERATED("twice integer", "2 * id"), CHILD]
    both = ["generated columns", "deadlock"]
    for what, statements, wanted in [
        ("a referenced table with partitions", [PARTED, CHILD], ["deadlock"]),
        (
            "a table with an AFTER trigger",
            [TABLE, *costly, own_trigger("NULL", "AFTER UPDATE")],
            both,
        ),
        ("a table that has those costs already", [TABLE, *costly, own_trigger("NULL")], []),
    ]:
        make_table(*statements)
        yield report_equal(
            f"the preview warns of {wanted or 'nothing'} for {what}", costs(), wanted
        )

    make_table(TABLE, *costly)
    run(clean("support.t").stdout.splitlines()[1])
    run(f"INSERT INTO support.t (id, body) VALUES (2, '{CARD}')")
    run(clean("support.t").stdout.splitlines()[1])
    found = run("""
        SELECT string_agg(body, ''), (SELECT count(*) FROM pg_trigger WHERE tgname ~ 'luhn')
        FROM support.t""")
    yield report_equal("runs without a trigger between them clean too", found, [[MARK * 2, "0"]])


def ways_through() -> Iterator[bool]:
    def stops(what: str, cause: str) -> bool:
        ran = clean("support.t")
        return report_equal(f"{what} stops it", (ran.returncode, cause in ran.stderr), (3, True))

    def gets_through(how: str, *options: str) -> bool:
        status = clean("support.t", *options).returncode
        body = value_of("\\connect - postgres\nSELECT body FROM support.t")
        return report_equal(f"it gets through {how}", (status, body), (0, MARK))

    make_table(TABLE, own_trigger("RAISE 'append only'"))
    yield stops("an append-only table", "SQLSTATE P0001")
    run("ALTER TABLE support.t DISABLE TRIGGER own")
    yield gets_through("with that trigger disabled")

    make_table(TABLE, "ALTER TABLE support.t ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY")
    yield stops("forced row security", "BYPASSRLS")
    yield gets_through("as a member of the owner with BYPASSRLS", "-U", "admin")

    make_table(TABLE, own_trigger("NEW.status := current_setting('app.user_id')"))
    yield stops("a trigger that needs a setting", "SQLSTATE 42704")
    with mock.patch.dict(os.environ, PGOPTIONS="-c app.user_id=0"):
        yield gets_through("with PGOPTIONS")

    make_table(TABLE.replace(" PRIMARY KEY", ""), "CREATE PUBLICATION p FOR TABLE support.t")
    yield stops("a published table with no replica identity", "SQLSTATE 55000")
    run("ALTER TABLE support.t REPLICA IDENTITY FULL")
    yield gets_through("with one")


if __name__ == "__main__":
    groups = [frozen_column, new_owner, notes, ways_through]
    sys.exit(not all([passed for group in groups for passed in group()]))
