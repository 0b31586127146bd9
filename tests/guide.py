"""Follows the steps of docs/cards-in-text.md on a shop's database that is being written to.

It pastes the blocks of the page that it is given, and changes only names and the pattern. The
result is judged by what was planted and by a dump. The current database must be empty.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from carriers import PSQL, ask, report
from docs import BLOCK
from shop import Shop, Writer, cards_in, rebuilt

TICKETS = 1000
#: The shop's further columns, by their row in the page's table of other types.
TYPES = {
    "`text[]`": "tags",
    "`jsonb[]`": "events",
    "`hstore`": "attributes",
    "`xml`": "letter",
    "JSON as `text`": "payload",
    "`tsvector`, unless generated": "own_words",
}
#: The pattern gains the shop's own order references after the first preview.
PATTERN_START = re.compile(r"(?=SIRET (\\d|\[0-9))")
ORDERS = "ORD-[0-9]{16}|"


def run(statements: str, *options: str) -> list[list[str]]:
    output = subprocess.check_output([*PSQL, "-F\t", *options], input=statements, text=True)
    return [line.split("\t") for line in output.splitlines()]


def succeeds(script: str) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.run(["sh", "-c", script], cwd=folder, capture_output=True).returncode == 0


def with_other_columns(block: str, page: str) -> str:
    """Beside each line for the column `extra`, writes one for each column of another type."""
    for sort, column in TYPES.items():
        if not (row := re.search(rf"^\| {re.escape(sort)} \| `(.*?)`", page, re.MULTILINE)):
            continue
        cleaned = re.sub(r"\bv\b", column, row[1])
        in_trigger = re.sub(rf"\b({column}|body)\b", r"NEW.\1", cleaned)
        cast = "::text" * (sort == "`xml`")
        for start, line in {
            "('extra', ": f"('{column}', to_jsonb({column}), to_jsonb({cleaned})), ",
            "NEW.extra := ": f"NEW.{column} := {in_trigger}; ",
            "extra ON support.tickets": f"{column}, ",
            "extra = ": f"{column} = {cleaned}, ",
            "OR extra IS ": f"OR {column}{cast} IS DISTINCT FROM {cleaned}{cast} ",
        }.items():
            block = block.replace(start, line + start)
    return block.replace("|words)", "|words|own_words)")


def remove_binary_cards(page: str) -> None:
    """No expression cleans a number or a bytea, so the page says how to find their rows."""
    if found := re.search(r"change `(.*?)`, or for a `bytea`, `(.*?)`", page):
        for column, expression in {"pan": found[1], "scan": found[2]}.items():
            text = re.sub(r"\bv\b", column, expression)
            has_card = f"luhn_clean_cards({text}, support.keep()) <> {text}"
            run(f"UPDATE support.tickets SET {column} = NULL WHERE {has_card}")


def preview_is_exact(block: str, shop: Shop, first: list[list[str]]) -> bool:
    """Its columns are field, key, word, example, marks and total."""
    lines, shown, planted = run(block), Counter[str](), Counter[str]()
    for line in lines:
        shown[line[0]] += int(line[-2]) if len(line) == 6 else 0
    for ticket in shop.wanted.values():
        planted.update({name: json.dumps(value).count("[****") for name, value in ticket.items()})
    for (ticket,) in run("SELECT old_row ->> 'id' FROM support.audit"):
        planted["audit"] += json.dumps(shop.wanted[int(ticket)]).count("[****")
    planted["audit"] += int(run("SELECT count(old_row ->> 'pan') FROM support.audit")[0][0])
    failures = [f"{shown - planted} too many, {planted - shown} too few"] * (shown != +planted)
    failures += [line for line in lines if line[-1] != str(planted.total())]
    failures += [line for line in lines if re.search(r"\d", "".join(line[:-2]))]
    if "ORD" not in [cell for line in first[:10] for cell in line]:
        failures.append("the first preview's first ten lines lack the order references")
    return report(f"the last preview shows the {planted.total()} planted cards alone", failures)


def follow(page: str, shop: Shop, writer: Writer) -> tuple[bool, str]:
    """Returns whether the preview was right, and the nightly job."""
    blocks = [block["code"] for block in BLOCK.finditer(page)][1:]  # The first makes the example.
    copies, pattern, is_preview_right, nightly = "- 'words'", "", False, ""
    for block in blocks:
        writer.wait_for_tickets(10)
        block = with_other_columns(block, page).replace("- 'words'", copies)
        improved = PATTERN_START.sub(ORDERS, block)
        if "search_cards.sql" in block:
            nightly = improved
            succeeds(nightly)
        elif "FUNCTION support.keep()" in block:
            run(block)
            pattern = improved
        elif "jsonb_each(old_row)" in block:
            copies = " ".join(f"- '{key}'" for key, _ in run(block))
        elif "WITH RECURSIVE" in block:
            first = run(block)
            run(pattern)
            with writer.turn:
                is_preview_right = preview_is_exact(block, shop, first)
        else:
            if "UPDATE support.tickets SET" in block:
                remove_binary_cards(page)
            run(improved)
    return is_preview_right, nightly


def rows_are_as_planted(shop: Shop, table: str, rows: str, columns: list[str], count: int) -> bool:
    found = ask(f"SELECT jsonb_agg({rows}) FROM support.{table}")
    wrong = Counter(
        name
        for row in found
        for name in columns
        if row["id"] in shop.wanted and row[name] != shop.wanted[row["id"]][name]
    )
    failures = [f"wrong values: {dict(wrong)}"] * bool(wrong) + ["rows are gone"] * (
        len(found) < count
    )
    return report(f"the {table} table has lost its cards and nothing else", failures)


def audit_gets_no_card(shop: Shop) -> bool:
    """The audit table's own trigger would hide that the triggers of tickets fire in wrong order."""
    card = shop.card()
    stored = run(f"""
        BEGIN; ALTER TABLE support.audit DISABLE TRIGGER USER;
        INSERT INTO support.tickets (id, body) VALUES (1, '{card}');
        SELECT old_row ->> 'body' FROM support.audit WHERE old_row -> 'id' = '1'; ROLLBACK""")
    failures = [stored] * (stored != [[f"[****{card[-4:]}]"]])
    return report("a BEFORE trigger named audit gets no card", failures)


