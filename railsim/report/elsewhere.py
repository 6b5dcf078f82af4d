"""The reports of results that another package defines.

Such a class names a module in `reported_by`, which has the functions `contents` and `headline`. Going by name lets a
search run without loading any of the report.
"""

from importlib import import_module
from types import ModuleType


def own_report(result: object) -> ModuleType | None:
    name = getattr(result, "reported_by", None)
    return import_module(name) if name else None
