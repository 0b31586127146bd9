"""Holds luhn_clean_cards to its rule, on seeded mixes of words and numbers.

Every planted card is gone, every planted account number and kept number is whole, and nothing else
changes. It runs psql on the current database, which must have the extension on its search_path.
"""

import argparse
import json
import random
import re
import sys

from database import ask
from planted import KEEP, Nested, Planted, document, luhn_number, text
from results import report

PATTERN = f"$keep${KEEP}$keep$"


def fits(got: object, wanted: object) -> bool:
    match got, wanted:
        case str(), Nested(value):
            try:
                return fits(json.loads(got), value)
            except ValueError:
                return False
        case list(), list():
            return len(got) == len(wanted) and all(map(fits, got, wanted))
        case dict(), dict():
            return got.keys() == wanted.keys() and all(fits(got[key], wanted[key]) for key in got)
    return type(got) is type(wanted) and got == wanted


def each(spellings: list[str], result: str) -> list:
    """Returns that expression for each of the JSON texts, which it knows as `given`."""
    return ask(f"""
        SELECT json_agg({result} ORDER BY place)
        FROM json_array_elements($json$[{",".join(spellings)}]$json$)
             WITH ORDINALITY AS cases(given, place)""")


def holds(what: str, cases: list[Planted], argument: str) -> bool:
    once = f"luhn_clean_cards({argument}, {PATTERN})"
    spellings = [json.dumps(case.given) for case in cases]
    results = each(spellings, f"json_build_array({once}, luhn_clean_cards({once}, {PATTERN}))")
    pairs = zip(cases, results, strict=True)
    wrong = [
        f"{case.given} became {once}" for case, (once, _) in pairs if not fits(once, case.wanted)
    ]
    unstable = [f"{once} became {twice}" for once, twice in results if once != twice]
    count = len(cases)
    return all(
        [
            report(f"{count - len(wrong)} of {count} {what} lose their cards and no more", wrong),
            report(f"cleaning those {what} again changes nothing", unstable),
        ]
    )


def four_functions_agree(cases: list[Planted]) -> bool:
    """Each claim is an SQL condition on the text t."""
    claims = [
        "luhn_redact_cards(t) = luhn_clean_cards(t)",
        "luhn_redact_cards(t) = luhn_redact_cards(t, 'wide')",
    ]
    for rule in ("", ", 'wide'", ", 'plain'"):
        claims += [
            f"luhn_has_card(t{rule}) = (luhn_redact_cards(t{rule}) <> t)",
            f"luhn_has_card(t{rule}) = (luhn_find_cards(t{rule}) <> '{{}}')",
        ]
    query = f"(SELECT {' AND '.join(claims)} FROM concat(given #>> '{{}}') AS t)"
    agree = each([json.dumps(case.given) for case in cases], query)
    failures = [case.given for case, is_same in zip(cases, agree, strict=True) if not is_same]
    return report("all four functions find the same cards in those texts", failures)


def differ_as_jsonb(spellings: list[str], keep: str) -> list[str]:
    """Returns the documents that are cleaned differently as `json` and as `jsonb`."""
    as_json, as_jsonb = (f"luhn_clean_cards(given::{t}, {keep})::jsonb" for t in ("json", "jsonb"))
    agree = each(spellings, f"{as_json} = {as_jsonb}")
    return [spelled for spelled, is_same in zip(spellings, agree, strict=True) if not is_same]


def json_loses_what_jsonb_does(rng: random.Random, cases: list[Planted]) -> bool:
    def with_exponent(number: re.Match[str]) -> str:
        digits, point = number[0], rng.randint(1, 13)
        exponent = len(digits) - point + rng.choice([0, 0, 0, -1, 1])
        return f"{digits[:point]}.{digits[point:].rstrip('0') or 0}e{exponent:+}"

    spellings = [
        re.sub(r"(?<=[\[ ])[1-9]\d{13,}(?=[\]},])", with_exponent, json.dumps([case.given]))
        for case in cases
    ]
    failures = differ_as_jsonb(spellings, PATTERN)
    return report("json and jsonb lose the same cards, also in numbers with exponents", failures)


def jsonb_overlooks_nothing(rng: random.Random) -> bool:
    """A `jsonb` is printed only if its stored form may have a card. So each has one at most."""

    def spelling() -> str:
        card = luhn_number(rng, *rng.choice([("36", 14), ("37", 15), ("5", 16)]))
        hidden = rng.choice(
            [card, f"-{card}.5", f"0.{card}", "0.5900000000000000", "59e14", card[:13], f'"{card}"']
        )
        others = ["null", "true", '"é"', '"abc"', "1.5", "1e12", "[]", "1e-70"]
        items = [*rng.choices(others, k=rng.choice([0, 3, 70])), hidden]
        rng.shuffle(items)
        pairs = ", ".join(f'"{"k" * at}": {item}' for at, item in enumerate(items))
        depth = rng.choice([0, 0, 1, 40])
        return (
            "[" * depth
            + rng.choice([hidden, f"[{', '.join(items)}]", f"{{{pairs}}}"])
            + "]" * depth
        )

    spellings = [spelling() for _ in range(1000)]
    # This pattern cuts a fraction from its point, and so makes a card of it.
    failures = differ_as_jsonb(spellings, "'^0[.]'")
    return report("jsonb loses a lone card wherever it is stored", failures)


def jsonb_keeps_its_numbers(rng: random.Random) -> bool:
    """Beside a card, each number is written anew. It must keep its value and its decimal places."""

    def number() -> str:
        whole = rng.choice([0, 1, 10**8, rng.randrange(10**13), 10**20 + rng.randrange(10**20)])
        places = "0" * rng.choice([0, 3, 70]) + str(rng.randrange(999)) + "0" * rng.choice([0, 50])
        exponent = rng.choice(["", "", f"e{rng.choice([-1, 1]) * rng.randint(60, 300)}"])
        return f"{rng.choice(['', '-'])}{whole}{rng.choice(['', '.0', '.' + places])}{exponent}"

    spellings = [number() for _ in range(3000)]
    cleaned = "luhn_clean_cards(jsonb_build_array(given::jsonb, 4111111111111111))"
    wanted = "jsonb_build_array(given::jsonb, '[****1111]')"
    agree = each(spellings, f"{cleaned}::text = {wanted}::text")
    failures = [spelled for spelled, is_same in zip(spellings, agree, strict=True) if not is_same]
    return report("the other numbers of a jsonb print as they did", failures)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1954)
    parser.add_argument("--cases", type=int, default=3000)
    args = parser.parse_args()
    rng = random.Random(args.seed)
    texts = [text(rng) for _ in range(args.cases)]
    documents = [document(rng) for _ in range(args.cases // 3)]
    return all(
        [
            holds("texts", texts, "given #>> '{}'"),
            four_functions_agree(texts),
            holds("jsonb documents", documents, "given::jsonb"),
            holds("json documents", documents, "given"),
            json_loses_what_jsonb_does(rng, documents),
            jsonb_overlooks_nothing(rng),
            jsonb_keeps_its_numbers(rng),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
