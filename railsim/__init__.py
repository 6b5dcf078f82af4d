"""Railway capacity: check, simulate, compress and rate timetables.

`__init__.pyi` lists the public names. Each is imported when it is first used.
"""

import lazy_loader

from railsim.analysis import shown

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def _display() -> shown.Display:
    from railsim.report import notebook

    return notebook


shown.hooks.display = _display
