"""The contenders that run in turn in one backend, and what each pair must achieve."""

import json
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from data import BASE_36, CARD, FIRST_PAYLOAD, Data, append, digest, digest_query, grouped, series
from session import Session, check, progress

#: A trivial search of the whole text, which never matches.
LIKE = "v LIKE '%zqzq%'"


@dataclass
class Contender:
    label: str
    sql: str = ""
    rows: int = 1
    #: What `sql` must print, every time.
    answer: object = ""
    #: Runs before each timing, untimed.
    reset: str = ""
    #: A query over every value that `sql` computes, and its answer. Run once, untimed.
    proof: tuple[str, str] | None = None
    #: Nanoseconds a row, one entry a round.
    times: list[float] = field(default_factory=list)


@dataclass
class Comparison:
    ours: Contender
    other: Contender
    #: The most that our time may be, as a share of the other's. None if only reported.
    target: float | None


def race(session: Session, contenders: list[Contender], rounds: int) -> None:
    """Runs the contenders in turn, in an order that rotates. The first round only warms up."""
    progress(contenders[0].label)
    for index in range(rounds + 1):
        shift = index % len(contenders)
        for contender in contenders[shift:] + contenders[:shift]:
            session.run(contender.reset)
            answer, seconds = session.timed(contender.sql)
            check(contender.label, answer, contender.answer)
            if index > 0:
                contender.times.append(seconds * 1e9 / contender.rows)
            elif contender.proof:
                check(contender.label, session.run(contender.proof[0]), contender.proof[1])


