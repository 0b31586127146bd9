"""Tries the wide rule for cards in text on what real encoders write, and on what resembles a card.

It runs psql on the current database, which must have the extension.
"""

import hashlib
import html
import json
import quopri
import random
import re
import sys
import textwrap
import uuid
from collections.abc import Callable, Iterable
from email.message import EmailMessage
from html.entities import codepoint2name
from urllib.parse import quote, urlencode

from database import ask
from planted import FULL_WIDTH, mark
from results import report

Encoder = Callable[[str], str]

NO_BREAK_SPACE = "\u00a0"
# These are published test numbers.
CARDS = [
    "4111 1111 1111 1111",
    "5555 5555 5555 4444",
    "2223 0031 2200 3222",
    "3782 822463 10005",
    "3056 930902 5904",
    "6205 5000 0000 0000 004",
]
PROSE = 'Hello, I was billed twice for my "café" order & would like a refund, so please look at it'


def entities(text: str) -> str:
    return text.translate({code: f"&{name};" for code, name in codepoint2name.items()})


def quoted_printable(text: str, charset: str) -> str:
    return quopri.encodestring(text.encode(charset)).decode()


def mail(text: str) -> str:
    message = EmailMessage()
    message.set_content(text, cte="quoted-printable")
    return message.as_string().replace("\n", "\r\n")


def web_server_log(text: str) -> str:
    """Python has no such encoder. A server writes quotes and bytes over 127 as \\xXX."""
    body = json.dumps({"note": text}, ensure_ascii=False).encode()
    return "".join(f"\\x{b:02X}" if b > 127 or chr(b) in '"\\' else chr(b) for b in body)


SPACES = [" ", NO_BREAK_SPACE]
ANY_JOINT = ["", "-", *SPACES]
# Each carrier has its encoder, and the joints to put between the groups of a card.
CARRIERS: dict[str, tuple[Encoder, list[str]]] = {
    "a web form": (lambda text: urlencode({"note": text}), ANY_JOINT),
    "JSON in a URL": (lambda text: urlencode({"q": json.dumps({"note": text})}), ANY_JOINT),
    "a quoted URL": (quote, ANY_JOINT),
    "a URL quoted twice": (lambda text: quote(quote(text)), ANY_JOINT),
    "JSON": (json.dumps, [*ANY_JOINT, "\t", "\u202f"]),
    "JSON in JSON": (lambda text: json.dumps({"body": json.dumps(text)}), ANY_JOINT),
    "the repr of text": (repr, ANY_JOINT),
    "the repr of bytes": (lambda text: repr(text.encode()), ANY_JOINT),
    "a web server's log": (web_server_log, ANY_JOINT),
    "HTML": (entities, [*ANY_JOINT, "\u2013", "\u2009"]),
    "HTML escaped twice": (lambda text: html.escape(entities(text)), ANY_JOINT),
    "XML": (lambda text: text.encode("ascii", "xmlcharrefreplace").decode(), ANY_JOINT),
    "quoted-printable UTF-8": (
        lambda text: quoted_printable(text, "utf-8"),
        [*ANY_JOINT, "\u202f"],
    ),
    "quoted-printable Latin-1": (lambda text: quoted_printable(text, "latin-1"), ANY_JOINT),
    "mail": (mail, ANY_JOINT),
    "HTML mail": (lambda text: mail(entities(text)), ANY_JOINT),
    "text wrapped at 72 columns": (lambda text: textwrap.fill(text, 72), [" ", "-"]),
    "tabs, dots and underscores": (str, ["\t", ".", "_"]),
    "full width": (lambda text: text.translate(FULL_WIDTH), ["", "-", " "]),
}


def search(texts: list[str]) -> list[tuple[list[str], str, bool]]:
    """Returns each text's wide matches, its redaction, and whether the plain rule has a match."""
    return ask(f"""
        SELECT json_agg(json_build_array(
            luhn_find_cards(body), luhn_redact_cards(body), luhn_has_card(body, 'plain')
        ) ORDER BY place)
        FROM json_array_elements_text($json${json.dumps(texts)}$json$)
             WITH ORDINALITY AS texts(body, place)""")


