"""Seeded texts and documents with cards and other numbers, and what cleaning must make of each."""

import json
import random
import string
from dataclasses import dataclass

FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)} | {0x20: 0x3000}
# Many of these end in the letters of a country, or have four letters, as a group of an IBAN does.
WORDS = """Credit Debit Please Sent Is Try paid from card twice thanks refund Bitte Karte überweise
    défi carte payé tarjeta gracias karta işlem Оплата картой спасибо κάρτα カード 支払い
    银行卡 بطاقة "quoted" back\\slash (note) 50% a=b R&D""".split()  # noqa: SIM905
# These only resemble a card or an IBAN.
OTHERS = [
    "flight BA12,",
    "SW1A 1AA,",
    "2026-03-28,",
    "0.4111111111111111,",
    "4111111111111112,",
    "AB12CDEF4111111111111111AB12CDEF,",
    "abcd4111-1111-1111-1111-abcdefabcdef,",
]
# A country for each length of IBAN.
COUNTRIES = {
    "NO": 15, "BE": 16, "DK": 18, "FI": 18, "SI": 19, "AT": 20, "CH": 21, "DE": 22, "IL": 23,
    "RO": 24, "PT": 25, "TR": 26, "IT": 27, "PL": 28, "BR": 29, "KW": 30, "MT": 31, "LC": 32,
    "RU": 33,
}  # fmt: skip
# Some of those outside SWIFT's registry, and creditor references of each length that has room.
OTHER_ACCOUNTS = [
    ("MA", 28),
    ("DZ", 26),
    ("AO", 25),
    ("CM", 27),
    *(("RF", n) for n in range(20, 26)),
]
CARD_LAYOUTS = [
    ("4", [4, 4, 4, 4]),
    ("55", [4, 4, 4, 4]),
    ("37", [4, 6, 5]),
    ("34", [4, 4, 4, 3]),
    ("36", [4, 6, 4]),
    ("30", [4, 4, 4, 2]),
    ("62", [4, 4, 4, 4, 3]),
    ("67", [6, 13]),
]
JOINTS = [
    " ", " ", " ", "-", "_", " - ", "+", "\t", "\u00a0", "\u2013", "\u3000", "%20", "%2520",
    "%C2%A0", "&nbsp;", "&#160;", "&amp;nbsp;", "=C2=A0", "=E2=80=AF", "=20", "\\u00a0",
    "\\\\\\\\u00a0", "\\xa0",
]  # fmt: skip
LINE_ENDS = ["\n", "\r\n", " \r\n ", "=\r\n ", " =\n"]
SPACES = [" ", " ", " ", "\n", ": ", "%20", "\t", "\u00a0"]
KEEP = r'\m(ORD|REF)-([0-9]{16})|"siret": "?[0-9]{14}|'


@dataclass
class Planted:
    """A value, and what cleaning must make of it."""

    given: object
    wanted: object


@dataclass
class Nested:
    """Stands for a string that holds this value as JSON, in any spelling."""

    value: object


def mark(card: object) -> str:
    return f"[****{str(card)[-4:]}]"


def luhn_number(rng: random.Random, start: str, length: int) -> str:
    payload = start + "".join(rng.choices(string.digits, k=length - len(start) - 1))
    terms = (int(digit) * (2 - at % 2) for at, digit in enumerate(reversed(payload)))
    return payload + str(-sum(sum(divmod(term, 10)) for term in terms) % 10)


def iban_remainder(symbols: str) -> int:
    return int("".join(str(int(symbol, 36)) for symbol in symbols[4:] + symbols[:4])) % 97


def with_check_digits(country: str, rest: str) -> str:
    return f"{country}{98 - iban_remainder(f'{country}00{rest}'):02}{rest}"


def fours(symbols: str) -> list[str]:
    return [symbols[at : at + 4] for at in range(0, len(symbols), 4)]


def join(rng: random.Random, groups: list[str]) -> str:
    """Spells groups as the wide rule reads them: in one piece, with dots, or with any joints."""
    joints = rng.choice([[""], ["."], [rng.choice(JOINTS)], [rng.choice(JOINTS)], JOINTS])
    between = rng.choices(joints, k=len(groups) - 1)
    if joints != [""] and len(groups) == 2:
        between = [rng.choice([" ", "+", "\u00a0", "%20", "&nbsp;"])]
    elif joints not in ([""], ["."]) and rng.random() < 0.2:
        between[rng.randrange(len(between))] = rng.choice(LINE_ENDS)
    return "".join(group + joint for group, joint in zip(groups, [*between, ""], strict=True))


