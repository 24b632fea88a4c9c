"""What python-calamine does not tell: cells that it gives as empty, and formats of percentages."""

from __future__ import annotations

import html
import posixpath
import re

from ..._base.messages import warn

_SHEET = re.compile(r"<(?:\w+:)?sheet\s[^<>]*>")
_RELATION = re.compile(r"<(?:\w+:)?Relationship\s[^<>]*>")
_ATTRIBUTE = re.compile(r'[\s:](name|id|Id|Target)="([^"]*)"')
_UNSAVED = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f(?:[^<>]*/>|[^<>]*>[^<>]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
# "#N/A" is a missing value, as it is in text.
_ERROR = re.compile(
    rb'<c r="(\w+)"[^<>]*t="e"[^<>]*>(?:<f[^<>]*>[^<>]*(?:</f>)?)?<v>(?!#N/A)(#[^<]{1,15})'
)
_PERCENT_STYLE = re.compile(rb'<(?:\w+:)?xf [^<>]*numFmtId="(?:9|10)"')
_PERCENT_FORMAT = re.compile(rb'formatCode="[^"]*%')


class Markup:
    """Gathered from the files in a workbook's archive. An .xls has none, and tells nothing."""

    def __init__(self) -> None:
        self.may_have_percentages = True
        self._ids: dict[str | None, str] = {}
        self._files: dict[str | None, str] = {}
        self._gaps: dict[str, str] = {}

    def take(self, name: str, content: bytes) -> None:
        if name == "xl/workbook.xml":
            self._ids = {tag.get("name"): tag.get("id", "") for tag in _tags(_SHEET, content)}
        elif name == "xl/_rels/workbook.xml.rels":
            self._files = {t.get("Id"): t.get("Target", "") for t in _tags(_RELATION, content)}
        elif name == "xl/styles.xml":
            of_cells = _PERCENT_STYLE.search(content, max(content.find(b"cellXfs"), 0))
            self.may_have_percentages = bool(of_cells or _PERCENT_FORMAT.search(content))
        elif name == "content.xml":
            self.may_have_percentages = b'value-type="percentage"' in content
            if b'value-type="error"' in content:
                self._gaps[""] = "a cell of the workbook has an error, and may be read as empty"
        elif name.startswith("xl/worksheets/") and (gap := _gap(content)):
            self._gaps[posixpath.basename(name)] = gap

    def warn_of_gaps(self, sheet: str, origin: str) -> None:
        """An empty cell may close an edge, so one that only seems empty must be spoken of."""
        if gap := self._gaps.get(posixpath.basename(self._files.get(self._ids.get(sheet), ""))):
            warn(f"{origin}: {gap}")


def _tags(pattern: re.Pattern[str], content: bytes) -> list[dict[str, str]]:
    tags = pattern.findall(content.decode(errors="replace"))
    return [{key: html.unescape(value) for key, value in _ATTRIBUTE.findall(tag)} for tag in tags]


def _gap(content: bytes) -> str | None:
    if b"<f" in content and (found := _UNSAVED.search(content)):
        return (
            f"formulas such as that in {found[1][:12].decode()} have no saved value, and are read "
            "as empty; open the workbook in a spreadsheet and save it"
        )
    if b't="e"' in content and (found := _ERROR.search(content)):
        error = found[2].decode(errors="replace")
        return f"errors such as {error!r} in {found[1][:12].decode()} are read as empty"
    return None
