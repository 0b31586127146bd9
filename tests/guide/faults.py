"""sql/clean_column.sql on rows and triggers that fail, on odd names, and when it runs again.

guide.sh checks afterwards that no card is in the server log.
"""

import json
import random
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from database import run, value_of
from results import report, report_equal
from script import CARD, MARK, clean, finish, start, wait_until

#: Each is a way in which the application's trigger fails for the row 2, and the SQLSTATE for it.
FAILURES = {
    "an error that quotes the row": ("RAISE '%', OLD.body USING DETAIL = OLD.body", "P0001"),
    "an assertion": ("ASSERT false, OLD.body", "P0004"),
    "a statement that has the row": ("EXECUTE format('SELECT %L::integer', OLD.body)", "22P02"),
}
AFTER = "TRIGGER own AFTER UPDATE ON support.t"
BEFORE = "TRIGGER own BEFORE UPDATE ON support.t"
DEFERRED = "CONSTRAINT TRIGGER own AFTER UPDATE ON support.t INITIALLY DEFERRED"
#: `json` accepts each of these, and `jsonb` does not.
ODD_JSON = [r'"\ud83d"', r'"\udc00"', r'"\u0000"', "1e999999"]


def make_table(statement: str = "NULL", trigger: str = AFTER) -> None:
    """Makes three rows with a card, and a trigger that runs the statement for the second."""
    run(f"""
        SET client_min_messages = error; DROP SCHEMA support CASCADE; CREATE SCHEMA support;
        CREATE TABLE support.t AS SELECT id, '{CARD}' AS body FROM generate_series(1, 3) AS id;
        CREATE FUNCTION support.own() RETURNS trigger LANGUAGE plpgsql
        AS $own$ BEGIN {statement}; RETURN NEW; END $own$;
        CREATE {trigger} FOR EACH ROW WHEN (OLD.id = 2) EXECUTE FUNCTION support.own()""")


def bodies() -> list[str]:
    return [body for (body,) in run("SELECT body FROM support.t ORDER BY id")]


def outcome(ran: subprocess.CompletedProcess[str]) -> dict:
    return {
        "status": ran.returncode,
        "named": re.findall(r"not cleaned: (.*)", ran.stderr),
        "shows a card": "4111" in ran.stdout + ran.stderr,
        "bodies": bodies(),
    }


CLEANED = {"status": 0, "named": [], "shows a card": False, "bodies": [MARK] * 3}


def leaves_row_2(what: str, sqlstate: str, *options: str) -> bool:
    named = [
        f"support.t ctid {value_of('SELECT ctid FROM support.t WHERE id = 2')} SQLSTATE {sqlstate}"
    ]
    wanted = CLEANED | {"status": 3, "named": named, "bodies": [MARK, bodies()[1], MARK]}
    claim = f"after {what}, it names the row, and cleans the others"
    return report_equal(claim, outcome(clean("support.t", *options)), wanted)


def failing_rows() -> Iterator[bool]:
    for what, (statement, sqlstate) in FAILURES.items():
        make_table(statement)
        yield leaves_row_2(what, sqlstate)
    make_table("RAISE '%', OLD.body", DEFERRED)
    yield leaves_row_2("an error in a deferred trigger", "P0001")
    for what, statement in {"skips": "RETURN NULL", "undoes": "NEW.body := OLD.body"}.items():
        make_table(statement, BEFORE)
        yield leaves_row_2(f"a trigger that {what} the update", "09000")
    make_table()
    run("ALTER TABLE support.t ADD CHECK (id <> 2) NOT VALID")
    yield leaves_row_2("a NOT VALID CHECK", "23514")

    make_table()
    run(f"UPDATE support.t SET body = repeat('{CARD},', 11) WHERE id = 2")
    one_at_a_time = "--set=keep=(?<=1),.*"
    preview = outcome(clean("support.t", one_at_a_time, apply="no"))
    found = preview["status"], [line[-5:] for line in preview["named"]]
    yield report_equal("the preview names a value past a limit", found, (3, ["54000"]))
    yield leaves_row_2("a value past a limit", "54000", one_at_a_time)


