"""Tooltips that explain technical terms, read from the manual's glossary so that both agree."""

import re
from functools import cache
from html import escape, unescape

from hurstviz.resources import shipped


@cache
def _glossary_sections() -> list[dict[str, str]]:
    """Parse each section of the glossary into a dict from term to explanation.

    Terms of the first section get a tooltip wherever they occur in text. Those of the second get
    one only as the label of a control or column.
    """
    row = re.compile(r"^\| (?!Term)(.+?) \| (.+) \|$", re.MULTILINE)
    sections = shipped("docs/glossary.md").read_text(encoding="utf-8").split("\n## ")[1:]
    return [
        {
            name: explanation
            for names, explanation in row.findall(section)
            for name in names.split("; ")
        }
        for section in sections
    ]


@cache
def _meanings() -> dict[str, str]:
    """Return the explanation of every glossary term, keyed by the term in lower case."""
    return {
        name.casefold(): explanation
        for table in _glossary_sections()
        for name, explanation in table.items()
    }


@cache
def _term_pattern() -> re.Pattern[str]:
    """Return a regular expression that finds glossary terms in HTML, and captures them as group 1.

    It also matches whole tags, without capturing, so that text inside a tag is left alone.
    """
    spellings = {
        spelling
        for name in _glossary_sections()[0]
        for spelling in (name, name[0].upper() + name[1:])
    }
    longest_first = sorted(map(escape, spellings), key=len, reverse=True)
    return re.compile(rf"<[^>]*>|(?<![\w-])({'|'.join(map(re.escape, longest_first))})(?![\w-])")


def meaning(*names: str) -> str:
    """Return the glossary's explanation of each term as a paragraph, skipping unknown terms."""
    return "\n\n".join(filter(None, (_meanings().get(name.casefold()) for name in names)))


def tip(name: str) -> str:
    """Return HTML attributes for a tooltip that explains the term `name`; empty if unknown."""
    explanation = escape(meaning(name))
    return f' data-tip="{explanation}" aria-description="{explanation}"' if explanation else ""


def with_tooltips(html: str) -> str:
    """Return the HTML with a tooltip added to the first mention of each glossary term."""
    seen = {""}

    def mark(match: re.Match[str]) -> str:
        attributes = tip(unescape(match[1] or ""))
        if attributes in seen:
            return match[0]
        seen.add(attributes)
        return f'<dfn tabindex="0"{attributes}>{match[0]}</dfn>'

    return _term_pattern().sub(mark, html)


def without_tooltips(html: str) -> str:
    """Return HTML from `with_tooltips` as it was before."""
    return re.sub("</?dfn[^>]*>", "", html)
