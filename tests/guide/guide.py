"""Follows the steps of docs/cards-in-text.md on a shop's database that is being written to.

It judges the result by what was planted and by a dump.
"""

import csv
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator

from database import ask, is_pg_dump_too_old, run, value_of
from pages import block
from results import report, report_equal
from script import CARD, MARK
from shop import TICKETS, Shop, Writer
from shop_dump import cards_left

#: The pattern gains the shop's own order references after the first preview.
ORDERS = "|ORD-[0-9]{16}"
AUDIT = ["audit.old_row", "audit.new_row"]
TEXTS = [f"tickets.{field}" for field in ("subject", "body", "extra", "payload", "raw")]
REFUSED = ["jobs.pan", "jobs.token"]


class Page:
    """Runs the page's commands in one folder, as they are printed but for the shop's names."""

    def __init__(self, folder: str) -> None:
        self.folder = folder

    def shell(self, script: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(["sh", "-c", script], cwd=self.folder, capture_output=True, text=True)

    def search(self) -> set[str]:
        printed = self.shell(block("cards-in-text", "--csv")).stdout
        return {column_name(*line[:2]) for line in list(csv.reader(printed.splitlines()))[1:]}

    def keep(self, more: str = "") -> None:
        self.shell(block("cards-in-text", "cat >keep.txt").replace("\nPATTERN", f"{more}\nPATTERN"))

    def clean(self, column: str, step: str) -> subprocess.CompletedProcess[str]:
        table, field = column.split(".")
        command = block("cards-in-text", step).replace("psql -Xq", "psql -XqAt")
        return self.shell(command.replace("tickets -v field=body", f"{table} -v field={field}"))

    def preview(self, column: str) -> str:
        return self.clean(column, 'field=body -v keep="$keep" -f').stdout

    def apply(self, column: str) -> subprocess.CompletedProcess[str]:
        return self.clean(column, "apply=yes")

    def nightly(self) -> tuple[int, list[str]]:
        """Returns the job's exit status, and the columns that it reports."""
        command = block("cards-in-text", "skip=")
        job = self.shell(command.replace(r"tickets\.order_no", r"tickets_\d\.(order_no|words)"))
        columns = {column_name(*line.split("|")[:2]) for line in job.stdout.splitlines()}
        return job.returncode, sorted(columns)


def column_name(relation: str, field: str) -> str:
    """Names a partition's column by its table."""
    return re.sub(r"^support\.|_\d$", "", relation) + "." + field


def preview_is_exact(page: Page, shop: Shop, column: str) -> bool:
    field = column.split(".")[1]
    planted = [str(row.wanted[field]).count("[****") for row in shop.tickets.values()]
    rows, *words = (line.split("|") for line in page.preview(column).splitlines())
    found = (
        int(rows[0]),
        sum(int(word[1]) for word in words),
        re.findall(r"\d", str([w[::2] for w in words])),
    )
    wanted = sum(map(bool, planted)), sum(planted), []
    claim = f"the preview of {column} shows its {wanted[1]} planted cards, and no digit"
    return report_equal(claim, found, wanted)


def rows_are_as_planted(shop: Shop, when: str) -> bool:
    tickets = ask("SELECT jsonb_agg(to_jsonb(t) - 'words' ORDER BY id) FROM support.tickets AS t")
    copies = ask("""
        SELECT jsonb_agg(copy - 'words') FROM support.audit, unnest(ARRAY[old_row, new_row]) AS copy
        WHERE table_name = 'tickets'""")
    failures = [row for row in tickets + copies if row and row != shop.tickets[row["id"]].wanted]
    if len(tickets) != len(shop.tickets) or len(copies) < 2 * len(tickets):
        failures.append("rows are gone")
    return report(
        f"{when}, the tickets and their copies have lost their cards and nothing else", failures
    )


def dump_restores(shop: Shop) -> Iterator[bool]:
    if is_pg_dump_too_old():
        print("skipped - a restore, since pg_dump is older than this server")
        return
    dump = subprocess.check_output(["pg_dump", "--schema=support"], text=True)
    run(f"SET client_min_messages = error; DROP SCHEMA support CASCADE; {dump}")
    run(f"\\connect - app\n{''.join(shop.ticket() for _ in range(20))}")
    yield rows_are_as_planted(shop, "after a restore and further writes")


def follow(page: Page, shop: Shop) -> Iterator[bool]:
    """Takes the steps in order, and gives the result of each check on the way."""
    wanted = {*TEXTS, *REFUSED, "audit.new_row", "tickets.order_no", "tickets.words"}
    yield report_equal("step 1 lists the planted columns, and no other", page.search(), wanted)
    yield report_equal("without its pattern, step 4 stops", page.apply(TEXTS[0]).returncode, 1)
    page.keep()
    has_orders = "\nORD|" in page.preview("tickets.body")
    yield report_equal("the first preview shows the order references", has_orders, True)
    page.keep(ORDERS)
    for column in TEXTS:
        yield preview_is_exact(page, shop, column)
    yield report_equal("until now, a dump has every card", cards_left(shop.cards), shop.cards)

    writer = Writer(shop)
    runs = {column: page.apply(column) for column in AUDIT + TEXTS + REFUSED}
    found = {column: ran.returncode for column, ran in runs.items()}
    wanted = {column: 3 if column in REFUSED else 0 for column in runs}
    yield report_equal("step 4 cleans each column, but refuses a key and a number", found, wanted)
    printed = "".join(ran.stdout + ran.stderr for ran in runs.values())
    yield report("it prints no card", re.findall(r"(?:\d{4}\W?){3}", printed))
    last_line = runs["tickets.body"].stderr.splitlines()[-1]
    yield report_equal("its last line names the tsvector", last_line.split(": ")[-1], "words")
    yield report_equal("the job is red for just those two", page.nightly(), (1, REFUSED))
    run("UPDATE support.jobs SET token = 'a', pan = NULL")
    yield report_equal("it is green once they are corrected", page.nightly(), (0, []))
    is_readable = bool(cards_left(shop.cards))
    yield report_equal("but the audit rows' tsvectors still give cards away", is_readable, True)
    run(block("cards-in-text", "UPDATE support.audit"))
    others = value_of("SELECT new_row FROM support.audit WHERE table_name = 'glossary'")
    yield report_equal("the last UPDATE spares another table's key", others, '{"words": "new"}')
    writer.stop()
    found = writer.has_failed, len(shop.tickets) > TICKETS
    yield report_equal("no statement of the writer has failed", found, (False, True))

    yield rows_are_as_planted(shop, "in the end")
    yield report(f"none of the {len(shop.cards)} cards is in a dump", [*cards_left(shop.cards)])
    # The audit table's own triggers would hide that those of tickets fire in the wrong order.
    copied = value_of(f"""
        BEGIN; ALTER TABLE support.audit DISABLE TRIGGER USER;
        INSERT INTO support.tickets (id, body) VALUES (-1, '{CARD}');
        SELECT new_row ->> 'body' FROM support.audit WHERE new_row -> 'id' = '-1'; ROLLBACK""")
    yield report_equal("a BEFORE trigger named audit gets no card", copied, MARK)
    yield from dump_restores(shop)


if __name__ == "__main__":
    shop = Shop(1954)
    shop.create()
    with tempfile.TemporaryDirectory() as folder:
        passed = list(follow(Page(folder), shop))
    sys.exit(not all(passed))
