"""Is an outbreak growing or under control, and since when?

The names in ``__all__`` are the public API; every module below this one is internal.
They load on first use, so that ``phasewatch --help`` need not wait for NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from phasewatch.api import detect, load, operating_curves
    from phasewatch.core.errors import InputError
    from phasewatch.core.series import SeriesSet
    from phasewatch.core.settings import Settings
    from phasewatch.methods.recursions import BLLR, LMS
    from phasewatch.output.result import Result

__version__ = "0.4.0"
__all__ = [
    "BLLR",
    "LMS",
    "InputError",
    "Result",
    "SeriesSet",
    "Settings",
    "detect",
    "load",
    "operating_curves",
]

_HOMES = {
    "BLLR": "methods.recursions",
    "LMS": "methods.recursions",
    "InputError": "core.errors",
    "Result": "output.result",
    "SeriesSet": "core.series",
    "Settings": "core.settings",
    "detect": "api",
    "load": "api",
    "operating_curves": "api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'phasewatch' has no attribute {name!r}")
    return getattr(import_module(f"phasewatch.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
