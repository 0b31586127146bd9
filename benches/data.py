"""The benchmark's numbers. Their check digits come from here, not from the code under test."""

import hashlib
import json
import random
import string
from collections.abc import Iterable
from datetime import datetime, timedelta
from ipaddress import IPv4Address
from pathlib import Path
from urllib.parse import urlencode

from session import Session

FIRST_PAYLOAD = 400_000_000_000_000
DOUBLED = str.maketrans("0123456789", "0246813579")
CARD = "4111111111111111"
ENGLISH = [
    "Hello, my order {} has still not arrived.",
    "Could you please check where the parcel is?",
    "I was billed twice, and would like a refund.",
    "Thank you very much for your help!",
]
JAPANESE = [
    "こんにちは。注文番号{}の商品がまだ届きません。",
    "荷物（２箱）がどこにあるか確認していただけますか？",  # noqa: RUF001
    "二重に請求されたので、返金をお願いします。",
    "ご対応ありがとうございます！",  # noqa: RUF001
]
#: An SQL expression for the note of the row g. One row in a thousand has a card.
NOTE = """'Ticket ' || g || ': my parcel has not arrived. Could you please check where it is? '
    || CASE WHEN g % 1000 = 0 THEN '4111 1111 1111 1111' ELSE 'Thank you!' END"""
BASE_36 = string.digits + string.ascii_uppercase


def append(payload: str) -> str:
    terms = payload[::-2].translate(DOUBLED) + payload[-2::-2]
    return payload + str(-sum(map(int, terms)) % 10)


def append_isin(payload: str) -> str:
    return payload + append("".join(str(int(symbol, 36)) for symbol in payload))[-1]


def append_36(payload: str) -> str:
    products = (int(symbol, 36) * (2 - at % 2) for at, symbol in enumerate(reversed(payload)))
    return payload + BASE_36[-sum(sum(divmod(product, 36)) for product in products) % 36]


def digest(values: Iterable[str]) -> str:
    return hashlib.md5(",".join(sorted(values)).encode()).hexdigest()


def digest_query(expression: str, source: str) -> str:
    return (
        f"SELECT md5(string_agg(x, ',' ORDER BY x)) FROM (SELECT {expression} FROM {source}) s(x)"
    )


def series(first: int, count: int) -> str:
    """A generate_series that streams, as a FROM item with the column g."""
    return f"(SELECT generate_series({first}::bigint, {first + count - 1}) AS g) AS series"


def grouped(number: str, separator: str) -> str:
    return separator.join(number[at : at + 4] for at in range(0, len(number), 4))


def log_line(rng: random.Random) -> str:
    """100 to 200 bytes with a date, an address and hashes, but no card."""

    def hexadecimal(length: int) -> str:
        # The letter makes it a hash, whatever digits follow.
        return rng.choice("abcdef") + f"{rng.getrandbits(4 * length - 4):0{length - 1}x}"

    moment = datetime(2026, 1, 1) + timedelta(microseconds=rng.randrange(3 * 10**13))
    fields = [
        f"request={'-'.join(map(hexadecimal, [8, 4, 4, 4, 12]))}",
        f"commit={hexadecimal(40)}",
        f"etag={hexadecimal(32)}",
        f"GET /api/v2/orders/{rng.randrange(10**7)} 200 {rng.randrange(10**5)}",
        f"ts={rng.randrange(17 * 10**11, 18 * 10**11)}",
        "connection closed by peer, retrying",
    ]
    rng.shuffle(fields)
    line = f"{moment} INFO {IPv4Address(rng.getrandbits(32))}:{rng.randrange(1024, 65536)}"
    length = rng.randint(100, 155)
    while len(line) < length:
        line += " " + fields.pop()
    return line[:200]


def request_line(rng: random.Random) -> str:
    """A line of a web server's log, of about 200 bytes. Its URL has escapes, but no card."""
    words = ["blue shoes", "café crème", "R&D budget", "50% off", "new york, ny", "size=42"]
    query = {
        "q": rng.choice(words),
        "filter": json.dumps({"max": rng.randrange(1000)}),
        "next": f"/orders/{rng.randrange(10**7)}?page={rng.randrange(100)}",
    }
    moment = datetime(2026, 1, 1) + timedelta(seconds=rng.randrange(3 * 10**7))
    return (
        f"{IPv4Address(rng.getrandbits(32))} - - [{moment:%d/%b/%Y:%H:%M:%S} +0000] "
        f'"GET /search?{urlencode(query)} HTTP/1.1" 200 {rng.randrange(10**5)} "curl/8.5.0"'
    )


