"""Follows the steps of docs/cards-in-text.md on a shop's database that is being written to.

It takes the page as its argument, and judges the result by what was planted and by a dump. The
current database must be empty.
"""

import csv
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from database import run
from guide_columns import (
    failing_audit_trigger_shows_no_card,
    odd_json_is_cleaned_unseen,
    unsafe_columns_stop_the_steps,
)
from guide_locks import (
    errors_of,
    run_until_it_gets_its_locks,
    triggers_cannot_deadlock,
    triggers_outwait_autovacuum,
)
from guide_steps import Steps, read_steps
from planted import mark
from results import report, report_equal
from shop import Shop, Writer
from shop_dump import cards_left
from shop_rows import TABLES, Wanted, differences, stored_rows

#: The pattern gains the shop's own order references after the first preview.
ORDERS = "|ORD-[0-9]{16}"
#: Where the shop has cards or numbers like them before step 2. Its audit.old_row is still empty.
COLUMNS_WITH_HITS = {
    "tickets": "body extra order_no tags events attributes letter payload raw scan pan snippet"
    " own_words words",
    "audit": "new_row",
    "notes": "body words",
    "note_history": "body",
    "actions": "client_query row_data changed_fields",
    "jobs": "token payer handler plain",
    "payers": "number",
}
#: These get no line, so the job must report them until the application has corrected them.
REPORTED = "jobs.handler jobs.payer jobs.token payers.number tickets.pan tickets.scan"


def shell(script: str) -> subprocess.CompletedProcess[str]:
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.run(["sh", "-c", script], cwd=folder, capture_output=True, text=True)


def is_green(steps: Steps) -> bool:
    return shell(steps.nightly).returncode == 0


def column_name(relation: str, field: str) -> str:
    """Names a partition's column by its table."""
    return re.sub(r"^support\.|_\d$", "", relation) + "." + field


def job_reports_what_has_no_line(steps: Steps) -> bool:
    job = shell(steps.nightly)
    columns = {column_name(*line.split("|")[:2]) for line in job.stdout.splitlines()}
    found = {"status": job.returncode, "columns": " ".join(sorted(columns))}
    wanted = {"status": 1, "columns": REPORTED}
    return report_equal("the job is red for just the columns that have no line", found, wanted)


def search_lists_the_planted_columns(steps: Steps, shop: Shop) -> bool:
    hits = Counter[str]()
    for line in csv.DictReader(shell(steps.search).stdout.splitlines()):
        hits[column_name(line["relation"], line["field"])] += int(line["hits"])
    wanted = {
        f"{table}.{column}"
        for table, columns in COLUMNS_WITH_HITS.items()
        for column in columns.split()
    }
    failures = sorted(hits.keys() ^ wanted)
    for column in ("body", "extra", "events", "raw", "scan", "pan"):
        rows = sum(row.given[column] != row.wanted[column] for row in shop.tickets.values())
        if hits[f"tickets.{column}"] < rows:
            failures.append(f"fewer hits than the {rows} rows with a card in {column}")
    return report(f"step 1 lists the {len(wanted)} planted columns, and no other", failures)


def pattern_may_end_in_a_dollar(steps: Steps) -> bool:
    errors = errors_of(steps.pattern_with("|No 18$"))
    failures = [errors] if errors else []
    if not errors and not run("SELECT support.keep()")[0][0].endswith("|No 18$"):
        failures.append("the pattern lost its end")
    return report("the pattern may end in $", failures)


def planted_changes(shop: Shop) -> Counter[tuple[str, str]]:
    """Counts each sort of change that each column needs. A generated column is not previewed."""
    wanted, changes = Wanted(shop), Counter[tuple[str, str]]()
    for table in TABLES:
        for row in stored_rows(table):
            for column, value in wanted.row(table, row).items():
                place = f"{table}.{column}"
                if place != "tickets.words":
                    changes.update((place, change) for change in differences(row[column], value))
    return changes


def preview_is_exact(first: list[list[str]], last: list[list[str]], shop: Shop) -> list[bool]:
    """The columns of a preview are place, change, word, count and example."""
    shown, planted = Counter[tuple[str, str]](), planted_changes(shop)
    for place, change, _, count, _ in last:
        table_and_column = ".".join(place.split(".")[1:3])
        shown[table_and_column, change] += int(count)
    failures = []
    if shown != planted:
        failures += [f"too many: {dict(shown - planted)}", f"too few: {dict(planted - shown)}"]
    if "ORD" not in [word for _, _, word, _, _ in first]:
        failures.append("the first preview lacks the order references")
    texts = [f"{place} {word} {example}" for place, _, word, _, example in first + last]
    return [
        report(f"the preview shows the {planted.total()} planted changes, and no other", failures),
        report("it shows no digit", [text for text in texts if re.search(r"\d", text)]),
    ]


def rows_are_as_planted(shop: Shop, least_counts: dict[str, int]) -> Iterator[bool]:
    wanted = Wanted(shop)
    for table in TABLES:
        rows = stored_rows(table)
        wrong = Counter(
            column
            for row in rows
            for column, value in wanted.row(table, row).items()
            if row[column] != value
        )
        failures = [f"wrong values: {dict(wrong)}"] if wrong else []
        if len(rows) < least_counts[table]:
            failures.append("rows are gone")
        yield report(f"the table {table} has lost its cards and nothing else", failures)


