"""A railML file as elements, and the values of their attributes."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from railsim.io.decoding import PADDING, decode, read_bytes
from railsim.model import InputError

_Value = TypeVar("_Value")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_ROOT = re.compile(rb"<(?:[\w.-]+:)?railml[\s>/]|<!DOCTYPE\s+railml", re.IGNORECASE)


def looks_like_railml(head: bytes) -> bool:
    """Whether a file that starts with these bytes is railML, in any encoding."""
    text = head.replace(b"\0", b"").lstrip(PADDING)
    return text.startswith(b"<") and bool(_ROOT.search(text))


def read_root(path: Path) -> Element:
    """The document with the namespaces, which differ between 2.x versions, taken off railML's own tags."""
    try:
        root: Element = fromstring(_text(path).lstrip())
    except DefusedXmlException:
        raise InputError("declares XML entities, which are refused as unsafe; take out its DOCTYPE", path) from None
    except (ParseError, UnicodeError) as error:
        raise InputError(f"is not well-formed XML: {error}", path) from None
    name = root.tag.rpartition("}")[2]
    if name.casefold() != "railml":
        raise InputError(f"is not railML: its root element is <{name}>", path)
    if not (version := root.get("version", "2")).startswith("2"):
        raise InputError(f"is railML {version}; only railML 2.x is read", path)
    namespace = root.tag.removesuffix(name)
    for element in root.iter():
        element.tag = element.tag.removeprefix(namespace)
    return root


def _text(path: Path) -> str:
    """Decoded here, because the XML parser knows no multi-byte encodings such as GBK."""
    data = read_bytes(path)
    declared = _DECLARED.match(data)
    if not declared or declared[1].lower().startswith(b"utf"):
        return decode(data, path)
    encoding = declared[1].decode()
    try:
        return data.decode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"cannot be read as {encoding}, the encoding that it declares", path) from None


def attribute(element: Element, name: str, parse: Callable[[str], _Value]) -> _Value | None:
    """None if the attribute is absent or blank."""
    text = element.get(name, "").strip()
    try:
        return parse(text) if text else None
    except ValueError:
        raise InputError(f"<{element.tag}> has an invalid {name}, {text!r}") from None


def label(element: Element, *names: str) -> str:
    """The first of these attributes that is filled in."""
    return next(filter(None, (element.get(name, "").strip() for name in names)), "")


def in_order(elements: list[Element], by: str) -> list[Element]:
    """By the number in an attribute, or as they stand if any lacks it."""
    numbers = [attribute(element, by, int) for element in elements]
    return elements if None in numbers else sorted(elements, key=lambda element: int(element.attrib[by]))