class Races:
    """Each public method runs one family of races, and returns its comparisons."""

    def __init__(self, session: Session, data: Data, rounds: int) -> None:
        self.session, self.data, self.rounds = session, data, rounds
        self.rows = data.rows
        self.serials, self.numbers = series(0, self.rows), series(FIRST_PAYLOAD, self.rows)
        self.plain = digest(str(FIRST_PAYLOAD + i) for i in range(self.rows))
        self.appended = digest(append(str(FIRST_PAYLOAD + i)) for i in range(self.rows))
        self.valid = digest(data.valid)

    def _compare(
        self, ours: Contender, *others: tuple[Contender, float | None], rounds: int = 0
    ) -> list[Comparison]:
        race(self.session, [ours, *(other for other, _ in others)], rounds or self.rounds)
        return [Comparison(ours, other, target) for other, target in others]

    def _where(self, test: str, table: str, answer: int, note: str = "") -> Contender:
        sql = f"SELECT count(*) FROM {table} WHERE {test}"
        return Contender(f"`WHERE {test}`{note}", sql, self._size(table), answer)

    def _count(self, value: str, source: str, proof: str, note: str = "") -> Contender:
        sql, rows = f"SELECT count({value}) FROM {source}", self._size(source)
        return Contender(
            f"`{value}`{note}", sql, rows, rows, proof=(digest_query(value, source), proof)
        )

    def _load(self, label: str, sql: str, proof: str, rule: str = "") -> Contender:
        reset = f"DROP TABLE IF EXISTS sink; CREATE UNLOGGED TABLE sink (v text {rule})"
        sql += ";\n\\echo :ROW_COUNT\n"
        return Contender(
            label, sql, self.rows, self.rows, reset, (digest_query("v", "sink"), proof)
        )

    def _size(self, source: str) -> int:
        return self.data.few if source.startswith("few_") else self.rows

    def one_job(self) -> tuple[list[Contender], list[Comparison]]:
        """Every way to append a check digit to 15 digits of text. The labels are the chart's."""
        few = digest(self.data.valid[: self.data.few])
        zeros = digest(payload + "0" for payload in self.data.payloads)
        ways = [
            replace(self._count(value, source, proof), label=label)
            for label, value, source, proof in [
                ("luhn_ext", "luhn_append(v)", "payloads", self.valid),
                ("No Luhn: `v || '0'`", "v || '0'", "payloads", zeros),
                ("portable.sql", "portable.luhn_append(v)", "few_payloads", few),
                ("PL/pgSQL loop", "luhn_append_loop(v)", "few_payloads", few),
                ("Set-based SQL", "luhn_append_set(v)", "few_payloads", few),
                ("Recursive PL/pgSQL", "luhn_append_recursive(v)", "few_payloads", few),
            ]
        ]
        ours, without, portable, loop, *_ = ways
        comparisons = self._compare(ours, (without, 1.00), *((way, None) for way in ways[2:]))
        return ways, [*comparisons, Comparison(portable, loop, 1 / 3)]

    def portable(self) -> list[Comparison]:
        """The slower inputs of portable.sql, against the loop on its one input: plain digits."""
        payloads = self.data.payloads[: self.data.few]
        short, long = digest(map(append, payloads)), digest(append("620" + n) for n in payloads)
        loop = self._count("luhn_append_loop(v)", "few_payloads", short, ", plain digits")
        others = [
            self._count("portable.luhn_append(v)", "few_grouped", short, ", grouped"),
            self._count("portable.luhn_append(v)", "few_long", long, ", to 19 digits"),
        ]
        race(self.session, [loop, *others], self.rounds)
        return [Comparison(other, loop, 1.00) for other in others]

    def filters(self) -> list[Comparison]:
        """Each test against a trivial one on the same table. Nearly always, both pass every row."""
        rows, explained = self.rows, "(luhn_explain(v, 'card')).problem"
        results = []
        for test, table, answer, note, target in [
            ("luhn_valid(v)", "valid", rows, "", 1.05),
            ("luhn_valid(v)", "mixed", self.data.valid_in_mixed, ", half valid", 1.05),
            ("luhn_valid_strict(v)", "valid", rows, "", 1.05),
            ("luhn_valid(v)", "spaced", rows, ", grouped by spaces", 1.25),
            ("luhn_valid(v)", "dashed", rows, ", grouped by dashes", 1.25),
            ("luhn_valid(v)", "uneven", rows, ", grouped 4-6-6", None),
            ("luhn_valid(v)", "bigints", rows, ", bigint", 1.15),
            ("luhn_valid(v)", "floats", rows, ", double precision", None),
            ("luhn_valid(v)", "numerics", rows, ", numeric", None),
            ("luhn_valid_as(v, 'card')", "valid", rows, "", 1.15),
            ("luhn_valid(v, 'card')", "valid", rows, "", 1.15),
            ("luhn_valid_as(v, 'card')", "spaced", rows, ", grouped by spaces", 1.25),
            ("luhn_valid_as(v, 'isin')", "isins", rows, "", 1.5),
            (f"luhn_valid(v, '{BASE_36}')", "codes", rows, "", 1.35),
            (f"{explained} IS NULL", "valid", rows, "", 3.0),
            (f"{explained} = 'wrong_check_digit'", "wrong", rows, "", 3.0),
            (f"{explained} = 'wrong_length'", "short", rows, "", 3.0),
        ]:
            trivial = (
                "v > 3" if table in ("bigints", "floats", "numerics") else "octet_length(v) > 3"
            )
            ours = self._where(test, table, answer, note)
            results += self._compare(ours, (self._where(trivial, table, rows), target))
        return results

    def values(self) -> list[Comparison]:
        """Each function that makes text against one that makes such text without Luhn."""
        padded = "'400000' || lpad(g::text, 9, '0')"
        spaced = "replace(v, ' ', '')"
        results = []
        for ours, other, source, proofs, target in [
            ("luhn_append(g)", "g::text", self.numbers, (self.appended, self.plain), 0.95),
            ("luhn_make('400000', g, 16)", padded, self.serials, (self.appended, self.plain), None),
            (
                "luhn_append(v, 'card')",
                "luhn_append(v)",
                "payloads",
                (self.valid, self.valid),
                None,
            ),
            ("luhn_normalize(v)", spaced, "spaced", (self.valid, self.valid), None),
        ]:
            results += self._compare(
                self._count(ours, source, proofs[0]),
                (self._count(other, source, proofs[1]), target),
            )
        return results

    def writes(self) -> list[Comparison]:
        def insert(value: str, proof: str) -> Contender:
            sql = f"INSERT INTO sink SELECT {value} FROM {self.numbers}"
            return self._load(f"`INSERT ... SELECT {value}`", sql, proof)

        def copy(rule: str) -> Contender:
            label = f"COPY with `{rule}`" if rule else "COPY with no CHECK"
            return self._load(label, f"COPY sink FROM '{self.data.valid_file}'", self.valid, rule)

        return self._compare(
            insert("luhn_append(g)", self.appended), (insert("g::text", self.plain), 1.03)
        ) + self._compare(
            copy("CHECK (luhn_valid(v))"),
            (copy("CHECK (octet_length(v) > 3)"), 1.03),
            (copy(""), None),
        )

    def imports(self) -> list[Comparison]:
        def rejects(label: str, source: str, problem: str) -> Contender:
            sql = f"SELECT count({problem}) FROM {source}"
            return Contender(label, sql, self.rows, self.rows - self.data.valid_in_mixed)

        return self._compare(
            rejects(
                "`(luhn_explain(v, 'card')).problem`", "mixed", "(luhn_explain(v, 'card')).problem"
            ),
            (
                rejects(
                    "`FROM t, luhn_explain(v, 'card')`", "mixed, luhn_explain(v, 'card')", "problem"
                ),
                None,
            ),
        )

    def cards(self) -> list[Comparison]:
        """One line in a thousand has a card, whose groups have the table's joint."""
        results = []
        for table, lines, joint, note in [
            ("logs", self.data.logs, " ", ", log lines"),
            ("requests", self.data.requests, "+", ", lines with URLs"),
            ("underscored", self.data.underscored, "_", ", lines with underscores"),
        ]:
            redacted = digest(line.replace(grouped(CARD, joint), "[****1111]") for line in lines)
            results += self._compare(
                self._where("luhn_has_card(v)", table, len(lines[::1000]), note),
                (self._where(LIKE, table, 0), 1.00),
            ) + self._compare(
                self._count("luhn_redact_cards(v)", table, redacted, note),
                (self._count("replace(v, 'zqzq', '')", table, digest(lines)), None),
            )
        return results

    def plain_rule(self) -> list[Comparison]:
        logs, few = self.data.logs, self.data.logs[: self.data.few]
        pattern = r"\d(?:[ -]?\d){12,18}"
        by_pattern = (
            f"EXISTS (SELECT FROM regexp_matches(v, '{pattern}', 'g') AS m WHERE luhn_valid(m[1]))"
        )

        def has_valid_match(line: str) -> bool:
            numbers = (re.sub("[ -]", "", found) for found in re.findall(pattern, line))
            return any(append(number[:-1]) == number for number in numbers)

        regex = self._where(by_pattern, "few_logs", sum(map(has_valid_match, few)))
        return self._compare(
            self._where("luhn_has_card(v, 'plain')", "logs", len(logs[::1000]), ", log lines"),
            (self._where(LIKE, "logs", 0), 0.52),
            (replace(regex, label="A regular expression and `luhn_valid`"), 0.1),
        )

    def languages(self) -> list[Comparison]:
        """Prose with no card."""
        results = []
        for table in ["english", "japanese"]:
            ours = self._where("luhn_has_card(v)", table, 0, f", {table.title()} messages")
            results += self._compare(ours, (self._where(LIKE, table, 0), None))
        return results

    def long_texts(self, megabytes: int) -> list[Comparison]:
        """A value against one of a tenth its size. The times are for a byte, so linear is 1."""

        def search(unit: str, rule: str, size: int) -> Contender:
            table = f"long_{size}"
            self.session.run(
                f"DROP TABLE IF EXISTS {table}; CREATE UNLOGGED TABLE {table} (v text);"
                f"ALTER TABLE {table} ALTER v SET STORAGE EXTERNAL;"
                f"INSERT INTO {table} VALUES (repeat('{unit}', {size // len(unit)}))"
            )
            sql = f"SELECT cardinality(luhn_find_cards(v, '{rule}')) FROM {table}"
            label = f"`luhn_find_cards`, {rule}, {size / 1e6:g} MB of `{unit}`"
            # Each four neighbouring groups of 4242 are a card.
            matches = size // len(unit) - 3 if unit.startswith("4242") else 0
            return Contender(label, sql, size, matches)

        results = []
        for unit, rule in [
            ("4", "plain"),
            ("4242 ", "plain"),
            ("4111111111111111abcd", "plain"),
            ("4242%20", "wide"),
        ]:
            sizes = [megabytes * 10**6, megabytes * 10**5]
            large, small = (search(unit, rule, n) for n in sizes)
            results += self._compare(large, (small, None), rounds=min(self.rounds, 5))
        return results


def in_core(criterion: Path) -> list[Comparison]:
    """Reads the samples that benches/core.rs left."""

    def contender(label: str, folder: Path) -> Contender:
        sample = json.loads((folder / "new/sample.json").read_text())
        count = json.loads((folder / "new/benchmark.json").read_text())["throughput"]["Elements"]
        pairs = zip(sample["times"], sample["iters"], strict=True)
        return Contender(label, times=[time / iterations / count for time, iterations in pairs])

    return [
        Comparison(
            contender(f"The core, {group.name} digits", group / "luhn_ext"),
            contender("`luhn3`", group / "luhn3"),
            1.00,
        )
        for group in sorted(criterion.glob("[0-9]*"), key=lambda group: int(group.name))
    ]
