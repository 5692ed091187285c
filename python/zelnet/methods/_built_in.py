"""What the built-in plugins share."""

from functools import cache
from typing import Any, ClassVar

from zelnet import _core
from zelnet._method import Method
from zelnet._result import Result
from zelnet._schema import MethodInput


class BuiltIn(Method):
    """A method whose arithmetic is the model of the same name in the Rust core."""

    Output: ClassVar[type[Result]]

    def __init__(self) -> None:
        model = self.built_in()
        self._solver, self._model_schema = _core.find_solver(model.name), model.Input

    @classmethod
    @cache
    def built_in(cls) -> type["BuiltIn"]:
        """The built-in method whose model this is. A subclass under a new name has that of its parent."""
        return next((kind for kind in reversed(cls.__mro__) if "name" in vars(kind)), cls)

    def keeps_model(self) -> bool:
        """Whether `solve` is still that of the built-in method."""
        return getattr(self.solve, "__func__", None) is self.built_in().solve

    def _schema_read(self) -> type[MethodInput]:
        return self._model_schema if self.keeps_model() else super()._schema_read()

    def solve(self, case: Any) -> Result:
        # A frozen dataclass takes longer to construct than a formula takes to solve.
        result = object.__new__(self.Output)
        fields = result.__dict__
        self._solver.report(case, fields)
        fields["method"] = self.name
        return result

    def kernel(self, case: Any) -> _core.Kernel:
        return self._solver.kernel(case)

    def __reduce__(self) -> tuple[type["BuiltIn"], tuple[()], dict[str, Any]]:
        remade = ("_solver", "_model_schema")
        return type(self), (), {name: value for name, value in vars(self).items() if name not in remade}
