"""Bearing capacity and settlement of shallow foundations from plasticity theory.

Units are metres, kilonewtons, kilopascals and degrees. Start with `solve` and `methods`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

# Python binds a subpackage to its parent when it is first imported. Doing that here, before the
# function of the same name is bound, keeps `zelnet.methods` the function.
import zelnet.methods as _built_in  # noqa: F401
from zelnet import fields
from zelnet._core import __version__
from zelnet._errors import (
    ConvergenceError,
    InputError,
    MissingExtraError,
    PluginError,
    PluginWarning,
    ZelnetError,
)
from zelnet._method import Method, hookimpl
from zelnet._registry import methods, register
from zelnet._result import Result, output
from zelnet._schema import MethodInput
from zelnet._solve import solve

if TYPE_CHECKING:
    pass

# Names imported at first use, by the module that defines them.
_LAZY: dict[str, tuple[str, ...]] = {
}
_HOME = {name: module for module, names in _LAZY.items() for name in names}

__all__ = [
    "ConvergenceError",
    "InputError",
    "Method",
    "MethodInput",
    "MissingExtraError",
    "PluginError",
    "PluginWarning",
    "Result",
    "ZelnetError",
    "__version__",
    "fields",
    "hookimpl",
    "methods",
    "output",
    "register",
    "solve",
]


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module 'zelnet' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"zelnet.{_HOME[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted(__all__)
