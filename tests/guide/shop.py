"""Seeded rows for shop.sql, and a connection that goes on writing them."""

import json
import random
import threading
from pathlib import Path

from database import run
from planted import COUNTRIES, WORDS, Planted, fours, luhn_number, mark, with_check_digits
from script import Session

TICKETS = 300
CUSTOMERS = 20


class Shop:
    """Remembers each card that it planted, and each row as it was given and as it is wanted."""

    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.tickets: dict[int, Planted] = {}
        self.cards: set[str] = set()

    def create(self) -> None:
        """Fills the current database. No ticket is updated, so old_row has no hit yet."""
        run(Path("tests/guide/shop.sql").read_text(encoding="utf-8"))
        run("\n".join(self.ticket() for _ in range(TICKETS)))
        run(f"INSERT INTO support.jobs VALUES ('{self.card()}', {self.card()})")

    def card(self) -> str:
        digits = luhn_number(self.rng, "4", 16)
        self.cards.add(digits)
        return digits

    def number(self) -> Planted:
        if self.rng.random() < 0.8:
            return Planted(18, 18)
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
                given.append(self.to_keep() if sort == "kept" else self.rng.choice(WORDS))
                wanted.append(given[-1])
        return Planted(", ".join(given), ", ".join(wanted))

    def wrapped_mail(self) -> Planted:
        """In JSON, the line break in this card becomes an escape, which a search of text misses."""
        digits = self.card()
        return Planted(f"card {digits[:8]}=\r\n{digits[8:]}", f"card {mark(digits)}")

    def ticket(self) -> str:
        """Returns the statement that writes a new ticket."""
        rng, ticket = self.rng, len(self.tickets)
        siret, order = luhn_number(rng, "36", 14), luhn_number(rng, "4", 16)
        mail = self.wrapped_mail() if rng.random() < 0.05 else self.prose()
        texts, numbers = [self.prose() for _ in range(4)], [self.number() for _ in range(2)]
        spacing = rng.choice([(",", ":"), (", ", ": ")])

        def row(side: str) -> dict:
            text = [getattr(each, side) for each in texts]
            number = [getattr(each, side) for each in numbers]
            payload = {"mail": getattr(mail, side), "with": number[0], "order_no": order}
            return {
                "id": ticket,
                "customer": ticket % CUSTOMERS,
                "order_no": int(order),
                "subject": text[0],
                "body": text[1],
                "extra": {"note": text[2], "siret": siret, "paid": [{"with": number[1]}]},
                "payload": json.dumps(payload, separators=spacing, ensure_ascii=False),
                "raw": {"note": text[3]},
            }

        self.tickets[ticket] = Planted(row("given"), row("wanted"))
        given = json.dumps(row("given"), ensure_ascii=False)
        return f"""
            INSERT INTO support.tickets
            SELECT * FROM json_populate_record(NULL::support.tickets, $json${given}$json$);"""


class Writer(threading.Thread):
    """Writes the shop's rows until it is stopped, with the rights of its group alone.

    It locks a customer before that customer's tickets. It also has a temporary table.
    """

    def __init__(self, shop: Shop) -> None:
        super().__init__(daemon=True)
        self.shop, self.stopping, self.has_failed = shop, threading.Event(), True
        self.session = Session("app").run("CREATE TEMPORARY TABLE drafts (body text)")
        self.start()

    def run(self) -> None:
        while not self.stopping.wait(0.1):
            edited = self.shop.rng.randrange(TICKETS)
            customer = edited % CUSTOMERS
            self.session.run(f"""
                {self.shop.ticket()}
                BEGIN;
                UPDATE support.customers SET changes = changes WHERE id = {customer};
                SELECT pg_sleep(0.02);
                SELECT FROM support.tickets WHERE customer = {customer} FOR UPDATE;
                UPDATE support.tickets SET customer = customer WHERE id = {edited};
                COMMIT""")
        self.has_failed = False

    def stop(self) -> None:
        self.stopping.set()
        self.join()
