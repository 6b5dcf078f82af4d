"""Searches built on the railsim library.

`__init__.pyi` lists the public names. Each is imported when it is first used.
"""

import lazy_loader

from railsim.analysis import shown

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def _load_report(kind: type) -> None:
    """Import the module that registers the report of this class of result, and no other search's."""
    match kind.__name__:
        case "Optimization":
            import optim.report.timetabling
        case "Robustness":
            import optim.report.robustness
        case "Saturation":
            import optim.report.saturation
        case "Sidings":
            import optim.report.sidings
        case "Sweep":
            import optim.report.sweep  # noqa: F401


shown.hooks.report_loaders += (_load_report,)
