"""Looks for the shop's cards in a dump, as someone would who had stolen it."""

import re
import subprocess

from database import PSQL, is_pg_dump_too_old

#: A card counts as readable if this many of its first digits are.
READABLE = 14


def dump() -> str:
    """Where pg_dump is older than the server, this copies the tables out as it would."""
    if is_pg_dump_too_old():
        copies = "".join(
            f"COPY (TABLE support.{table}) TO STDOUT;" for table in ("tickets", "audit", "jobs")
        )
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


def words_in_order(text: str) -> list[str]:
    """The words of each tsvector, in the order of their positions."""
    texts = []
    for vector in re.findall(r"(?:'[^']+':[\d,]+ ?)+", text):
        words = re.findall(r"'([^']+)':([\d,]*\d)", vector)
        placed = sorted((int(at), word) for word, places in words for at in places.split(","))
        texts.append(" ".join(word for _, word in placed))
    return texts


def cards_left(cards: set[str]) -> set[str]:
    """The cards that the current database gives away, in a row or through a tsvector."""
    text = dump()
    return readable(text.splitlines() + words_in_order(text), cards)
