"""What sql/clean_column.sql must refuse, and what only resembles that."""

import sys
from collections.abc import Iterator

from database import run, value_of
from results import report
from script import CARD, clean

TABLE = "CREATE TABLE probe.t (id integer, body text)"
PARTED = f"{TABLE} PARTITION BY LIST (id); CREATE TABLE probe.part PARTITION OF probe.t DEFAULT"
GENERATED = "ALTER TABLE probe.t ADD low text GENERATED ALWAYS AS (lower(body)) STORED"
KEY = "part of a key"
#: Each case has its statements, and what the refusal must say. An empty message means no refusal.
CASES = {
    "a bytea": ("CREATE TABLE probe.t (id integer, body bytea)", "is not text, varchar"),
    "a char(n)": ("CREATE TABLE probe.t (id integer, body char(30))", "is not text, varchar"),
    "a generated column": (
        "CREATE TABLE probe.t (id integer, body text GENERATED ALWAYS AS ('') STORED)",
        "is generated",
    ),
    "a materialized view": ("CREATE MATERIALIZED VIEW probe.t AS SELECT '' body", "no ordinary"),
    "a missing table": ("", '"relation" must name a table'),
    "a missing column": ("CREATE TABLE probe.t (id integer)", '"field" must name a column'),
    "a primary key": (f"{TABLE}; ALTER TABLE probe.t ADD PRIMARY KEY (id, body)", KEY),
    "a unique expression": (f"{TABLE}; CREATE UNIQUE INDEX ON probe.t (id, md5(body))", KEY),
    "a unique row": (f"{TABLE}; CREATE UNIQUE INDEX ON probe.t ((t))", KEY),
    "a unique predicate": (f"{TABLE}; CREATE UNIQUE INDEX ON probe.t (id) WHERE body > '['", KEY),
    "a unique generated column": (f"{TABLE}; {GENERATED} UNIQUE", KEY),
    "an exclusion constraint": (f"{TABLE}; ALTER TABLE probe.t ADD EXCLUDE (body WITH =)", KEY),
    "a foreign key": (
        f"""{TABLE}; CREATE TABLE probe.keys (key text PRIMARY KEY);
            ALTER TABLE probe.t ADD FOREIGN KEY (body) REFERENCES probe.keys""",
        KEY,
    ),
    "a partition key": (f"{TABLE} PARTITION BY HASH (body)", KEY),
    "an expression as partition key": (f"{TABLE} PARTITION BY LIST (left(body, 1))", KEY),
    "the key of a lower partition": (f"{PARTED} PARTITION BY HASH (body)", KEY),
    "a key of one partition with other column numbers": (
        f"""{TABLE} PARTITION BY LIST (id); CREATE TABLE probe.part (body text UNIQUE, id integer);
            ALTER TABLE probe.t ATTACH PARTITION probe.part DEFAULT""",
        KEY,
    ),
    "a partition": (
        f"{PARTED}; ALTER TABLE probe.t RENAME TO whole; ALTER TABLE probe.part RENAME TO t",
        "clean its parent probe.whole",
    ),
    "another's table": (f"{TABLE}; RESET ROLE; ALTER TABLE probe.t OWNER TO app", "does not own"),
    "row security on a partition": (
        f"{PARTED}; ALTER TABLE probe.part ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY",
        "row security could hide rows of probe.part from this role, so run this as a superuser",
    ),
    "a trigger that would fire first": (
        f"""{TABLE}; CREATE TRIGGER " audit" BEFORE UPDATE ON probe.t
            FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()""",
        'the trigger " audit" would fire first',
    ),
    "a schema that takes no function": (
        f"{TABLE}; REVOKE CREATE ON SCHEMA probe FROM owner",
        "lacks CREATE on the schema probe",
    ),
    "a column beside keys, in an index that is not unique": (
        f"""{TABLE}; {GENERATED}, ADD UNIQUE (id) INCLUDE (body);
            CREATE INDEX ON probe.t (body); CREATE UNIQUE INDEX ON probe.t ((id + 1))""",
        "",
    ),
    "a domain over a domain over varchar": (
        f"""CREATE DOMAIN probe.short AS varchar(30); CREATE DOMAIN probe.note AS probe.short;
            CREATE TABLE probe.t AS SELECT '{CARD}'::probe.note AS body""",
        "",
    ),
}
ADDED = "SELECT count(*) FROM pg_proc WHERE pronamespace = 'probe'::regnamespace"


def refuses(what: str, setup: str, message: str, *options: str, **variables: str) -> bool:
    run(f"""\\connect - postgres
        SET client_min_messages = error; DROP SCHEMA IF EXISTS probe CASCADE;
        CREATE SCHEMA probe AUTHORIZATION owner; SET ROLE owner; {setup}""")
    ran = clean("probe.t", *options, **variables)
    found = ran.returncode, message in ran.stderr, value_of(ADDED)
    is_right = found == ((3, True, "0") if message else (0, True, "1"))
    claim = f"it {'refuses' if message else 'accepts'} {what}"
    return report(claim, [] if is_right else [ran.stderr])


def checks() -> Iterator[bool]:
    for what, (setup, message) in CASES.items():
        yield refuses(what, setup, message)
    yield refuses("a bad pattern", TABLE, '"keep" is an invalid regular expression', keep="(")
    yield refuses("another word than yes", TABLE, '"apply" must be yes or no', apply="true")
    yield refuses("to run in a transaction", TABLE, "invalid transaction termination", "-1")
    as_replica = ("-U", "postgres", "-c", "SET session_replication_role = replica")
    yield refuses("a session without triggers", TABLE, "would not fire", *as_replica)
    only_admin = (
        f"{TABLE}; REVOKE CREATE ON SCHEMA probe FROM owner; GRANT CREATE ON SCHEMA probe TO admin"
    )
    what, message = "a schema where the owner can create nothing", "owner lacks CREATE"
    yield refuses(f"to preview {what}", only_admin, message, "-U", "admin", apply="no")
    yield refuses(f"{what}, from a superuser", only_admin, "", "-U", "postgres")
    revoke = "RESET ROLE; REVOKE EXECUTE ON FUNCTION luhn.luhn_clean_cards(jsonb, text) FROM PUBLIC"
    yield refuses("a revoked function", f"{TABLE}; {revoke}", "is revoked from PUBLIC")


if __name__ == "__main__":
    sys.exit(not all(list(checks())))