def talkative_triggers() -> Iterator[bool]:
    make_table("RAISE NOTICE '%', OLD.body")
    yield report_equal("a notice shows no card", outcome(clean("support.t")), CLEANED)
    make_table("RAISE WARNING '%', OLD.body; RAISE LOG '%', OLD.body")
    ran = clean("support.t", "-U", "postgres")
    yield report_equal("for a superuser, nor does a warning", outcome(ran), CLEANED)
    rights = run("""
        SELECT proowner::regrole, prosecdef, proconfig,
               has_function_privilege('app', oid, 'EXECUTE')
        FROM pg_proc WHERE proname = 'luhn_clean_1_t_body'""")
    wanted = [["owner", "t", '{"search_path=pg_catalog, pg_temp"}', "f"]]
    yield report_equal("the function still runs as the table's owner", rights, wanted)

    make_table("EXECUTE format('SELECT pg_sleep(120), %L', OLD.body)", DEFERRED)
    running = start("support.t")
    sleeping = "FROM pg_stat_activity WHERE wait_event = 'PgSleep'"
    wait_until(f"SELECT {sleeping}")
    run(f"SELECT pg_cancel_backend(pid) {sleeping}")
    wanted = CLEANED | {"status": 3, "bodies": [MARK, CARD, CARD]}
    yield report_equal("a cancel in a trigger stops it", outcome(finish(running)), wanted)

    make_table("PERFORM pg_sleep(0.5) FROM t LIMIT 1")
    ran = clean("support.t", "-c", "SET search_path = support; SET statement_timeout = 400")
    claim = "a trigger gets the usual search_path, and no statement_timeout"
    yield report_equal(claim, outcome(ran), CLEANED)


def odd_values() -> Iterator[bool]:
    documents = ", ".join(f"""('["card {CARD}", {odd}]')""" for odd in ODD_JSON)
    run(f"""
        CREATE TABLE support.odd (body json); INSERT INTO support.odd VALUES {documents};
        ALTER TABLE support.odd ADD spelled text; UPDATE support.odd SET spelled = body""")
    for field in ("body", "spelled"):
        preview = clean("support.odd", field=field, apply="no").stdout.split("|")[:2]
        found = [preview, clean("support.odd", field=field).returncode]
        found += sorted(row for (row,) in run(f"SELECT {field} FROM support.odd"))
        wanted = [["4\ncard", "4"], 0, *sorted(f'["card {MARK}", {odd}]' for odd in ODD_JSON)]
        yield report_equal(f"JSON that jsonb refuses is cleaned in {field}", found, wanted)

    run(f"""CREATE TABLE support.shown AS
        SELECT U&'paid {MARK}, \\FF14\\FF11 0328 visa {CARD} \\0664\\0661 123' AS body""")
    preview = clean("support.shown", apply="no").stdout
    wanted = "1\nvisa|1|paid [########], ## #### visa [****] ## ###\n"
    yield report_equal("the preview counts only new marks, and shows no digit", preview, wanted)

    table, keep = 'support."it\'s $$ %s; ""x"""', "it's \\d{16} \\$\\$ %s$"
    kept = "it''s 4111111111111111 $$ %s"
    for field in ["loop", 'a "b" %I $$ :keep', "é" * 30 + "a", "é" * 30 + "b"]:
        column = '"' + field.replace('"', '""') + '"'
        run(f"""
            SET client_min_messages = error; CREATE TABLE IF NOT EXISTS {table} ();
            ALTER TABLE {table} ADD {column} text;
            INSERT INTO {table} ({column}) VALUES ('{CARD} {kept}')""")
        statuses = [clean(table, field=field, keep=keep, apply=a).returncode for a in ("no", "yes")]
        left = value_of(f"SELECT count(*) FROM {table} WHERE {column} = '{MARK} {kept}'")
        yield report_equal(
            f"the name {field} and the pattern are quoted", (statuses, left), ([0, 0], "1")
        )


def generated_values() -> Iterator[bool]:
    """No trigger of the user's is in the way, so every run must end with no row left."""
    rng = random.Random(1954)
    in_lines = "4012\n8888\n8888\n1881"
    parts = [
        CARD,
        CARD.replace(" ", ""),
        in_lines,
        MARK,
        "\uff14111+1111+1111+1111",
        "SIRET 36000000000008",
    ]
    parts += ["1228", " or\n", "=\n", "\\n", "%25", *'[]{}":, \t\n_']
    texts = [f"4111111111111111 or\n{in_lines}"]
    texts += ["".join(rng.choices(parts, k=rng.randrange(8))) for _ in range(1000)]
    values = f"json_array_elements_text($${json.dumps(texts)}$$) WITH ORDINALITY AS texts(body, id)"
    for keep in ("", r"SIRET \d{14}"):
        run(f"""
            SET client_min_messages = error; DROP TABLE IF EXISTS support.mixed;
            CREATE TABLE support.mixed AS SELECT id, body, to_json(body) AS doc FROM {values}""")
        found = [clean("support.mixed", field=f, keep=keep).returncode for f in ("body", "doc")]
        yield report_equal(f"generated values are all cleaned, with keep '{keep}'", found, [0, 0])
        found = value_of(f"""
            INSERT INTO support.mixed SELECT -id, body, to_json(body) FROM {values};
            SELECT count(DISTINCT (abs(id), body, doc::text)) FROM support.mixed""")
        yield report_equal("and the trigger cleans each alike", found, str(len(texts)))
    found = value_of("SELECT to_json(body) FROM support.mixed WHERE id = 1")
    wanted = f"{MARK} or\n[****1881]"
    yield report_equal("a text whose mark comes first loses both cards", json.loads(found), wanted)


