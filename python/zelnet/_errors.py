"""The errors that zelnet raises. All of them pickle."""


class ZelnetError(Exception):
    """The base of every error that zelnet raises."""


class InputError(ZelnetError, ValueError):
    """An input is missing, unknown or out of range. `field` names it."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class ConvergenceError(ZelnetError):
    """The accuracy asked for was not reached.

    `best` is the best `q_ult` found, in kPa, and `error_estimate` its relative error. Both are None
    where the calculation gave no usable value.
    """

    def __init__(self, message: str, best: float | None = None, error_estimate: float | None = None) -> None:
        super().__init__(message)
        self.best = best
        self.error_estimate = error_estimate


class PluginError(ZelnetError):
    """A plugin breaks the contract."""


class MissingExtraError(ZelnetError, ImportError):
    """A feature needs an optional dependency that is not installed."""


class PluginWarning(UserWarning):
    """An installed plugin could not be loaded and was left out."""
