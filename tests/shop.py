"""Seeded tickets for support/shop.sql, a connection that writes them, and a reader of its dump."""

import json
import random
import re
import subprocess
import threading

from carriers import PSQL
from planted import COUNTRIES, WORDS, Planted, fours, luhn_number, with_check_digits

#: A card counts as readable if this many of its first digits are.
START = 14


class Shop:
    """Remembers each ticket as it must be once it is clean, and each card that it planted."""

    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.wanted: dict[int, dict] = {}
        self.cards: set[str] = set()

    def card(self, ending: str = "") -> str:
        while not (digits := luhn_number(self.rng, "4", 16)).endswith(ending):
            pass
        self.cards.add(digits[:START])
        return digits

    def number(self) -> Planted:
        digits = self.card()
        return Planted(int(digits), f"[****{digits[-4:]}]")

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
                wanted.append(f"{before}[****{digits[-4:]}]")
            else:
                plain = [word for word in WORDS if "&" not in word]  # They go into XML too.
                given.append(self.to_keep() if sort == "kept" else self.rng.choice(plain))
                wanted.append(given[-1])
        return Planted(", ".join(given), ", ".join(wanted))

    def ticket(self, has_binary_cards: bool) -> str:
        """Returns the statement that writes a new ticket."""
        rng, ticket = self.rng, 100 + len(self.wanted)
        texts = [self.prose() for _ in range(8)]
        numbers = [self.number() if rng.random() < 0.2 else Planted(18, 18) for _ in range(3)]
        siret, order = luhn_number(rng, "36", 14), int(luhn_number(rng, "4", 16))

        def row(side: str) -> dict:
            text, number = ([getattr(each, side) for each in some] for some in (texts, numbers))
            return {
                "id": ticket,
                "order_no": order,
                "body": text[0],
                "extra": {"note": text[1], "siret": siret, "paid": [{"with": number[0]}]},
                "tags": text[2:4],
                "events": [{"note": text[4]}, {"with": number[1]}],
                "attributes": {"note": text[5], "empty": None},
                "letter": f"<letter><p>{text[6]}</p></letter>",
                "payload": json.dumps({"note": text[7], "with": number[2]}, indent=1),
                "scan": None,
                "pan": None,
            }

        given, wanted = row("given"), row("wanted")
        if rng.random() < 0.05:
            # These two keys get the same mark.
            first = self.card()
            given["attributes"] |= {first: "paid", self.card(first[-4:]): "paid"}
            wanted["attributes"] |= {f"[****{first[-4:]}]{end}": "paid" for end in ("", " (2)")}
        if has_binary_cards and rng.random() < 0.05:
            given |= {"scan": "\\x00ff" + self.card().encode().hex(), "pan": int(self.card())}
        self.wanted[ticket] = wanted
        return f"CALL support.write($json${json.dumps(given)}$json$);\n"


class Writer(threading.Thread):
    """Writes tickets and edits their bodies until it is stopped, and has a temporary table."""

    def __init__(self, shop: Shop) -> None:
        super().__init__(daemon=True)
        self.shop, self.is_stopped = shop, False
        #: It writes nothing while another thread holds this.
        self.turn = threading.Condition()
        self.psql = subprocess.Popen(PSQL, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.send("CREATE TEMPORARY TABLE drafts (body text);\n")
        self.start()

    def send(self, statements: str) -> None:
        print(f"{statements}\\echo done", file=self.psql.stdin, flush=True)
        assert self.psql.stdout.readline() == "done\n", "a write failed"

    def run(self) -> None:
        while not self.is_stopped:
            with self.turn:
                edited = self.shop.rng.choice(list(self.shop.wanted))
                edit = f"UPDATE support.tickets SET body = body WHERE id = {edited};\n"
                self.send(self.shop.ticket(has_binary_cards=False) + edit)
                self.turn.notify()
                self.turn.wait(0.01)

    def wait_for_tickets(self, count: int) -> None:
        with self.turn:
            goal = len(self.shop.wanted) + count
            assert self.turn.wait_for(lambda: len(self.shop.wanted) >= goal, timeout=300)

    def stop(self) -> None:
        self.wait_for_tickets(1)
        self.is_stopped = True
        self.join()
        self.psql.communicate()


def cards_in(texts: list[str], cards: set[str]) -> set[str]:
    """The cards whose digits stand in order in one of the texts, whatever is between them."""
    digits = " ".join(re.sub(r"\D", "", text) for text in texts)
    return {start for at in range(len(digits)) if (start := digits[at : at + START]) in cards}


def rebuilt(dump: str) -> list[str]:
    """The words of each tsvector in the order of their positions, and each bytea's bytes."""
    texts = [bytes.fromhex(it).decode("latin1") for it in re.findall(r"\\x((?:[\da-f]{2})+)", dump)]
    for vector in re.findall(r"(?:'[^']+':[\d,]+ ?)+", dump):
        words = re.findall(r"'([^']+)':([\d,]*\d)", vector)
        placed = sorted((int(at), word) for word, places in words for at in places.split(","))
        texts.append(" ".join(word for _, word in placed))
    return texts
