"""Finds the blocks of code in a page of the docs, with the note before and the output after."""

import re

BLOCK = re.compile(
    r"^(?P<note><!-- .*? -->\n)?```(?P<language>sql|sh)\n(?P<code>(?s:.*?))^```\n"
    r"(?:\n```text\n(?P<shown>(?s:.*?))^```)?",
    re.MULTILINE,
)
