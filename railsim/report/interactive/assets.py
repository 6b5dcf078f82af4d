"""The scripts and styles that are embedded in the page."""

import re
from functools import cache
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path

_SCRIPTS = ("common", "layers", "hover", "diagram", "occupation", "front", "sites", "tables", "main")


def own(name: str) -> str:
    return (files("railsim.report") / "static" / name).read_text(encoding="utf-8")


def scripts() -> str:
    return "\n".join(own(f"{name}.js") for name in _SCRIPTS)


@cache
def plotly() -> str:
    """Read as data: importing the Python package would only cost time."""
    bundle = distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return with_fewer_charts(Path(str(bundle)).read_text(encoding="utf-8")).replace("</script", r"<\/script")


def with_fewer_charts(bundle: str) -> str:
    """Registers the heat map alone, beside the scatter plot of Plotly's core. The other kinds take a second to start.

    The bundle is minified, so its modules are found by their shape. A bundle of another shape is left as it is.
    """
    every = re.search(r"\.register\(\[((?:[\w$]+\(\),){30,}[\w$]+\(\))\]\)", bundle)
    heat_map = bundle.find('moduleType:"trace",name:"heatmap"')
    # A module's entry point directly follows it.
    entry = re.compile(r'[^;]*;var ([\w$]+)=[\w$]+\(\([\w$,]+\)=>\{"use strict";[\w$]+\.exports=[\w$]+\(\)\}\)')
    found = entry.match(bundle, heat_map) if heat_map >= 0 else None
    if not every or not found or f"{found[1]}()" not in every[1].split(","):
        return bundle
    return f"{bundle[: every.start(1)]}{found[1]}(){bundle[every.end(1) :]}"