def card(rng: random.Random) -> Planted:
    start, layout = rng.choice(CARD_LAYOUTS)
    digits = luhn_number(rng, start, sum(layout))
    # If its first four groups were a card too, its mark would show their digits.
    while len(digits) == 19 and digits[:16] == luhn_number(rng, digits[:15], 16):
        digits = luhn_number(rng, start, 19)
    groups = [digits[sum(layout[:at]) :][:size] for at, size in enumerate(layout)]
    if rng.random() < 0.1:
        groups = [group.translate(FULL_WIDTH) for group in groups]
    # These only resemble the start of an IBAN or of a hash.
    before = rng.choice(["", "", "", "", "ID12 ", "XY00-", "card-decade-faded-"])
    return Planted(f"{before}{join(rng, groups)},", f"{before}{mark(digits)},")


def account(rng: random.Random, country: str, length: int) -> str:
    size = length - 4
    # Where there is room, its account number has a card's digits.
    letters = "".join(rng.choices(string.ascii_uppercase, k=rng.choice([0, 0, 4]) * (size >= 20)))
    digits = luhn_number(rng, "4", 16) + "".join(rng.choices(string.digits, k=13))
    symbols = with_check_digits(country, (letters + digits)[:size])
    symbols = rng.choice([symbols, symbols.lower()])
    return join(rng, fours(symbols))


def iban(rng: random.Random) -> Planted:
    text = account(rng, *rng.choice(list(COUNTRIES.items())))
    return Planted(text, text)


def wrapped_account(rng: random.Random) -> Planted:
    """Any account number, in a mail that breaks its line anywhere but inside another break."""
    text = account(rng, *rng.choice([*COUNTRIES.items(), *OTHER_ACCOUNTS]))
    at = rng.choice([at for at in range(1, len(text)) if text[at] not in "\r\n"])
    text = text[:at] + rng.choice(["", "=\n", "=\r\n"]) + text[at:] + ","
    return Planted(text, text)


def card_in_a_near_iban(rng: random.Random) -> Planted:
    """A card that is inside what lacks just one mark of an IBAN."""
    digits = luhn_number(rng, "4", 16)
    right = 98 - iban_remainder(f"AT00{digits}")
    before, after = rng.choice(
        [
            (f"AT{right % 97 + 2:02} ", ""),  # It fails mod 97.
            (f"xAT{right:02} ", ""),  # It starts inside a word.
            (f"AT{right:02} ", "x"),  # It ends inside a word.
            (f"AT {right:02} ", ""),  # Its groups are not of four.
            (with_check_digits("DE", digits)[:4] + " ", ""),  # It has another's length.
        ]
    )
    grouped = " ".join(fours(digits))
    return Planted(f"{before}{grouped}{after},", f"{before}{mark(digits)}{after},")


def word(rng: random.Random) -> Planted:
    chosen = rng.choice(WORDS * 2 + OTHERS)
    return Planted(chosen, chosen)


def kept(rng: random.Random) -> Planted:
    number = f"ORD-{luhn_number(rng, '4', 16)}"
    return Planted(number, number)


def text(rng: random.Random) -> Planted:
    given = wanted = ""
    makers = [word, card, iban, card_in_a_near_iban, kept, wrapped_account]
    # Many are short, so that no second card makes up for one that is overlooked.
    for _ in range(rng.randint(1, rng.choice([2, 12]))):
        make = rng.choices(makers, [12, 4, 2, 1, 1, 2])[0]
        part = make(rng)
        # For the \m of KEEP, a kept number must start a word.
        space = rng.choice(SPACES[:5] if make is kept else SPACES)
        given, wanted = f"{given}{space}{part.given}", f"{wanted}{space}{part.wanted}"
    return Planted(given, wanted)


def document(rng: random.Random, depth: int = 0) -> Planted:
    containers = ["array", "object", "nested"] if depth < 3 else []
    sort = rng.choice(["text", "text", "number", "other", *containers, "siret"])
    if sort == "siret":
        # The key keeps its own numbers, and the same digits under another key go.
        digits = luhn_number(rng, "36", 14)
        given = {"siret": rng.choice([digits, int(digits), [digits, [int(digits)]]])}
        return Planted({**given, "t": digits}, {**given, "t": mark(digits)})
    if sort == "text":
        return text(rng)
    if sort == "number":
        digits = luhn_number(rng, "5", 16)
        return Planted(int(digits), mark(digits))
    if sort == "other":
        other = rng.choice([None, True, 18, -1.5, 4111111111111112, "", {}, []])
        return Planted(other, other)
    items = [document(rng, depth + 1) for _ in range(rng.randint(1, 3))]
    given, wanted = [item.given for item in items], [item.wanted for item in items]
    if sort == "array":
        return Planted(given, wanted)
    if sort == "nested":
        spelled = json.dumps(given, ensure_ascii=rng.random() < 0.5, indent=rng.choice([None, 1]))
        return Planted(spelled, Nested(wanted))
    keys = list(zip("xyz", (text(rng) for _ in items), strict=False))
    return Planted(
        {f"{name},{key.given}": value for (name, key), value in zip(keys, given, strict=True)},
        {f"{name},{key.wanted}": value for (name, key), value in zip(keys, wanted, strict=True)},
    )
