"""Looks for the shop's cards in a dump, as someone would who had stolen it."""

import re
import subprocess

from database import PSQL, is_pg_dump_too_old
from planted import mark
from shop_rows import TABLES

#: A card counts as readable if this many of its first digits are.
READABLE = 14
#: With this many, the last four in its mark complete it.
BEFORE_MARK = 12


def dump() -> str:
    """Where pg_dump is older than the server, this copies the tables out as it would."""
    if is_pg_dump_too_old():
        copies = "".join(f"COPY (TABLE support.{table}) TO STDOUT;" for table in TABLES)
        return subprocess.check_output(PSQL, input=copies, text=True)
    return subprocess.check_output(["pg_dump"], text=True)


def runs_of_digits(text: str, length: int) -> set[str]:
    """Each run of that many digits in order, whatever stands between them."""
    digits = re.sub(r"\D", "", text)
    return {digits[at : at + length] for at in range(len(digits))}


def readable(texts: list[str], cards: set[str]) -> set[str]:
    by_start = {card[:READABLE]: card for card in cards}
    starts = (start for text in texts for start in runs_of_digits(text, READABLE))
    return {by_start[start] for start in starts if start in by_start}


def completed_by_a_mark(rows: list[str], cards: set[str]) -> set[str]:
    """The cards whose start and whose mark stand in one row."""
    by_start = {card[:BEFORE_MARK]: card for card in cards}
    return {
        by_start[start]
        for row in rows
        for start in runs_of_digits(row, BEFORE_MARK) & by_start.keys()
        if mark(by_start[start]) in row
    }


def decoded(text: str) -> list[str]:
    """The bytes of each bytea, and the words of each tsvector in the order of their positions."""
    hexadecimals = re.findall(r"\\x((?:[\da-f]{2})+)", text)
    texts = [bytes.fromhex(hexadecimal).decode("latin1") for hexadecimal in hexadecimals]
    for vector in re.findall(r"(?:'[^']+':[\d,]+ ?)+", text):
        words = re.findall(r"'([^']+)':([\d,]*\d)", vector)
        placed = sorted((int(at), word) for word, places in words for at in places.split(","))
        texts.append(" ".join(word for _, word in placed))
    return texts


def cards_left(cards: set[str]) -> dict[str, set[str]]:
    """The cards that the current database gives away, by the way to get them."""
    text = dump()
    return {
        "read in a dump": readable(text.splitlines(), cards),
        "rebuilt from a tsvector or a bytea in it": readable(decoded(text), cards),
        "completed by a mark in it": completed_by_a_mark(text.splitlines(), cards),
    }