def underscored_line(rng: random.Random) -> str:
    """A line of a job's log, with a dozen underscores in its keys and file names, but no card."""
    moment = datetime(2026, 1, 1) + timedelta(seconds=rng.randrange(3 * 10**7))
    name = rng.choice(["IMG_%Y%m%d_%H%M%S", "scan_%Y_%m_%d_%H%M", "order_export_%Y_%m%d_final"])
    return (
        f"{moment} INFO upload_worker user_id={rng.randrange(10**6)} retry_count=0 saved "
        f"/app_data/user_uploads/{moment:{name}}.jpg for daily_report_{moment:%Y_%m_%d}"
    )


def message(rng: random.Random, sentences: list[str]) -> str:
    """A short message to a support desk, with no card."""
    return " ".join(rng.sample(sentences, 3)).format(rng.randrange(10**7))


class Data:
    """Tables of random values, each with the one column v, and a file to COPY from."""

    def __init__(self, session: Session, folder: Path, rows: int) -> None:
        rng = random.Random(1954)

        def symbols(pool: str, length: int) -> str:
            return "".join(rng.choices(pool, k=length))

        self.rows = rows
        self.few = rows // 25
        self.valid_file = folder / "valid"
        # The numbers stay below 2^53, so that they fit a float too.
        self.payloads = [str(rng.randrange(10**14, 9 * 10**14)) for _ in range(rows)]
        self.valid = valid = [append(payload) for payload in self.payloads]
        wrong = [n[:-1] + str((int(n[-1]) + rng.randint(1, 9)) % 10) for n in valid]
        mixed = [rng.choice(pair) for pair in zip(valid, wrong, strict=True)]
        self.valid_in_mixed = sum(map(str.__eq__, mixed, valid))
        isins = [append_isin(symbols(BASE_36[10:], 2) + symbols(BASE_36, 9)) for _ in valid]
        # One line in a thousand ends in a card.
        self.logs = [log_line(rng) for _ in valid]
        self.logs[::1000] = [
            f"{line[:170]} card={grouped(CARD, ' ')}" for line in self.logs[::1000]
        ]
        self.requests = [request_line(rng) for _ in valid]
        self.requests[::1000] = [
            line.replace("?", f"?card={grouped(CARD, '+')}&") for line in self.requests[::1000]
        ]
        self.underscored = [underscored_line(rng) for _ in valid]
        self.underscored[::1000] = [
            f"{line} as visa_{grouped(CARD, '_')}.pdf" for line in self.underscored[::1000]
        ]
        for name, column, values in [
            ("valid", "text", valid),
            ("wrong", "text", wrong),
            ("mixed", "text", mixed),
            ("short", "text", [n[: rng.randint(5, 11)] for n in valid]),
            ("spaced", "text", [grouped(n, " ") for n in valid]),
            ("dashed", "text", [grouped(n, "-") for n in valid]),
            ("uneven", "text", [f"{n[:4]} {n[4:10]} {n[10:]}" for n in valid]),
            ("bigints", "bigint", valid),
            ("numerics", "numeric", valid),
            ("floats", "float8", valid),
            ("isins", "text", isins),
            ("codes", "text", [append_36(symbols(BASE_36, 15)) for _ in valid]),
            ("logs", "text", self.logs),
            ("requests", "text", self.requests),
            ("underscored", "text", self.underscored),
            ("english", "text", [message(rng, ENGLISH) for _ in valid]),
            ("japanese", "text", [message(rng, JAPANESE) for _ in valid]),
            ("few_logs", "text", self.logs[: self.few]),
            ("payloads", "text", self.payloads),
            ("few_payloads", "text", self.payloads[: self.few]),
            ("few_grouped", "text", [grouped(n, " ") for n in self.payloads[: self.few]]),
            ("few_long", "text", ["620" + n for n in self.payloads[: self.few]]),
        ]:
            file = folder / name
            file.write_text("\n".join(values) + "\n", encoding="utf-8")
            file.chmod(0o644)
            session.run(f"CREATE UNLOGGED TABLE {name} (v {column}); COPY {name} FROM '{file}'")
        session.run("VACUUM (FREEZE, ANALYZE)")
