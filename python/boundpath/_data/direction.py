"""What a file says about the direction of its edges."""

from .._base.messages import option, shown
from .._errors import InputError


def mixed_directions(line: int | None) -> InputError:
    return InputError(
        "some edges are directed and some are not, but a network is one or the other; "
        f"choose with {option('directed', True)}",
        line=line,
    )


def truth(value: object, what: str, line: int | None = None) -> bool:
    text = str(value).strip().lower() if isinstance(value, str | float) or value in (0, 1) else ""
    if text not in ("true", "false", "1", "0", "1.0", "0.0"):
        raise InputError(f"{what} must be true or false, not {shown(value)}", line=line)
    return text in ("true", "1", "1.0")
