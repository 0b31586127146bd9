"""Turns docs/cards-in-text.md into what the shop's DBA would run.

Every statement is one of the page's. This changes names, adds to the pattern, and repeats a line or
a function for the shop's further columns and tables, as the page tells its reader to.
"""

import re
from dataclasses import dataclass

from docs import BLOCK

#: The further columns of a ticket, by their row in the page's table of other types.
TYPES = {
    "`text[]`": "tags",
    "`jsonb[]`": "events",
    "`xml`": "letter",
    "JSON as `text`": "payload",
    "`hstore`": "attributes",
    "`tsvector`, unless generated": "own_words",
    "A number": "pan",
    "`bytea`": "scan",
}
#: Each table beside the page's own: the name in its functions, and a column to update.
FURTHER_TABLES = {
    "notes": ("note", "body"),
    "note_history": ("note", "body"),
    "actions": ("action", "row_data"),
}
SKIP = r"tickets_\d\.(order_no|snippet|words|own_words|payload)$|^support\.note(s|_history)\.words$"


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


def for_further_tables(block: str, separator: str = "\n") -> str:
    """Repeats the block's line for tickets, for each further table. Its audit table stays last."""
    (example,) = re.findall(r"^.*(?:ON|FROM|UPDATE) support\.tickets .*$", block, re.MULTILINE)
    lines = [example]
    for table, (name, column) in FURTHER_TABLES.items():
        line = example.replace("tickets", table).replace("_ticket(", f"_{name}(")
        lines.append(line.replace("body = body", f"{column} = {column}"))
    return block.replace(example, separator.join(lines))


def triggers(example: str) -> str:
    (function,) = re.findall(r"CREATE[^;]*clean_ticket\(\) RETURNS.*?\$\$;", example, re.DOTALL)
    functions = [function.replace("_ticket(", f"_{name}(") for name in ("note", "action")]
    return "\n".join([*functions, for_further_tables(example)])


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
        replace(block("FUNCTION support.cleaned_copy"), "'words'];", without_keys),
        replace(block("FUNCTION support.cleaned_action"), "'tickets'", "'notes'"),
        for_further_tables(block("FUNCTION support.changes"), " UNION ALL "),
    ]
    return Steps(
        search=block("psql -Xq --csv"),
        pattern=block("FUNCTION support.keep"),
        functions="".join(functions),
        preview=block("WITH RECURSIVE"),
        triggers=triggers(block("CREATE TRIGGER")),
        update=for_further_tables(block("UPDATE support.tickets")),
        nightly=replace(block("test -z"), r"tickets\.(order_no|snippet|words)$", SKIP),
    )