def audit_gets_no_card(shop: Shop) -> bool:
    """The audit table's own trigger would hide that the triggers of tickets fire in wrong order."""
    card = shop.card()
    stored = run(f"""
        BEGIN; ALTER TABLE support.audit DISABLE TRIGGER USER;
        INSERT INTO support.tickets (id, body) VALUES (1, '{card}');
        SELECT new_row ->> 'body' FROM support.audit WHERE new_row -> 'id' = '1'; ROLLBACK""")
    return report_equal("a BEFORE trigger named audit gets no card", stored, [[mark(card)]])


def audit_takes_any_json() -> bool:
    stored = run("""
        \\set ON_ERROR_STOP off
        BEGIN;
        INSERT INTO support.audit (new_row) VALUES ('null'), ('["words"]') RETURNING new_row;
        ROLLBACK""")
    claim = "the audit table stores JSON that is no object as it is"
    return report_equal(claim, stored, [["null"], ['["words"]']])


def job_notices_each_leak(steps: Steps, shop: Shop) -> Iterator[bool]:
    """Each leak gets past the triggers. Step 6 then repairs those that a function covers."""
    card = shop.card()
    mail = json.dumps({"mail": shop.wrapped_mail().given})
    ticket, note = "UPDATE support.tickets SET {} WHERE id = 100", "UPDATE support.notes SET {}"
    leaks = {
        "a card in an array": (ticket.format(f"tags = ARRAY['{card}']"), steps.update),
        "a wrapped card in JSON as text": (ticket.format(f"payload = '{mail}'"), steps.update),
        "a stale snippet": (ticket.format(f"snippet = '{card[:12]}'"), steps.update),
        "a stale tsvector": (note.format(f"words = to_tsvector('{card}')"), steps.update),
        "a card in a column that no function covers": (
            ticket.format(f"config = '{card}'"),
            "SET session_replication_role = replica;" + ticket.format("config = NULL"),
        ),
        "a card in a new table": (
            f"CREATE TABLE support.imported AS SELECT '{card}' AS body",
            "DROP TABLE support.imported",
        ),
    }
    for what, (leak, repair) in leaks.items():
        run(f"SET session_replication_role = replica; {leak}")
        with_leak = is_green(steps)
        run(repair)
        found = {"green with it": with_leak, "green afterwards": is_green(steps)}
        wanted = {"green with it": False, "green afterwards": True}
        yield report_equal(f"the job is red just while there is {what}", found, wanted)


def update_admits_what_it_left(steps: Steps, shop: Shop) -> Iterator[bool]:
    printed = run(f"""
        BEGIN; SET LOCAL session_replication_role = replica;
        UPDATE support.notes SET body = '{shop.card()}' WHERE id = 100;
        {steps.update} ROLLBACK""")
    yield report_equal("step 6 counts a row whose trigger did not fire", printed, [["1"]])

    errors = errors_of("""
        CREATE ROLE clerk; GRANT USAGE ON SCHEMA support TO clerk;
        GRANT SELECT ON ALL TABLES IN SCHEMA support TO clerk;
        ALTER TABLE support.notes ENABLE ROW LEVEL SECURITY;
        SET ROLE clerk; SELECT count(*) FROM support.changes(); ROLLBACK""")
    failures = [] if "row-level security" in errors else [errors or "it raised no error"]
    yield report("rows that a policy hides do not pass for clean", failures)


def follow(steps: Steps, shop: Shop) -> Iterator[bool]:
    """Takes the steps in order, and gives the result of each check on the way."""
    yield search_lists_the_planted_columns(steps, shop)
    writer = Writer(shop)
    yield pattern_may_end_in_a_dollar(steps)
    run(steps.pattern + steps.functions)
    writer.wait_for_tickets(5)

    first_preview = run(steps.preview)
    run(steps.pattern_with(ORDERS))
    with writer.turn:
        yield from preview_is_exact(first_preview, run(steps.preview), shop)
        yield from unsafe_columns_stop_the_steps(steps)
        yield triggers_cannot_deadlock(steps.triggers)
        yield triggers_outwait_autovacuum(steps.triggers)
        counts = {table: len(stored_rows(table)) for table in TABLES}
    writer.wait_for_tickets(5)

    # The writer pauses, so that a page with a faulty step cannot end it by a chance deadlock.
    with writer.turn:
        run_until_it_gets_its_locks(steps.triggers)
    # The trigger cleans these bodies, but tsvector_update_trigger does not see them change.
    run("UPDATE support.notes SET extra = extra WHERE id % 2 = 0")
    writer.wait_for_tickets(5)
    yield report_equal("step 6 leaves no row", run(steps.update), [["0"]])
    writer.wait_for_tickets(5)
    yield job_reports_what_has_no_line(steps)
    with writer.turn:
        counts |= {"tickets": len(shop.tickets), "notes": len(shop.notes), "jobs": len(shop.jobs)}
        yield from rows_are_as_planted(shop, counts)
        shop.correct_reported_columns()
        yield report_equal("the nightly job is green", is_green(steps), True)
        writer.stop()

    for how, cards in cards_left(shop.cards).items():
        yield report_equal(f"none of the {len(shop.cards)} cards can be {how}", len(cards), 0)
    yield audit_gets_no_card(shop)
    yield audit_takes_any_json()
    yield odd_json_is_cleaned_unseen(steps)
    yield failing_audit_trigger_shows_no_card(steps)
    yield from job_notices_each_leak(steps, shop)
    yield from update_admits_what_it_left(steps, shop)


if __name__ == "__main__":
    shop = Shop(1954)
    shop.create()
    passed = list(follow(read_steps(Path(sys.argv[1]).read_text(encoding="utf-8")), shop))
    sys.exit(not all(passed))
