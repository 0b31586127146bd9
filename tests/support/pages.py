"""Finds the blocks of code in a page of the docs, with the note before and the output after."""

import re
from pathlib import Path

BLOCK = re.compile(
    r"^(?P<note><!-- .*? -->\n)?```(?P<language>sql|sh)\n(?P<code>(?s:.*?))^```\n"
    r"(?:\n```text\n(?P<shown>(?s:.*?))^```)?",
    re.MULTILINE,
)


def block(page: str, text: str) -> str:
    """Returns the one block of code in docs/PAGE.md that has the text."""
    blocks = BLOCK.finditer(Path(f"docs/{page}.md").read_text(encoding="utf-8"))
    (code,) = (each["code"] for each in blocks if text in each["code"])
    return code
