"""Turns docs/cards-in-text.md into what the shop's DBA would run.

Every statement is one of the page's. This changes names, adds to the pattern, and repeats a line or
a function for the shop's further columns and tables, as the page tells its reader to.
"""

import re
from dataclasses import dataclass

from pages import BLOCK

#: The further columns of a ticket, by their row in the page's table of other types.
TYPES = {
    "`text[]`": "tags",
    "`jsonb[]`": "events",
    "`xml`": "letter",
    "JSON as `text`": "payload",
    "`hstore`": "attributes",
    "`tsvector`, unless generated": "own_words",
}
#: Each table beside the page's own: the name in its functions, and a column to update.
FURTHER_TABLES = {
    "notes": ("note", "body"),
    "note_history": ("note", "body"),
    "jobs": ("job", "html"),
    "actions": ("action", "row_data"),
}
SKIP = r"tickets_\d\.(order_no|words|own_words|payload)$|^support\.note(s_\d|_history)\.words$"


@dataclass
class Steps:
    search: str
    pattern: str
    functions: str
    preview: str
    triggers: str
    update: str
    nightly: str

    def pattern_with(self, addition: str) -> str:
        """Returns step 2, with more at the end of its pattern."""
        return re.sub(r"(SIRET .*)(\$\w+\$)", lambda end: end[1] + addition + end[2], self.pattern)


def replace(text: str, old: str, new: str) -> str:
    assert old in text, f"the page no longer has {old!r}"
    return text.replace(old, new)


def line_for_type(page: str, sort: str, column: str) -> str:
    (line,) = re.findall(rf"^\| {re.escape(sort)} \| `(.*?)` \|$", page, re.MULTILINE)
    return replace(line, "t.v", f"t.{column}")


def ticket_function(page: str, example: str) -> str:
    (for_body,) = re.findall(r"t\.body := .*", example)
    lines = [line_for_type(page, sort, column) for sort, column in TYPES.items()]
    lines.append(for_body.replace("t.body", "t.raw"))
    return replace(example, "RETURN t;", "\n".join([*lines, "RETURN t;"]))


def note_function(page: str, example: str) -> str:
    """A note has no snippet, and its words are not generated."""
    function = re.sub(r"t\.snippet := .*", "", replace(example, "cleaned_ticket", "cleaned_note"))
    for_words = line_for_type(page, "`tsvector`, unless generated", "words")
    return replace(function, "RETURN t;", f"{for_words}\nRETURN t;")


def job_function(example: str) -> str:
    """A job has html for a body and json for its extra, and its plain is derived like a snippet."""
    function = re.sub(r"left\(t\.\w+, 40\)", "regexp_replace(t.html, '<[^>]*>', '', 'g')", example)
    names = {"_ticket": "_job", "t.body": "t.html", "t.extra": "t.raw", "t.snippet": "t.plain"}
    for old, new in names.items():
        function = replace(function, old, new)
    return function


def for_further_tables(block: str, part: str) -> str:
    """Repeats the part of the block that is about tickets. The audit table stays last."""
    (example,) = re.findall(part, block)
    parts = [example]
    for table, (name, column) in FURTHER_TABLES.items():
        repeated = re.sub(r"_ticket\b", f"_{name}", example.replace("tickets", table))
        parts.append(repeated.replace("body = body", f"{column} = {column}"))
    return block.replace(example, "".join(parts))


def triggers(example: str) -> str:
    (function,) = re.findall(r"CREATE[^;]*clean_ticket\(\) RETURNS.*?\$\$;", example, re.DOTALL)
    functions = [function.replace("_ticket(", f"_{name}(") for name in ("note", "job", "action")]
    tables = "".join(f"support.{table}, " for table in ["tickets", *FURTHER_TABLES])
    locking_all = replace(example, "support.tickets, ", tables)
    return "\n".join([*functions, for_further_tables(locking_all, r".*ON support\.tickets .*\n")])


def read_steps(page: str) -> Steps:
    def block(start: str) -> str:
        """Returns the one block that has this text."""
        (code,) = (found["code"] for found in BLOCK.finditer(page) if start in found["code"])
        return code

    example = block("FUNCTION support.cleaned_ticket")
    without_keys = "'words', 'own_words'];\n" + block("(copy ->> 'scan')")
    functions = [
        block("FUNCTION support.to_hstore"),
        block("FUNCTION support.has_card"),
        ticket_function(page, example),
        note_function(page, example),
        job_function(example),
        replace(block("FUNCTION support.cleaned_copy"), "'words'];", without_keys),
        replace(block("FUNCTION support.cleaned_action"), "tickets", "notes"),
        for_further_tables(block("FUNCTION support.cleaned_tables"), r"\('support\.tickets'.*\n"),
        block("FUNCTION support.changes"),
    ]
    return Steps(
        search=block("psql -Xq --csv"),
        pattern=block("FUNCTION support.keep"),
        functions="".join(functions),
        preview=block("WITH RECURSIVE changed"),
        triggers=triggers(block("CREATE TRIGGER")),
        update=for_further_tables(
            block("UPDATE support.tickets"), r".*UPDATE support\.tickets .*\n"
        ),
        nightly=replace(block("test -z"), r"tickets\.(order_no|words)$", SKIP),
    )
