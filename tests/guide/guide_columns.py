"""The columns that the guide must refuse to change, and the json that it must not print.

Each case runs in a transaction that is rolled back.
"""

import re
import subprocess
from collections.abc import Iterator

from database import PSQL
from guide_locks import errors_of
from guide_steps import Steps
from results import report

#: An empty table, whose function has the usual line for its body.
PROBE = """
    CREATE TABLE support.probe (id integer, body text, "Slug" text, other text) {partitioning};
    {statements};
    CREATE FUNCTION support.cleaned_probe(t record) RETURNS record LANGUAGE plpgsql AS $$
    BEGIN t.body := public.luhn_clean_cards(t.body); {line} RETURN t; END $$;
    CREATE OR REPLACE FUNCTION support.cleaned_tables()
    RETURNS TABLE (relation regclass, cleaner regproc) LANGUAGE sql
    AS $$ VALUES ('support.probe'::regclass, 'support.cleaned_probe'::regproc) $$;
    {step} ROLLBACK;"""
ALTER = "ALTER TABLE support.probe"
GENERATED = f"{ALTER} ADD low text GENERATED ALWAYS AS (lower(body)) STORED"
PARTITION = "CREATE TABLE support.part PARTITION OF support.probe DEFAULT"
#: Each case has the columns that the error must name, and what it adds to that table or function.
CASES = {
    "a primary key": ("probe.body", {"statements": f"{ALTER} ADD PRIMARY KEY (id, body)"}),
    "a unique key": ("probe.body", {"statements": f"{ALTER} ADD UNIQUE (body)"}),
    "a unique index on an expression": (
        "probe.body",
        {"statements": "CREATE UNIQUE INDEX ON support.probe (md5(body))"},
    ),
    "a unique generated column": ("probe.body", {"statements": f"{GENERATED} UNIQUE"}),
    "an exclusion constraint": (
        "probe.body",
        {"statements": f"{ALTER} ADD EXCLUDE (lower(body) WITH =)"},
    ),
    "a foreign key": (
        "probe.body",
        {"statements": f"{ALTER} ADD FOREIGN KEY (body) REFERENCES support.payers"},
    ),
    "a partition key": ("probe.body", {"partitioning": "PARTITION BY HASH (body)"}),
    "an expression as partition key": (
        "probe.body",
        {"partitioning": "PARTITION BY LIST (left(body, 1))"},
    ),
    "a unique index of one partition": (
        "part.body",
        {
            "partitioning": "PARTITION BY LIST (id)",
            "statements": f"{PARTITION}; CREATE UNIQUE INDEX ON support.part (body)",
        },
    ),
    "a derived key with a quoted name": (
        'probe."Slug"',
        {"statements": f'{ALTER} ADD UNIQUE ("Slug")', "line": 't."Slug" = left(t.body, 5);'},
    ),
    "a generated column that is read": (
        "probe.low",
        {"statements": GENERATED, "line": "T.Other := left(T.Low, 5);"},
    ),
    "a key that is only read, beside an index that is not unique": (
        "",
        {
            "statements": f"{GENERATED}, ADD UNIQUE (id); CREATE INDEX ON support.probe (body)",
            "line": "t.other := t.id || t.body;",
        },
    ),
}
#: `json` accepts each of these, and `jsonb` does not.
ODD_JSON = [r'"\ud83d"', r'"\udc00"', r'"\u0000"', "1e999999"]


def unsafe_columns_stop_the_steps(steps: Steps) -> Iterator[bool]:
    step_5 = steps.triggers.replace("COMMIT;", "")
    for name, step in {"the preview": steps.preview, "step 5": step_5}.items():
        failures = []
        for case, (column, parts) in CASES.items():
            blanks = {"partitioning": "", "statements": "", "line": ""}
            errors = errors_of(PROBE.format(step=step, **blanks | parts))
            named = re.findall(r"generated column: support\.(.*)", errors)
            if named != [column] if column else errors:
                failures.append(f"{case}: {errors or 'no error'}")
        yield report(f"{name} stops at a key or a generated column, and at no other", failures)


def odd_json_is_cleaned_unseen(steps: Steps) -> bool:
    """Only an error reaches the server's log, and psql would print that too."""
    updates = "".join(
        f"""UPDATE support.jobs SET raw = '["card 5105105105105100", {odd}]',
                                    html = NULL, plain = NULL WHERE id = {job};"""
        for job, odd in enumerate(ODD_JSON)
    )
    script = f"""
        BEGIN; SET LOCAL session_replication_role = replica; {updates}
        SET LOCAL session_replication_role = origin; {steps.preview} {steps.update}
        SELECT raw FROM support.jobs WHERE raw IS NOT NULL ORDER BY id; ROLLBACK;"""
    ran = subprocess.run(PSQL, input=script, text=True, capture_output=True)
    preview, *rest = ran.stdout.splitlines() or [""]
    is_right = (
        preview.startswith(f"support.jobs|mark|card|{len(ODD_JSON)}|")
        and not re.search(r"\d\d", preview)
        and rest == ["0", *(f'["card [****5100]", {odd}]' for odd in ODD_JSON)]
    )
    failures = [] if is_right and not ran.stderr else [ran.stdout + ran.stderr]
    return report("json that jsonb rejects is previewed and cleaned, with no error", failures)


def failing_audit_trigger_shows_no_card(steps: Steps) -> bool:
    """The shop's own audit trigger turns the old row into jsonb, and so fails on this one."""
    errors = errors_of(rf"""
        SET LOCAL session_replication_role = replica;
        UPDATE support.tickets SET raw = '["card 5105105105105100 \ud83d"]' WHERE id = 100;
        SET LOCAL session_replication_role = origin; {steps.update} ROLLBACK;""")
    is_right = "invalid input syntax for type json" in errors and "5105" not in errors
    failures = [] if is_right else [errors or "no error"]
    return report("an error of the application's trigger in step 6 shows no card", failures)