def finds_every_card(carrier: str, cases: list[tuple[str, str]]) -> bool:
    """Each case is a card and a text that carries it."""
    results = search([text for _, text in cases])
    failures = []
    for (card, text), (found, redacted, _) in zip(cases, results, strict=True):
        digits = card.replace(" ", "")
        before, marked, after = redacted.partition(mark(digits))
        keeps_the_rest = text.startswith(before) and text.endswith(after)
        removed = text[len(before) : len(text) - len(after)]
        removes_only_the_card = removed[:1].isdigit() and removed[-1:].isdigit()
        if not (found.count(digits) == 1 and marked and keeps_the_rest and removes_only_the_card):
            failures.append(text)
    by_plain = sum(has_plain_match for *_, has_plain_match in results)
    claim = f"{carrier}: all {len(cases)} cards are found and redacted (plain finds {by_plain})"
    return report(claim, failures)


def at_every_offset(encode: Encoder, joints: list[str]) -> list[tuple[str, str]]:
    return [
        (card, encode(f"{PROSE[:offset]}{space}{card.replace(' ', joint)}, thanks"))
        for offset in range(len(PROSE))
        for card in CARDS
        for joint in joints
        for space in SPACES
    ]


def track_2() -> list[tuple[str, str]]:
    return [
        (card, f"{PROSE[:month]} ;{card.replace(' ', '')}D28{month:02}{service}010000000?")
        for card in CARDS
        for month in range(1, 13)
        for service in "12567"
    ]


def adds_no_false_alarm(name: str, samples: Iterable[str]) -> bool:
    texts = [text for sample in samples for text in (f"id={sample}", quote(f'"{sample}"'))]
    # An encoder hides a sample from the plain rule, so each is judged by its plain spelling.
    results = search(texts)
    failures = [
        texts[at]
        for at, (found, _, _) in enumerate(results)
        if found and not results[at - at % 2][2] and not results[at][2]
    ]
    return report(f"{name}: no new false alarm in {len(texts)} texts", failures)


def lookalikes(count: int) -> dict[str, list[str]]:
    rng = random.Random(1954)

    def decimal() -> str:
        return f"{rng.uniform(1000, 9999):.4f}"

    def either_case(text: str) -> str:
        return rng.choice([text, text.upper()])

    makers: dict[str, Callable[[], str]] = {
        "UUIDs": lambda: either_case(str(uuid.UUID(int=rng.getrandbits(128), version=4))),
        "hashes": lambda: either_case(hashlib.sha256(rng.randbytes(8)).hexdigest()),
        "fractions": lambda: f"{rng.randrange(10 ** rng.randint(1, 6))}.{rng.randrange(10**16)}",
        "six digits and a fraction": lambda: f"{rng.randrange(10**6)}.{rng.randrange(10**13)}",
        "pairs of decimals": lambda: decimal() + rng.choice(" \t\n+-,") + decimal(),
    }
    return {name: [make() for _ in range(count)] for name, make in makers.items()}


def column_is_no_card() -> bool:
    numbers = re.findall("....", "".join(CARDS[:3]).replace(" ", "") * 3)
    texts = [line_end.join(numbers) for line_end in ["\n", "\r\n", " \n"]]
    failures = [text for text, (found, _, _) in zip(texts, search(texts), strict=True) if found]
    return report("a column of four-digit numbers is no card", failures)


if __name__ == "__main__":
    passed = [finds_every_card(name, at_every_offset(*how)) for name, how in CARRIERS.items()]
    passed.append(finds_every_card("track 2", track_2()))
    passed += [adds_no_false_alarm(*each) for each in lookalikes(20_000).items()]
    passed.append(column_is_no_card())
    sys.exit(not all(passed))
