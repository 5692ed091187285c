"""Solving one case."""

import copy
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from numbers import Real
from typing import Any, cast

from zelnet._errors import InputError, PluginError
from zelnet._ground import Ground, area, overburden
from zelnet._ground.drainage import weakest
from zelnet._ground.rules import check_rules, doubts
from zelnet._method import Method, assumed_by_borrower, unread_inputs
from zelnet._registry import registry
from zelnet._result import Result
from zelnet._schema import MethodInput, keywords, validated
from zelnet._schema.base import by_name, same
from zelnet._settle import run_settlement
from zelnet._settlement.contract import SettlementMethod, SettlementResult
from zelnet._turns import in_turn
from zelnet.methods._built_in import BuiltIn

_by_name = registry.by_name
_SOLVED_IN_CORE = BuiltIn.solve


def solve(method: str | MethodInput, /, **inputs: Any) -> Result:
    """Compute the ultimate capacity of one footing, in metres, kilonewtons, kilopascals and degrees.

    Give a method's name and its inputs as keywords, or an instance of its schema, whose fields any
    keywords replace. Raises `InputError` for bad input and `ConvergenceError` if `rtol` is not met.
    """
    if type(method) is not str or (chosen := _by_name.get(method)) is None:
        if isinstance(method, MethodInput):
            return run(registry.owner(method), method.replace(**inputs))
        chosen = registry.find(method)
    return run(chosen, validated(chosen.Input, inputs))


def settle(method: str | MethodInput, /, **inputs: Any) -> SettlementResult:
    """Compute the settlement of one footing, in metres, kilonewtons, kilopascals and years.

    Give the name of one of `settlement_methods` and its inputs as keywords, or an instance of its schema,
    whose fields any keywords replace. Raises `InputError` for bad input.
    """
    if not isinstance(method, MethodInput):
        chosen = registry.find_settlement(method)
        return cast(SettlementResult, run(chosen, validated(chosen.Input, inputs)))
    if not isinstance(owner := registry.owner(method, any_kind=True), SettlementMethod):
        raise InputError(f"method: a {type(method).__name__} is for zelnet.solve", "method")
    return cast(SettlementResult, run(owner, method.replace(**inputs)))


def resolve(method: object, inputs: dict[str, Any], any_kind: bool = False) -> tuple[Method, dict[str, Any]]:
    """The method that a name or a case stands for, and the case's keywords with `inputs` laid over them.

    The method's `Input` is the case's own class, whose defaults and validators then apply to each variation.
    With `any_kind` it may be a settlement method, which may also be given as itself.
    """
    if any_kind and isinstance(method, SettlementMethod):
        return method, by_name(method.Input, inputs)
    if not isinstance(method, MethodInput):
        chosen = registry.find_any(method) if any_kind else registry.find(method)
        return chosen, by_name(chosen.Input, inputs)
    chosen = registry.owner(method, any_kind)
    if type(method) is not chosen.Input:
        chosen = copy.copy(chosen)
        vars(chosen).update(Input=type(method), _written_for=chosen.Input)
    return chosen, keywords(method) | by_name(chosen.Input, inputs)


def validate(method: Method, inputs: dict[str, Any]) -> MethodInput:
    """Check keywords against a method's schema."""
    return validated(method.Input, inputs)


def is_left_to_core(method: Method) -> bool:
    """Whether a model of the core is given the method's cases as they are, and applies their rules itself."""
    return method.Input is method._model_schema and getattr(method.solve, "__func__", None) is _SOLVED_IN_CORE