def further_runs() -> Iterator[bool]:
    def write(column: str = "body") -> str:
        return value_of(f"""
            BEGIN; INSERT INTO support.t ({column}) VALUES ('N{CARD}') RETURNING {column};
            ROLLBACK""")

    triggers = "SELECT string_agg(oid::text, ' ') FROM pg_trigger WHERE tgname ~ 'luhn'"
    objects = """
        SELECT (SELECT count(*) FROM pg_trigger WHERE tgname ~ 'luhn'),
               (SELECT count(*) FROM pg_proc WHERE proname ~ 'luhn_clean_\\d')"""
    make_table()
    run("CREATE TABLE support.child () INHERITS (support.t)")
    run(f"INSERT INTO support.child VALUES (4, '{CARD}')")
    clean("support.t", apply="no")
    found = bodies(), run(objects)
    yield report_equal("the preview changes nothing", found, ([CARD] * 4, [["0", "0"]]))
    ran = clean("support.t")
    found = ran.returncode, "INHERITS children" in ran.stderr, bodies()[2:]
    yield report_equal("an INHERITS child is a table of its own", found, (0, True, [MARK, CARD]))

    first = value_of(triggers)
    found = clean("support.t").returncode, value_of(triggers)
    yield report_equal("a second run leaves the trigger as it is", found, (0, first))
    found = clean("support.t", keep=r"N\d{4}").returncode, write(), run(objects)
    yield report_equal("a new pattern replaces the old one", found, (0, f"N{CARD}", [["1", "1"]]))
    clean("support.t")
    run("ALTER TABLE support.t DISABLE TRIGGER USER")
    found = clean("support.t").returncode, write()
    yield report_equal("a disabled trigger is replaced", found, (0, f"N{MARK}"))
    run("ALTER TABLE support.t RENAME body TO note")
    ran = clean("support.t", field="note")
    found = ran.returncode, write("note"), run(objects)
    yield report_equal("so is that of a renamed column", found, (0, f"N{MARK}", [["1", "1"]]))
    run(ran.stdout.splitlines()[1])
    yield report_equal("the printed statement removes all", run(objects), [["0", "0"]])

    make_table("PERFORM pg_advisory_xact_lock(1), pg_sleep(1)")
    running = start("support.t")
    wait_until("SELECT FROM pg_locks WHERE locktype = 'advisory'")
    run("ALTER TABLE support.t DISABLE TRIGGER USER; DELETE FROM support.t WHERE id = 3")
    ran = finish(running)
    failures = [] if ran.returncode == 3 and "No row is left" not in ran.stdout else [ran.stdout]
    yield report("it fails if the trigger is disabled meanwhile", failures)


def other_types() -> Iterator[bool]:
    """Each expression of the page's table, on a value with a card and on NULL."""
    page = Path("docs/cards-in-text.md").read_text(encoding="utf-8")
    expressions = dict(re.findall(r"^\| `(\S+)` \| `(.*)` \|$", page, re.MULTILINE))
    spellings = {
        "text[]": '{"a b","%s"}',
        "jsonb[]": r'{"[\"%s\"]",NULL}',
        "hstore": '"a"=>"%s", "b"=>NULL',
        "xml": "<a>%s</a>",
    }
    if value_of("SELECT count(*) FROM pg_available_extensions WHERE name = 'hstore'") == "0":
        print("skipped - hstore and xml, which this server lacks")
        del spellings["hstore"], spellings["xml"]
    else:
        run("CREATE EXTENSION hstore")
    for name, spelling in spellings.items():
        given, wanted = (f"'{spelling % card}'::{name}" for card in (CARD, MARK))
        is_right = value_of(f"""
            SET search_path = public, luhn;
            SELECT bool_and(({expressions[name]})::text IS NOT DISTINCT FROM wanted::text)
            FROM (VALUES ({given}, {wanted}, ''), (NULL, NULL, '')) AS cases(v, wanted, keep)""")
        yield report_equal(f"the expression for {name} cleans it", is_right, "t")


if __name__ == "__main__":
    groups = [
        failing_rows,
        talkative_triggers,
        odd_values,
        generated_values,
        further_runs,
        other_types,
    ]
    sys.exit(not all([passed for group in groups for passed in group()]))
