"""The manual's pages, as HTML in the subset that Qt's text widgets draw. Needs no Qt."""

import re
from functools import cache
from importlib import resources
from itertools import pairwise
from pathlib import Path

from ..widgets.theme import Theme

FOLDER = Path(str(resources.files("mechsim_manual")))
INDEX = "README.md"

_EMPTY_HEAD = re.compile(r"<thead>\s*<tr>(\s*<th[^>]*></th>)+\s*</tr>\s*</thead>")  # Markdown insists on a head
# Qt pads a table's cell but not a block, and takes a table's size only from its attributes.
_FOR_QT = {
    "<table>": '<table class="data" width="100%" cellspacing="0">',
    "<pre>": '<table class="listing" width="100%" cellspacing="0"><tr><td class="listing"><pre>',
    "\n</code></pre>": "</code></pre>",
    "</pre>": "</pre></td></tr></table>",
    "<p><img": '<p class="picture"><img',
}


def pages() -> dict[str, str]:
    """Return each page's title by its file's name: the index, and then the pages in the order that it lists them."""
    listed = re.findall(r"^\| *\[(.+?)\]\(([\w-]+\.md)\)", _text(INDEX), re.MULTILINE)
    return {INDEX: "Contents"} | {name: title for title, name in listed}


@cache
def html(page: str) -> str:
    """Return a page's body. Each heading has the anchor that GitHub gives it, so that links work in both places."""
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark").enable("table")
    tokens = markdown.parse(_text(page))
    for opening, heading in pairwise(tokens):
        if opening.type == "heading_open":
            opening.attrSet("id", _anchor("".join(part.content for part in heading.children or [])))
    body: str = markdown.renderer.render(tokens, markdown.options, {})
    body = _EMPTY_HEAD.sub("", body)
    for standard, for_qt in _FOR_QT.items():
        body = body.replace(standard, for_qt)
    return body


def style_sheet(theme: Theme, code_font: str) -> str:
    """Return the style of every page."""
    shade = f"#70{theme.grid[1:]}"
    return f"""
        h1 {{ font-size: xx-large; font-weight: 600; margin: 0 0 12px 0; }}
        h2 {{ font-size: x-large; font-weight: 600; margin: 24px 0 6px 0; }}
        h3 {{ font-size: large; font-weight: 600; margin: 18px 0 4px 0; }}
        p, li {{ line-height: 125%; }}
        p {{ margin: 8px 0; }}
        p.picture {{ line-height: 100%; }}
        li {{ margin-bottom: 4px; }}
        a {{ color: {theme.accent}; text-decoration: none; }}
        code {{ font-family: "{code_font}"; background-color: {shade}; }}
        pre {{ margin: 0; white-space: pre-wrap; background-color: transparent; }}
        pre code, th code {{ background-color: transparent; }}
        table {{ margin: 8px 0; }}
        table.data {{ border-collapse: collapse; }}
        th {{ text-align: left; padding: 6px 8px; background-color: {shade}; }}
        td {{ padding: 6px 8px; border-bottom: 1px solid {theme.grid}; }}
        td.listing {{ padding: 10px 12px; border-bottom: none; background-color: {shade}; }}
    """


def _text(page: str) -> str:
    return (FOLDER / page).read_text(encoding="utf-8")


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
