"""Seeded rows for shop.sql, and a connection that goes on writing them."""

import hashlib
import json
import random
import re
import subprocess
import threading
from pathlib import Path

from database import PSQL, run
from planted import (
    COUNTRIES,
    FULL_WIDTH,
    WORDS,
    Planted,
    fours,
    luhn_number,
    mark,
    with_check_digits,
)

TICKETS = 400
NOTES = 100
JOBS = 20
#: These columns of a ticket get no line. What is wanted of them holds once the shop corrects them.
LEFT_TO_THE_APPLICATION = ["scan", "pan"]
#: The words go into XML too. The last is a telephone number, whose digits a preview must hide.
PLAIN_WORDS = [*(word for word in WORDS if "&" not in word), "031234".translate(FULL_WIDTH)]
#: The shop's statement that fills the words of old notes, and the trigger that fills new ones.
BACKFILL = """
    UPDATE support.notes SET words = to_tsvector('english', coalesce(body, ''));
    CREATE TRIGGER fill_words BEFORE INSERT OR UPDATE ON support.notes
    FOR EACH ROW EXECUTE FUNCTION tsvector_update_trigger(words, 'pg_catalog.english', body);"""


def unchanged(value: object) -> Planted:
    return Planted(value, value)


def as_bytea(data: bytes) -> str:
    return "\\x" + data.hex()


def insert_note(note: dict) -> str:
    body = "NULL" if note["body"] is None else f"$text${note['body']}$text$"
    return f"INSERT INTO support.notes (id, body) VALUES ({note['id']}, {body});"


