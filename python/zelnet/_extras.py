"""Optional dependencies, imported when first used."""

from importlib import import_module
from types import ModuleType

from zelnet._errors import MissingExtraError


def require(module: str, extra: str) -> ModuleType:
    """Import `module`, or say which extra brings it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(
            f"This needs {package}, which comes with the extra '{extra}'. "
            f'Install zelnet[{extra}]; in a checkout, run: pip install ".[{extra}]"'
        ) from error
