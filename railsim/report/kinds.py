"""Choosing a function by the kind of result, as `singledispatch` does, but without loading the other kinds."""

from collections.abc import Callable
from itertools import product
from typing import Any, Generic, TypeVar

from railsim.analysis.shown import hooks

Answer = TypeVar("Answer")


class ByKind(Generic[Answer]):
    """Another package registers its functions when one of the `report_loaders` of `hooks` is called.

    That happens on first use, so a search that writes nothing loads none of the report.
    """

    def __init__(self, default: Callable[[Any], Answer]) -> None:
        self._functions = {_name(object): default}

    def register(self, kind: type | str) -> Callable[[Callable[[Any], Answer]], Callable[[Any], Answer]]:
        """A decorator. A class that is slow to import is given by its full name."""

        def add(function: Callable[[Any], Answer]) -> Callable[[Any], Answer]:
            self._functions[kind if isinstance(kind, str) else _name(kind)] = function
            return function

        return add

    def __call__(self, result: object) -> Answer:
        kinds = type(result).__mro__
        for load, kind in product(hooks.report_loaders, kinds):
            load(kind)
        name = next(name for name in map(_name, kinds) if name in self._functions)
        return self._functions[name](result)


def _name(kind: type) -> str:
    return f"{kind.__module__}.{kind.__qualname__}"


# These bring in numba or networkx.
COMPRESSION = "railsim.analysis.uic406.result.Compression"
IMPORT = "railsim.io.importers.result.Import"
STATIONS = "railsim.analysis.stations.result.Stations"
