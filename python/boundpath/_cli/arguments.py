"""The parser, and the kinds of value that options take."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NoReturn

from .._base.columns import as_number
from .._data.bounds import quantity
from .console import printable

_SECONDS = {"": "1", "ms": "0.001", "s": "1", "m": "60", "min": "60", "h": "3600"}
_BYTES = {"": "1", "b": "1"} | {
    prefix + ending: str(base**power)
    for power, prefix in enumerate("kmgt", 1)
    for ending, base in (("", 1024), ("ib", 1024), ("b", 1000))
}
_SIGNED = ("--from-point", "--to-point", "--below")
_QUANTITY = re.compile(r"(inf|infinity|[\d.]+(?:e[+-]?\d{1,3})?) *([a-z%]*)", re.ASCII)


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would stop working when an option is added.
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings
        )

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Before Python 3.14, argparse takes a southern point, or -1e-6, for an option."""
        words: list[str] = []
        for word in sys.argv[1:] if args is None else args:
            if words and words[-1] in _SIGNED and re.match(r"-[\d.]", word):
                word = f"{words.pop()}={word}"
            words.append(word)
        return super().parse_known_args(words, namespace)

    def error(self, message: str) -> NoReturn:
        print(f"{self.prog}: error: {printable(message)}", file=sys.stderr)
        self.exit(2, f"See '{self.prog} --help'.\n")


def add_command(
    commands: Any,
    name: str,
    run: Callable[[argparse.Namespace], None],
    summary: str,
    usage: str | None,
    examples: str,
) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        usage=usage and f"%(prog)s {usage} [options]",
        epilog=f"examples:\n{examples}",
    )
    parser.set_defaults(run=run)
    return parser


def _quantity(text: str, units: Mapping[str, str], expected: str) -> int | float:
    found = _QUANTITY.fullmatch(text.strip().lower())
    value = as_number(found[1]) if found and found[2] in units else None
    if found is None or value is None:
        raise argparse.ArgumentTypeError(f"expected {expected}, not {text!r}")
    return value if units[found[2]] == "1" else float(Decimal(found[1]) * Decimal(units[found[2]]))


def amount(text: str) -> int | float:
    return _quantity(text, {"": "1"}, "a plain number of zero or more, or inf")


def bound(text: str) -> int | float | str:
    """Text where it names a unit, which only the network can convert."""
    if "%" not in text and quantity(text):
        return text
    return _quantity(
        text, {"": "1"}, "a number of zero or more, inf, or one with a unit as in 5min"
    )


def share(text: str) -> int | float:
    return _quantity(text, {"": "1", "%": "0.01"}, "a number of zero or more, such as 0.01 or 1%")


def seconds(text: str) -> int | float:
    return _quantity(text, _SECONDS, "a time such as 30, 500ms, 2min or 1h")


def size(text: str) -> int:
    return int(min(_quantity(text, _BYTES, "a size such as 512MiB or 2GB"), sys.maxsize))


def count(text: str) -> int:
    value = as_number(text)
    if not isinstance(value, int) or value < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number of one or more, not {text!r}")
    return value


def named_amount(text: str) -> tuple[str, int | float | str]:
    name, _, value = text.rpartition("=")
    if not name.strip():
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, such as hops=8, not {text!r}")
    return name.strip(), value if quantity(value) else share(value)


def column(text: str) -> str | int:
    """A column's name, or its position."""
    return int(text) if re.fullmatch("[0-9]{1,9}", text) else text