class Shop:
    """Remembers each card that it planted, and each row as it was given and as it is wanted."""

    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.tickets: dict[int, Planted] = {}
        self.notes: dict[int, Planted] = {}
        self.jobs: dict[int, Planted] = {}
        self.cards: set[str] = set()

    def create(self) -> None:
        """Fills the current database. No ticket is updated, so old_row has no hit yet."""
        run(Path("tests/guide/shop.sql").read_text(encoding="utf-8"))
        run("\n".join(self.ticket() for _ in range(TICKETS)))
        run("\n".join(self.note() for _ in range(NOTES)))
        run("\n".join(self.job() for _ in range(JOBS)))
        run(BACKFILL)

    def card(self, ending: str = "") -> str:
        while not (digits := luhn_number(self.rng, "4", 16)).endswith(ending):
            pass
        self.cards.add(digits)
        return digits

    def number(self) -> Planted:
        if self.rng.random() < 0.8:
            return unchanged(18)
        digits = self.card()
        return Planted(int(digits), mark(digits))

    def to_keep(self) -> str:
        rng = self.rng
        country = rng.choice(["DK", "AT", "RO"])
        rest = (luhn_number(rng, "4", 16) + "0000")[: COUNTRIES[country] - 4]
        iban = with_check_digits(country, rest)
        tracking = " ".join(fours(luhn_number(rng, "9400", 16) + str(rng.randrange(10**5, 10**6))))
        siret, order = luhn_number(rng, "36", 14), luhn_number(rng, "5", 16)
        return rng.choice([iban, " ".join(fours(iban)), tracking, f"SIRET {siret}", f"ORD-{order}"])

    def prose(self) -> Planted:
        """Words, numbers to keep and cards, in any order."""
        given, wanted = [], []
        for sort in self.rng.choices(["word", "kept", "card"], [8, 1, 1], k=self.rng.randint(1, 9)):
            if sort == "card":
                digits, before = self.card(), self.rng.choice(["", "", "card ", "ID12 "])
                given.append(before + self.rng.choice(["", " ", " ", "-", "+"]).join(fours(digits)))
                wanted.append(before + mark(digits))
            else:
                given.append(self.to_keep() if sort == "kept" else self.rng.choice(PLAIN_WORDS))
                wanted.append(given[-1])
        return Planted(", ".join(given), ", ".join(wanted))

    def body(self) -> Planted:
        """Some have a card of which a snippet holds all but the last four digits."""
        while self.rng.random() < 0.95:
            body = self.prose()
            # A number to keep that the snippet cuts short could be a card there.
            if len(re.findall(r"\d", body.wanted[:40].split(", ")[-1])) < 14:
                return body
        digits, start = self.card(), "I tried twice, with card "
        return Planted(start + " ".join(fours(digits)), start + mark(digits))

    def wrapped_mail(self) -> Planted:
        """In JSON, the line break in this card becomes an escape, which a search of text misses."""
        digits = self.card()
        return Planted(f"card {digits[:8]}=\r\n{digits[8:]}", f"card {mark(digits)}")

    def scan(self) -> Planted:
        """The application drops bytes with a card, and all others stay."""
        if self.rng.random() < 0.9:
            data = self.rng.choice([self.rng.randbytes(40), b"\x00\xffSIRET 36000000000008"])
            return unchanged(self.rng.choice([None, as_bytea(data)]))
        form = self.rng.choice([b"\x00\xff%s", b"C:\\cards\\%s.txt"])
        return Planted(as_bytea(form % self.card().encode()), None)

    def pan(self) -> Planted:
        if self.rng.random() < 0.9:
            return unchanged(self.rng.choice([None, 18, 4111111111111112]))
        return Planted(int(self.card()), None)

    def ticket(self) -> str:
        """Returns the statement that writes a new ticket."""
        rng, ticket = self.rng, 100 + len(self.tickets)
        siret, order = luhn_number(rng, "36", 14), luhn_number(rng, "4", 16)
        body, scan, pan = self.body(), self.scan(), self.pan()
        mail = self.wrapped_mail() if rng.random() < 0.05 else self.prose()
        texts = [self.prose() for _ in range(7)]
        numbers = [self.number() for _ in range(3)]
        spacing = rng.choice([(",", ":"), (" , ", " : ")])

        def row(side: str) -> dict:
            text = [getattr(each, side) for each in texts]
            number = [getattr(each, side) for each in numbers]
            payload = {"mail": getattr(mail, side), "with": number[2], "order_no": order}
            return {
                "id": ticket,
                "order_no": int(order),
                "body": getattr(body, side),
                "extra": {"note": text[0], "siret": siret, "paid": [{"with": number[0]}]},
                "tags": text[1:3],
                "events": [{"note": text[3]}, {"with": number[1]}],
                "attributes": {"note": text[4], "empty": None},
                "letter": f"<letter><p>{text[5]}</p></letter>",
                "payload": json.dumps(payload, separators=spacing),
                "raw": {"note": text[6]},
                "scan": getattr(scan, side),
                "pan": getattr(pan, side),
                # These two only resemble a hidden copy.
                "digest": as_bytea(hashlib.sha256(order.encode()).digest()),
                "config": "config {'a1':5}",
                "snippet": getattr(body, side)[:40],
            }

        given, wanted = row("given"), row("wanted")
        if rng.random() < 0.05:
            # These two keys get the same mark.
            first = self.card()
            given["attributes"] |= {first: "paid", self.card(first[-4:]): "paid"}
            wanted["attributes"] |= {mark(first): "paid", f"{mark(first)} (2)": "paid"}
        self.tickets[ticket] = Planted(given, wanted)
        return f"CALL support.write($json${json.dumps(given)}$json$);"

    def note(self) -> str:
        """Returns the statement that writes a new note."""
        note = 100 + len(self.notes)
        body = self.prose() if self.rng.random() < 0.9 else unchanged(None)
        given = {"id": note, "body": body.given, "extra": None}
        self.notes[note] = Planted(given, given | {"body": body.wanted})
        return insert_note(given)

    def job(self) -> str:
        """Returns the statements that write a new job. All tokens end in the same four digits."""
        job, token, payer = len(self.jobs), self.card("1111"), self.card()
        # No rule finds this card between its tags, so the shop does not count it among its cards.
        first, second, third, last = fours(luhn_number(self.rng, "4", 16))
        given = {
            "id": job,
            "token": token,
            "payer": payer,
            "handler": f"--- !ruby/object:Refund\ncard: {self.card()}\n",
            "html": f"<b>{first} {second}</b> {third} {last}",
            "plain": f"{first} {second} {third} {last}",
            "raw": None,
        }
        self.jobs[job] = Planted(given, given | {"plain": mark(last)})
        return f"""
            INSERT INTO support.payers VALUES ('{payer}');
            INSERT INTO support.jobs
            SELECT * FROM json_populate_record(NULL::support.jobs, $json${json.dumps(given)}$json$)
            ON CONFLICT (token) DO UPDATE SET handler = excluded.handler;"""

    def correct_reported_columns(self) -> None:
        """Does what the guide leaves to the application."""
        updates = (
            f"UPDATE support.tickets SET {column} = NULL WHERE id = {ticket};"
            for ticket, row in self.tickets.items()
            for column in LEFT_TO_THE_APPLICATION
            if row.given[column] != row.wanted[column]
        )
        run(f"""{"".join(updates)}
            UPDATE support.jobs SET token = id, payer = NULL, handler = '--- {{}}';
            DELETE FROM support.payers;""")


class Writer(threading.Thread):
    """Writes and edits the shop's rows until it is stopped, and has a temporary table."""

    def __init__(self, shop: Shop) -> None:
        super().__init__(daemon=True)
        self.shop, self.is_stopped = shop, False
        #: It writes nothing while another thread holds this.
        self.turn = threading.Condition()
        self.psql = subprocess.Popen(PSQL, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.send("CREATE TEMPORARY TABLE drafts (body text);")
        self.start()

    def send(self, *statements: str) -> None:
        print(*statements, "\\echo done", sep="\n", file=self.psql.stdin, flush=True)
        assert self.psql.stdout.readline() == "done\n", "a write failed"

    def run(self) -> None:
        with self.turn:
            while not self.is_stopped:
                edited = self.shop.rng.choice(list(self.shop.tickets))
                edit = f"UPDATE support.tickets SET extra = extra WHERE id = {edited};"
                retry = "UPDATE support.jobs SET id = id WHERE id = 0;"
                self.send(self.shop.ticket(), self.shop.note(), self.shop.job(), edit, retry)
                self.turn.notify()
                self.turn.wait(0.1)

    def wait_for_tickets(self, count: int) -> None:
        with self.turn:
            goal = len(self.shop.tickets) + count
            assert self.turn.wait_for(lambda: len(self.shop.tickets) >= goal, timeout=300)

    def stop(self) -> None:
        """Call it during a turn, and no further row is written."""
        self.is_stopped = True
        self.psql.communicate()
