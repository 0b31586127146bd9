"""What luhn_clean_cards costs: time on long texts, notes and JSON, and memory."""

import hashlib
import re
from collections.abc import Callable

from data import CARD, NOTE, grouped, series
from ratios import Comparison, Contender, race
from session import Session, check

PATTERN = 'SIRET [0-9]{14}|"siret": "[0-9]{14}"'
#: A second argument. Each race also runs without one.
KEEP = f", '{PATTERN}'"
#: This reads the whole text, and changes nothing.
REPLACE = "replace(v, 'zqzq', '')"


def english(n: int) -> str:
    address = f"{n % 200} High Street, SE{n % 18 + 10} 4AB"
    return f"Flight BA{n % 90 + 10} leaves at nine. Send it to {address}. "


#: Each makes the nth sentence of a long text.
SENTENCES: dict[str, Callable[[int], str]] = {
    "prose with postcodes and flight numbers": english,
    "Russian": lambda n: f"Заказ {n} из Пулково, рейс LH{n % 90 + 10}, ещё не пришёл. ",
    "hashes": lambda n: hashlib.md5(str(n).encode()).hexdigest() + "\n",
}


def label(argument: str, keep: str) -> str:
    return f"`luhn_clean_cards({argument}{', keep' if keep else ''})`"


def store_long_text(session: Session, sentence: Callable[[int], str], size: int) -> tuple[str, str]:
    """Stores about `size` bytes with a card every 10 kB. Returns that text, and the cleaned one."""
    cards = max(1, size // 10_000)
    count = size // len(sentence(size // 100).encode()) // cards
    parts = ["".join(sentence(part * count + n) for n in range(count)) for part in range(cards)]
    body, cleaned = (
        "".join(f"{part} {card}, " for part in parts) for card in (grouped(CARD, " "), "[****1111]")
    )
    session.run(f"""
        DROP TABLE IF EXISTS long; CREATE UNLOGGED TABLE long (v text);
        ALTER TABLE long ALTER v SET STORAGE EXTERNAL; INSERT INTO long VALUES ('{body}')""")
    return body, cleaned


def against(
    session: Session, ours: list[Contender], other: Contender, rounds: int, target: float | None
) -> list[Comparison]:
    race(session, [*ours, other], rounds)
    return [Comparison(each, other, target) for each in ours]


def long_text(session: Session, sort: str, size: int, rounds: int) -> list[Comparison]:
    """The times are for a byte."""
    body, cleaned = (text.encode() for text in store_long_text(session, SENTENCES[sort], size))

    def contender(name: str, call: str, result: bytes) -> Contender:
        proof = f"SELECT md5({call}) FROM long", hashlib.md5(result).hexdigest()
        sql = f"SELECT octet_length({call}) FROM long"
        return Contender(name, sql, len(body), len(result), proof=proof)

    note = f", {size / 1e6:g} MB of {sort}"
    ours = [
        contender(label("v", keep) + note, f"luhn_clean_cards(v{keep})", cleaned)
        for keep in ("", KEEP)
    ]
    return against(session, ours, contender(f"`{REPLACE}`", REPLACE, body), rounds, None)


def short_notes(session: Session, rows: int, rounds: int) -> list[Comparison]:
    session.run(f"""
        CREATE UNLOGGED TABLE notes AS SELECT {NOTE} AS v FROM {series(1, rows)} WHERE g % 1000 > 0;
        VACUUM FREEZE notes""")
    rows -= rows // 1000

    def count(name: str, call: str) -> Contender:
        proof = f"SELECT count(*) FROM notes WHERE v <> {call}", "0"
        return Contender(name, f"SELECT count({call}) FROM notes", rows, rows, proof=proof)

    ours = [
        count(f"{label('v', keep)}, short notes", f"luhn_clean_cards(v{keep})")
        for keep in ("", KEEP)
    ]
    return against(session, ours, count(f"`{REPLACE}`", REPLACE), rounds, 1.00)


def documents(rows: int) -> str:
    """A query for small JSON documents, of which one in a thousand has a card."""
    return f"""
        SELECT jsonb_build_object(
            'id', g, 'opened', now(), 'tags', ARRAY['parcel', 'late'],
            'from', jsonb_build_object('account', md5(g::text), 'verified', g % 2 = 0),
            'note', repeat(E'Hello,\\n', g::integer % 2) || {NOTE}) AS doc
        FROM {series(1, rows)}"""


def small_documents(session: Session, rows: int, rounds: int) -> list[Comparison]:
    session.run(f"CREATE UNLOGGED TABLE documents AS {documents(rows)}; VACUUM FREEZE documents")

    def count(name: str, call: str, has_card: str) -> Contender:
        proof = f"SELECT count(*) FROM documents WHERE {has_card}", str(rows // 1000)
        return Contender(name, f"SELECT count({call}) FROM documents", rows, rows, proof=proof)

    calls = {label("doc", keep): f"luhn_clean_cards(doc{keep})" for keep in ("", KEEP)}
    ours = [count(name, call, f"doc <> {call}") for name, call in calls.items()]
    search = "luhn_has_card(doc::text)"
    return against(session, ours, count(f"`{search}`", search, search), rounds, 1.3)


def peak_bytes(call: str) -> int:
    """How far the call raises the peak of a new backend's memory, on the table `long`."""

    def peak(session: Session) -> int:
        status = session.run("SELECT pg_read_file('/proc/self/status', 0, 9999)")
        return 1024 * int(re.findall(r"VmHWM:\s+(\d+)", status)[0])

    with Session() as session:
        # The peak counts shared buffers once they are touched, so this touches them first. It then
        # resets the peak, which Linux does on a 5 in clear_refs.
        session.run(f"""
            SELECT md5(v::text), luhn_clean_cards('{CARD}'{KEEP}) FROM long;
            SELECT format('echo 5 >/proc/%s/clear_refs', pg_backend_pid()) AS reset \\gset
            COPY (SELECT WHERE false) TO PROGRAM :'reset'""")
        before = peak(session)
        check(call, session.run(f"SELECT pg_column_size({call}) > 0 FROM long"), "t")
        return peak(session) - before


def memory(session: Session, size: int = 10**7) -> list[tuple[str, float, str, float]]:
    """Returns each call, its peak as a ratio, what that is a ratio to, and the most it may be."""
    body, _ = store_long_text(session, english, size)
    results = [
        (
            f"{label('v', keep)}, text",
            peak_bytes(f"luhn_clean_cards(v{keep})") / len(body),
            "The value",
            4.0,
        )
        for keep in ("", KEEP)
    ]
    session.run(f"""
        DROP TABLE long; CREATE UNLOGGED TABLE long (v jsonb);
        ALTER TABLE long ALTER v SET STORAGE EXTERNAL;
        INSERT INTO long SELECT jsonb_agg(doc) FROM ({documents(size // 300)}) AS documents""")
    parsed = peak_bytes("v::text::jsonb")
    return results + [
        (
            f"{label('doc', keep)}, `jsonb`",
            peak_bytes(f"luhn_clean_cards(v{keep})") / parsed,
            "`doc::text::jsonb`",
            1.5,
        )
        for keep in ("", KEEP)
    ]


def run_all(session: Session, rows: int, rounds: int) -> list[Comparison]:
    size, rows, rounds = max(10**4, min(rows, 10**6)), min(rows, 100_000), min(rounds, 21)
    return [
        *(each for sort in SENTENCES for each in long_text(session, sort, size, rounds)),
        *short_notes(session, rows, rounds),
        *small_documents(session, rows, rounds),
    ]
