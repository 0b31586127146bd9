"""sql/clean_column.sql beside sessions that hold locks, and beside autovacuum."""

import re
import sys

from database import run, value_of
from results import report_equal
from script import CARD, MARK, Session, clean, finish, start, wait_until

TRIGGERS = "SELECT count(*) FROM pg_trigger WHERE tgname ~ 'luhn'"
CLEAN_ROWS = f"SELECT count(*) FROM support.t WHERE body = '{MARK}'"


def make_table(rows: int = 4) -> None:
    """A trigger of each row updates its parent."""
    run(f"""
        SET client_min_messages = error; DROP SCHEMA support CASCADE; CREATE SCHEMA support;
        CREATE TABLE support.parent AS SELECT id FROM generate_series(0, 3) AS id;
        CREATE TABLE support.t (id integer, body text) PARTITION BY RANGE (id);
        CREATE TABLE support.t_0 PARTITION OF support.t FOR VALUES FROM (0) TO (2);
        CREATE TABLE support.t_1 PARTITION OF support.t DEFAULT;
        INSERT INTO support.t SELECT id, '{CARD}' FROM generate_series(0, {rows - 1}) AS id;
        CREATE FUNCTION support.touch() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN UPDATE support.parent SET id = id WHERE id = NEW.id; RETURN NULL; END';
        CREATE TRIGGER touch AFTER UPDATE ON support.t
        FOR EACH ROW EXECUTE FUNCTION support.touch()""")


def when_the_script_waits(statement: str) -> str:
    return f"""
        DO $$ BEGIN
            WHILE NOT EXISTS (SELECT FROM pg_locks WHERE NOT granted) LOOP
                PERFORM pg_sleep(0.005);
            END LOOP;
        END $$; {statement}; COMMIT"""


def writer_wins(what: str, first: str, then: str) -> bool:
    """The writer asks for its second lock while the script holds that, and waits for the first."""
    make_table()
    writer = Session().run(f"SET statement_timeout = '2min'; BEGIN; {first}")
    writer.send(when_the_script_waits(then))
    ran = clean("support.t")
    writer.wait()
    writer.close()
    found = ran.returncode, value_of(CLEAN_ROWS), bool(re.search("try again|scan 3", ran.stderr))
    return report_equal(
        f"it gives way to a writer that {what}, and comes back", found, (0, "4", True)
    )


def gives_up_on_its_lock() -> bool:
    make_table()
    writer = Session().run("BEGIN; LOCK support.t_1 IN ROW EXCLUSIVE MODE")
    running = start("support.t", patience="2 seconds")
    wait_until("SELECT FROM pg_locks WHERE NOT granted")
    run("SET lock_timeout = '1min'; INSERT INTO support.t VALUES (0, '')")
    ran = finish(running)
    writer.close()
    found = ran.returncode, "changed nothing" in ran.stderr, value_of(TRIGGERS)
    return report_equal(
        "it gives up on a table that stays locked, and fails", found, (3, True, "0")
    )


def names_a_row_that_stays_locked() -> bool:
    make_table()
    writer = Session().run("BEGIN; SELECT FROM support.t WHERE id = 2 FOR UPDATE")
    ran = clean("support.t", patience="2 seconds")
    writer.close()
    found = ran.returncode, re.findall("not cleaned: (.*)", ran.stderr), value_of(CLEAN_ROWS)
    wanted = 3, ["support.t_1 ctid (0,1) SQLSTATE 55P03"], "3"
    return report_equal("it names a row that stays locked", found, wanted)


def catches_a_row_that_keeps_moving() -> bool:
    """The update of the row before it moves the row 1, as the application might after each scan."""
    make_table()
    run("""
        CREATE FUNCTION support.move() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN UPDATE support.t SET id = id WHERE id = 1; RETURN NULL; END';
        CREATE TRIGGER move AFTER UPDATE ON support.t
        FOR EACH ROW WHEN (NEW.id = 0) EXECUTE FUNCTION support.move()""")
    scans = re.findall("scan .*", clean("support.t").stderr)
    wanted = ["scan 1: 0 rows cleaned, 4 to try", "scan 2: 4 rows cleaned, 0 to try"]
    return report_equal("it finds a row again that has moved within its page", scans, wanted)


def reads_few_failures_for_rows_that_are_gone(count: int = 500) -> bool:
    """That many rows fail, the next deletes as many, and the last notes the reads of failures."""
    make_table(2 * count + 2)
    run(f"""
        CREATE TABLE support.reads (count bigint);
        CREATE OR REPLACE FUNCTION support.touch() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            ASSERT NEW.id >= {count};
            DELETE FROM support.t WHERE id > {count} AND id <= {2 * count};
            INSERT INTO support.reads SELECT sum(pg_stat_get_xact_tuples_returned(oid))
            FROM pg_class WHERE relname ~ '^luhn_failures' AND NEW.id > {count};
            RETURN NULL;
        END $$""")
    failed = len(re.findall("not cleaned", clean("support.t").stderr))
    reads = int(value_of("SELECT max(count) FROM support.reads"))
    claim = f"{count} failures are read {reads} times for as many rows that are gone"
    return report_equal(claim, (failed, 0 < reads < count * count / 10), (count, True))


def outwaits_autovacuum() -> bool:
    """These options make autovacuum start on the partition at once, and take minutes."""
    make_table()
    options = {"threshold": 0, "scale_factor": 0, "cost_delay": 100, "cost_limit": 1}
    settings = ", ".join(f"autovacuum_vacuum_{name} = {value}" for name, value in options.items())
    run(f"""
        ALTER TABLE support.t_1 SET ({settings});
        BEGIN; INSERT INTO support.t SELECT 2, repeat('x', 1000) FROM generate_series(1, 5000);
        ROLLBACK""")
    wait_until("SELECT FROM pg_locks WHERE relation = 'support.t_1'::regclass AND mode ~ 'ShareUp'")
    return report_equal("it gets its lock during an autovacuum", clean("support.t").returncode, 0)


if __name__ == "__main__":
    update = "UPDATE support.{} SET id = id WHERE id = {}".format
    passed = [
        writer_wins("locks a parent row before its child", update("parent", 2), update("t", 2)),
        writer_wins("locks a partition before its table", update("t_1", 2), update("t", 0)),
        gives_up_on_its_lock(),
        names_a_row_that_stays_locked(),
        catches_a_row_that_keeps_moving(),
        reads_few_failures_for_rows_that_are_gone(),
        outwaits_autovacuum(),
    ]
    sys.exit(not all(passed))
