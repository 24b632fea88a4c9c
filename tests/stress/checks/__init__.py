"""The registry of checks. Every module in this folder is loaded.

A check takes a `Case` and draws all its randomness from `case.rng`. It asserts what must hold, and
yields how many queries it has just checked. One that the oracle finds too hard is not counted.
"""

import importlib
import pkgutil

CHECKS = {}

STEPS = 3000
"""How long the oracle may search for the answer to one query."""


def check(function):
    CHECKS[function.__name__] = function
    return function


for module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{module.name}")