def run(method: Method, case: MethodInput, solve: Callable[[Any], Result] | None = None) -> Result:
    """Solve a validated case, hold the result to the contract, and fill in what it left out.

    `solve` is the method's own, unless the caller has options for it.
    """
    solve = solve or method.solve
    # A model of the core applies the rules, and checks and completes its result, in a fraction of the time.
    if type(case) is method._model_schema and getattr(solve, "__func__", None) is _SOLVED_IN_CORE:
        return solve(case)
    _refuse_unread(method, case)
    _refuse_borrowed(method, case)
    if isinstance(method, SettlementMethod):
        # Batches and commands take either kind of result. Whatever needs a capacity finds only those methods.
        return cast(Result, in_turn(method, run_settlement, method, case, solve))
    check_rules(case)
    found: Result = in_turn(method, weakest, lambda each: _checked(method, solve(each)), case)
    result = copy.copy(found)
    warnings = (found.warnings,) if isinstance(found.warnings, str) else found.warnings
    vars(result).update(vars(found), q_ult=float(found.q_ult), inputs=case, method=method.name)
    vars(result).update(
        _derived(found, case),
        warnings=tuple(dict.fromkeys([*warnings, *doubts(case), *_unweighed(found, case)])),
    )
    return result


def _checked(method: Method, result: Result) -> Result:
    if not isinstance(result, Result):
        raise PluginError(f"Method '{method.name}' returned a {type(result).__name__}, not a zelnet.Result")
    q_ult = result.q_ult
    if not ((type(q_ult) is float or isinstance(q_ult, Real)) and 0.0 <= q_ult < math.inf):
        raise PluginError(
            f"Method '{method.name}' returned q_ult={q_ult!r}; it must be finite and at least 0"
        )
    return result


def _derived(result: Result, case: MethodInput) -> dict[str, Any]:
    """`q_net` and `load`, where they are missing or belong to another `q_ult`.

    The second comes of taking a finished result and replacing only its `q_ult`.
    """
    q_ult, q_net, load = float(result.q_ult), result.q_net, result.load
    solved = case if result.inputs is None else result.inputs
    stress, whole = overburden(solved), area(solved)
    loaded = getattr(result, "effective_area", None) or whole
    if q_net is not None and load is not None and loaded and not _agree(load, q_ult * loaded):
        is_borrowed = result.inputs is not None and not _agree(load, q_ult * (area(case) or loaded))
        if _agree(load, (q_net + stress) * loaded) or (is_borrowed and load > q_ult * loaded):
            q_net, load = q_ult - stress, q_ult * loaded
    if q_net is None:
        q_net = q_ult - (stress if solved is case else overburden(case))
    elif result.inputs is not None and q_net > q_ult - stress and not _agree(q_net + stress, q_ult):
        q_net = q_ult - stress
    if load is None and (whole := area(case)) is not None:
        load = q_ult * whole
    return {"q_net": q_net if q_net is result.q_net else float(q_net), "load": load}


def _unweighed(result: Result, case: MethodInput) -> Iterator[str]:
    layers, depth = vars(case).get("layers"), vars(case).get("depth")
    is_buried = depth and isinstance(layers, list | tuple) and layers
    if result.q_net is None and is_buried and any(x.unit_weight is None for x in Ground.of(case).strata):
        yield (
            "q_net leaves out the overburden, as the layers have no thickness and unit_weight to work it "
            "out from; the method should use fields.Layers, or return q_net"
        )


def _agree(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9)


def _refuse_borrowed(method: Method, case: MethodInput) -> None:
    kinds: tuple[Any, Any] = type(method), type(case)
    for name, assumed in assumed_by_borrower(*kinds).items():
        if (value := getattr(case, name)) != assumed:
            raise InputError(
                f"{name}={value!r}: {method.name} is taken to be for strips, as it only inherits shape from "
                "another method's schema; if it solves pads, declare shape in a schema of its own",
                name,
            )


def _refuse_unread(method: Method, case: MethodInput) -> None:
    """Refuse a shared input that a subclass of the schema added, unless one of its validators uses it."""
    for name, assumed in unread_inputs(method, type(case)).items():
        if same(value := getattr(case, name), assumed) or value is None:
            continue
        with suppress(InputError):
            without = case.replace(**{name: assumed})
            if not all(
                same(vars(case)[key], vars(without)[key]) for key in method._schema_read().model_fields
            ):
                continue
        raise InputError(
            f"{name}: {method.name} has no such input, and adding one to {type(case).__name__} has no "
            "effect; use a method that takes it",
            name,
        )