def dump_has_no_card(shop: Shop) -> list[bool]:
    dump = subprocess.check_output(["pg_dump"], text=True)
    found = {"read in": dump.splitlines(), "rebuilt from": rebuilt(dump)}
    counts = {how: len(cards_in(texts, shop.cards)) for how, texts in found.items()}
    return [
        report(f"no card can be {how} a dump", [f"{count} of {len(shop.cards)}"] * bool(count))
        for how, count in counts.items()
    ]


def main(page: str) -> bool:
    shop = Shop(1954)
    run(Path("tests/support/shop.sql").read_text(encoding="utf-8"))
    run("".join(shop.ticket(has_binary_cards=True) for _ in range(TICKETS)))
    run("UPDATE support.tickets SET order_no = order_no WHERE id % 3 = 0")
    writer = Writer(shop)
    is_preview_right, nightly = follow(page, shop, writer)
    writer.wait_for_tickets(50)
    is_green = succeeds(nightly)
    writer.stop()

    columns = list(shop.wanted[100])
    copied = [name for name in columns if name not in ("scan", "pan")]
    passed = [
        is_preview_right,
        rows_are_as_planted(shop, "tickets", "tickets", columns, len(shop.wanted)),
        rows_are_as_planted(shop, "audit", "old_row", copied, len(shop.wanted) + TICKETS // 3),
        *dump_has_no_card(shop),
        audit_gets_no_card(shop),
        report("the nightly job is green", ["it failed"] * (not is_green)),
    ]
    run(f"""
        SET session_replication_role = replica;
        UPDATE support.tickets SET tags = '{{{shop.card()}}}' WHERE id = 100""")
    is_red = report(
        "it is red after one card got past the trigger", ["it passed"] * succeeds(nightly)
    )
    return all(passed) and is_red


if __name__ == "__main__":
    sys.exit(not main(Path(sys.argv[1]).read_text(encoding="utf-8")))
