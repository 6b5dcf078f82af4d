"""No circles among single modules, whether an import is in a function, only for types, or a module's name in a string.

import-linter sees neither strings nor a circle through a package's own `__init__`.
"""

import ast
from graphlib import TopologicalSorter

import grimp

from tests.support import ROOT

PACKAGES = "railsim", "optim", "railsim_cli"


def named_in_strings(module, modules):
    path = ROOT.joinpath(*module.split("."))
    source = (path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_text("utf-8")
    strings = {node.value for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Constant)}
    # A bare package name is the product's name, or says where its data files are.
    return (strings & modules) - {*PACKAGES, module}


def test_no_module_imports_itself_by_way_of_others():
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    modules = graph.modules
    imports = {
        name: graph.find_modules_directly_imported_by(name) | named_in_strings(name, modules) for name in modules
    }
    assert "railsim.report.plots" in imports["railsim.report.pictures"]
    # This raises an error that names the circle, if there is one.
    assert set(TopologicalSorter(imports).static_order()) == modules
