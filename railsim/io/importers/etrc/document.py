"""The JSON of a diagram, with errors that say where in it they are."""

import json
from pathlib import Path

from attrs import frozen

from railsim.io.decoding import decode, read_bytes
from railsim.model import InputError, parse_clock


@frozen
class Node:
    """A JSON object. A field that is null counts as absent, as it does in qETRC."""

    fields: dict[str, object]
    file: Path
    place: str = ""

    def error(self, cause: str, key: str) -> InputError:
        return InputError(cause, self.file, self._at(key))

    def child(self, key: str) -> "Node":
        return self._node(self.fields.get(key) or {}, key)

    def children(self, key: str) -> list["Node"]:
        items = self.fields.get(key) or []
        if not isinstance(items, list):
            raise self.error("must be a list", key)
        return [self._node(item, f"{key}[{number}]") for number, item in enumerate(items)]

    def text(self, key: str) -> str:
        """The field, or the first that is filled in of a list of them."""
        value = self.fields.get(key) or ""
        text = next(filter(None, value), "") if isinstance(value, list) else value
        if not isinstance(text, str | int):
            raise self.error("must be text", key)
        # JSON can spell half of a surrogate pair, which no file can hold.
        return " ".join(str(text).encode(errors="replace").decode().split())

    def number(self, key: str, within: tuple[int, int], default: float | None = None) -> float:
        value = default if self.fields.get(key) is None else self.fields[key]
        if not (isinstance(value, int | float) and within[0] <= value <= within[1]):
            raise self.error(f"must be a number from {within[0]:,} to {within[1]:,}", key)
        return value

    def time(self, key: str, period_s: int) -> int:
        """A time within the diagram's period."""
        try:
            return parse_clock(self.text(key)) % period_s
        except InputError as error:
            raise self.error(error.cause, key) from None

    def _at(self, key: str) -> str:
        return f"{self.place}.{key}" if self.place else key

    def _node(self, value: object, key: str) -> "Node":
        if not isinstance(value, dict):
            raise self.error("must be an object", key)
        return Node(value, self.file, self._at(key))


def read_document(path: Path) -> Node:
    text = decode(read_bytes(path), path)
    try:
        fields = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"is not valid JSON: {error.msg}", path, f"line {error.lineno}") from None
    except (RecursionError, ValueError):
        raise InputError("is nested too deeply, or has too long a number, to be a diagram", path) from None
    if not (isinstance(fields, dict) and "line" in fields and "trains" in fields):
        raise InputError("is JSON but not a pyETRC or qETRC diagram, which has `line` and `trains`", path)
    return Node(fields, path)
