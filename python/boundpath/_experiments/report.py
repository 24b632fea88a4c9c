"""What `boundpath reproduce` does."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import TextIO

from .._base.messages import warn
from .._errors import InputError, MissingExtraError
from .figures import write_figures
from .tables import TABLES, Table, as_text, write_csv
from .trials import SETTINGS, Trial, run_trial


def reproduce(folder: Path | None, out: TextIO) -> None:
    """Print Tables 4-1 to 4-5, and write them and Figures 4-2 to 4-9 into `folder` if given."""
    if folder is not None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"cannot make the folder: {error.strerror}", file=str(folder)
            ) from None

    trial_of = cache(run_trial)
    results: list[tuple[Table, list[Trial]]] = []
    for table in TABLES:
        trials = [trial_of(setting) for setting in SETTINGS if setting.table == table.networks]
        print("\n" * bool(results) + as_text(table, trials), file=out, flush=True)
        results.append((table, trials))
    if folder is None:
        return
    for table, trials in results:
        write_csv(table, trials, folder)
    try:
        for table, trials in results:
            write_figures(table, trials, folder)
    except MissingExtraError as error:
        warn(f"the tables are in {folder}, but the figures were not drawn: {error}")
