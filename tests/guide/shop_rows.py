"""Reads the shop's tables, and says what each row must hold once it is clean.

A stored row only tells which ticket or note it is about. The wanted values are the planted ones.
"""

import json
import re
from collections.abc import Iterator

from database import ask
from planted import mark
from shop import LEFT_TO_THE_APPLICATION, Shop, insert_note

TABLES = ["tickets", "notes", "audit", "note_history", "actions", "jobs"]
DERIVED = ["snippet", "own_words", "words"]
MARK = re.compile(r"\[\*{4}\d{4}\]")


def stored_rows(table: str) -> list[dict]:
    return ask(f"SELECT jsonb_agg(t) FROM support.{table} AS t")


def tsvectors(rows: dict[int, dict]) -> dict[int, str]:
    """The words of each row's body, by its id."""
    bodies = json.dumps({key: row["body"] or "" for key, row in rows.items()})
    pairs = ask(f"""
        SELECT jsonb_agg(jsonb_build_array(key::integer, to_tsvector('english', value)))
        FROM jsonb_each_text($json${bodies}$json$)""")
    return dict(pairs)


class Wanted:
    """What the guide's steps must make of the rows that the shop has written so far."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.tickets = {key: planted.wanted for key, planted in shop.tickets.items()}
        self.notes = {key: planted.wanted for key, planted in shop.notes.items()}
        self.ticket_words = tsvectors(self.tickets)
        self.note_words = tsvectors(self.notes)

    def row(self, table: str, stored: dict) -> dict:
        match table:
            case "tickets":
                words = self.ticket_words[stored["id"]]
                given = self.shop.tickets[stored["id"]].given
                left = {column: given[column] for column in LEFT_TO_THE_APPLICATION}
                return self.tickets[stored["id"]] | left | {"own_words": words, "words": words}
            case "jobs":
                return self.shop.jobs[stored["id"]].wanted
            case "notes" | "note_history":
                return self.notes[stored["id"]] | {"words": self.note_words[stored["id"]]}
            case "audit":
                return {column: copy and self.copy(copy) for column, copy in stored.items()}
            case _:
                return self.action(stored)

    def copy(self, stored: dict) -> dict:
        """A copy of a ticket loses its derived keys, and its scan only if that holds a card."""
        planted = self.shop.tickets[stored["id"]]
        wanted = {key: value for key, value in planted.wanted.items() if key not in DERIVED}
        if planted.given["scan"] != wanted["scan"]:
            del wanted["scan"]
        if planted.given["pan"] != wanted["pan"]:
            wanted["pan"] = mark(planted.given["pan"])
        return wanted

    def action(self, stored: dict) -> dict:
        if stored["table_name"] == "articles":
            return stored | {
                "row_data": {"id": "1", "words": "250", "title": "[****1111]"},
                "client_query": "INSERT INTO support.articles VALUES (1, 250, '[****1111]');",
            }
        note = self.notes[int(stored["row_data"]["id"])]
        wanted = stored | {"row_data": note | {"id": str(note["id"])}}
        if stored["operation"] == "INSERT":
            return wanted | {"client_query": insert_note(note), "changed_fields": None}
        has_new_body = "body" in (stored["changed_fields"] or {})
        return wanted | {"changed_fields": {"body": note["body"]} if has_new_body else {}}


def differences(stored: object, wanted: object) -> Iterator[str]:
    """Names each change that leads from one value to the other, in the words of the preview."""
    if stored == wanted:
        return
    if isinstance(stored, dict) and isinstance(wanted, dict):
        for key in stored | wanted:
            if key not in wanted:
                yield "removed"
            elif key not in stored:
                yield "added"
            else:
                yield from differences(stored[key], wanted[key])
    elif isinstance(stored, list) and isinstance(wanted, list):
        for stored_element, wanted_element in zip(stored, wanted, strict=True):
            yield from differences(stored_element, wanted_element)
    elif wanted is None:
        yield "removed"
    elif marks := MARK.findall(str(wanted)):
        yield from ("mark" for _ in marks)
    else:
        yield "rewritten"
