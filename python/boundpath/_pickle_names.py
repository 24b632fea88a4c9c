"""The module names under which pickles refer to private classes and functions.

People store pickles, so such a name must outlive the file that it came from. Each thing below is
entered in `sys.modules` under its name, where old pickles find it, and new pickles use that name
too. `_results.Figures` and `_errors.MissingExtraError` need a row only if they move.
"""

import sys
from types import ModuleType

from ._base.parts import StoredQuery
from ._network.network import _unpickle
from ._queries.solve_from import PathsFrom

for module, thing in (
    ("boundpath._network", _unpickle),
    ("boundpath._parts", StoredQuery),
    ("boundpath._solve_from", PathsFrom),
):
    thing.__module__ = module
    setattr(sys.modules.setdefault(module, ModuleType(module)), thing.__name__, thing)
