"""What the functions of sql/clean_cards.sql cost, on long texts, on JSON and in a trigger."""

import hashlib
from collections.abc import Callable

from data import CARD, NOTE, grouped, series
from ratios import Comparison, Contender, race
from session import Session

#: Each makes the nth sentence of a long text.
SENTENCES: dict[str, Callable[[int], str]] = {
    "flight numbers": lambda n: f"Flight BA{n % 90 + 10} leaves at nine from gate four. ",
    "postcodes": lambda n: f"Send it to {n % 200} High Street, SE{n % 18 + 10} 4AB, by noon. ",
    "Russian": lambda n: f"Заказ {n} из Пулково, рейс LH{n % 90 + 10}, ещё не пришёл. ",
    "hashes": lambda n: hashlib.md5(str(n).encode()).hexdigest() + "\n",
}


def long_text(session: Session, sort: str, size: int, cards: int) -> Contender:
    """Stores about `size` bytes with that many cards, in a table named for the size."""
    sentence = SENTENCES[sort]
    count = size // len(sentence(size // 100).encode()) // cards
    parts = ["".join(sentence(part * count + n) for n in range(count)) for part in range(cards)]
    body, cleaned = (
        "".join(f"{part} {card}, " for part in parts) for card in (grouped(CARD, " "), "[****1111]")
    )
    table = f"long_{size}"
    session.run(f"""
        DROP TABLE IF EXISTS {table}; CREATE UNLOGGED TABLE {table} (v text);
        ALTER TABLE {table} ALTER v SET STORAGE EXTERNAL; INSERT INTO {table} VALUES ('{body}')""")
    return Contender(
        f"`luhn_clean_text`, {size / 1e6:g} MB of {sort}, cards: {cards}",
        f"SELECT octet_length(luhn_clean_text(v)) FROM {table}",
        len(body.encode()),
        len(cleaned.encode()),
        proof=(
            f"SELECT md5(luhn_clean_text(v)) FROM {table}",
            hashlib.md5(cleaned.encode()).hexdigest(),
        ),
    )


def growth(session: Session, sort: str, size: int, rounds: int) -> Comparison:
    """A text against a tenth of it. The times are for a byte, so linear is 1."""
    large, small = long_text(session, sort, size, 100), long_text(session, sort, size // 10, 10)
    race(session, [large, small], rounds)
    return Comparison(large, small, 1.5)


def against_native(session: Session, size: int, rounds: int) -> Comparison:
    ours = long_text(session, "hashes", size, 1)
    query = ours.sql.replace("luhn_clean_text(v)", "luhn_redact_cards(v, 'wide')")
    native = Contender("`luhn_redact_cards(v, 'wide')`", query, ours.rows, ours.answer)
    race(session, [ours, native], rounds)
    return Comparison(ours, native, 100)


def documents(rows: int) -> str:
    """A query for small JSON documents, of which one in a thousand has a card."""
    return f"""
        SELECT jsonb_build_object(
            'id', g, 'opened', now(), 'tags', ARRAY['parcel', 'late'],
            'from', jsonb_build_object('account', md5(g::text), 'verified', g % 2 = 0),
            'note', repeat(E'Hello,\\n', g::integer % 2) || {NOTE}) AS doc
        FROM {series(1, rows)}"""


def json_with_few_cards(session: Session, rows: int, rounds: int) -> Comparison:
    session.run(f"CREATE UNLOGGED TABLE documents AS {documents(rows)}; VACUUM FREEZE documents")

    def count(value: str, has_card: str) -> Contender:
        proof = f"SELECT count(*) FROM documents WHERE {has_card}", str(rows // 1000)
        sql = f"SELECT count({value}) FROM documents"
        return Contender(f"`{value}`", sql, rows, rows, proof=proof)

    clean = count("luhn_clean_json(doc)", "doc <> luhn_clean_json(doc)")
    search = count("luhn_has_card(doc::text, 'wide')", "luhn_has_card(doc::text, 'wide')")
    race(session, [clean, search], rounds)
    return Comparison(clean, search, 3.0)


def trigger(session: Session, rows: int, rounds: int) -> Comparison:
    """The trigger of docs/cards-in-text.md, on rows with no card."""
    session.run(f"""
        CREATE UNLOGGED TABLE new_tickets AS
        SELECT 'Order ' || (doc ->> 'id') AS subject, doc ->> 'note' AS body, doc AS extra
        FROM ({documents(rows)}) AS documents WHERE NOT luhn_has_card(doc::text, 'wide');
        CREATE UNLOGGED TABLE unguarded (LIKE new_tickets);
        CREATE UNLOGGED TABLE guarded (LIKE new_tickets);
        CREATE FUNCTION clean_ticket() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            NEW.subject := luhn_clean_text(NEW.subject, 'ORD-[0-9]{{16}}');
            NEW.body := luhn_clean_text(NEW.body, 'ORD-[0-9]{{16}}');
            NEW.extra := luhn_clean_json(NEW.extra, 'ORD-[0-9]{{16}}');
            RETURN NEW;
        END $$;
        CREATE TRIGGER clean BEFORE INSERT ON guarded FOR EACH ROW EXECUTE FUNCTION clean_ticket()
        """)
    rows -= rows // 1000

    def insert(label: str, table: str) -> Contender:
        sql = f"INSERT INTO {table} TABLE new_tickets;\n\\echo :ROW_COUNT\n"
        proof = f"SELECT count(*) FROM (TABLE new_tickets EXCEPT TABLE {table}) AS changed", "0"
        return Contender(label, sql, rows, rows, f"TRUNCATE {table}", proof)

    guarded = insert("`INSERT` with the cleaning trigger, no cards", "guarded")
    unguarded = insert("`INSERT` with no trigger", "unguarded")
    race(session, [guarded, unguarded], rounds)
    return Comparison(guarded, unguarded, None)


def run_all(session: Session, rows: int, rounds: int) -> list[Comparison]:
    size, rounds = max(10**4, min(rows, 10**6)), min(rounds, 11)
    return [
        *(growth(session, sort, size, rounds) for sort in SENTENCES),
        against_native(session, size, rounds),
        json_with_few_cards(session, min(rows, 100_000), rounds),
        trigger(session, min(rows, 100_000), rounds),
    ]
