import math
import shlex
import shutil
from itertools import count
from pathlib import Path

import pytest
import zelnet
from pydantic import ConfigDict
from zelnet import fields
from zelnet.testing import CheckError, check_method

SAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "zelnet-skempton"
SOLVE = shlex.split("-m zelnet solve skempton --width 2 --cohesion 50 --depth 1 --unit-weight 18")
BROKEN = '[project]\nname = "a-broken-one"\nentry-points.zelnet.broken = "broken"'


class Input(zelnet.MethodInput):
    width: fields.Width
    cohesion: fields.Cohesion


class Prandtl(zelnet.Method):
    name = "prandtl"
    Input = Input

    def solve(self, case):
        return zelnet.Result(q_ult=5.14159 * case.cohesion)


class Factored(zelnet.Result):
    factor: float


class Lax(Input):
    model_config = ConfigDict(extra="ignore")


class Unbounded(zelnet.MethodInput):
    model_config = ConfigDict(allow_inf_nan=True)
    cohesion: float


def variant(**members):
    return type("Variant", (Prandtl,), members)()


@pytest.fixture
def sample(folder, install):
    shutil.copytree(SAMPLE, folder, dirs_exist_ok=True)
    install((SAMPLE / "pyproject.toml").read_text())


def test_the_sample_plugin_is_found_and_passes_its_own_tests(sample, python):
    assert "293 kPa" in python(*SOLVE).stdout
    assert "2 passed" in python("-m", "pytest", "test_skempton.py").stdout


@pytest.mark.parametrize(
    "source",
    [
        "import not_installed",
        "def (",
        "raise SystemExit(3)",
        "import zelnet\n@zelnet.hookimpl\ndef zelnet_method(): return []",
        "import zelnet\n@zelnet.hookimpl\ndef zelnet_methods(): return [zelnet.methods()['vesic']]",
    ],
)
def test_a_broken_plugin_gives_one_warning_and_the_rest_work(sample, python, install, folder, source):
    (folder / "broken.py").write_text(source)
    install(BROKEN)
    outcome = python(*SOLVE)
    assert (outcome.returncode, "293 kPa" in outcome.stdout) == (0, True)
    (warning,) = outcome.stderr.splitlines()
    assert warning.startswith("Warning: The plugin 'broken'")


def test_a_duplicate_name_is_refused_and_takes_nothing_with_it(registered):
    with pytest.raises(zelnet.PluginError, match="'vesic' is already taken"):
        registered(Prandtl(), variant(name="vesic"))
    assert "prandtl" not in zelnet.methods()


def test_a_misspelt_hook_is_refused():
    class Plugin:
        @zelnet.hookimpl
        def zelnet_method(self):
            return [Prandtl()]

    with pytest.raises(zelnet.PluginError, match="zelnet_methods"):
        zelnet.register(Plugin())


@pytest.mark.parametrize(
    "examples",
    [(), ({"width": 1, "cohesion": 5},), ([Input(width=1, cohesion=5)],)],
    ids=["none", "one", "list"],
)
def test_a_sound_method_is_solved_at_its_limits_and_passes(examples):
    seen = set()

    def solve(self, case):
        seen.add(case.cohesion)
        return Prandtl().solve(case)

    check_method(variant(solve=solve), *examples)
    assert seen > {0, 1e6}


@pytest.mark.parametrize("name", ["vesic", "transition", "characteristics"])
def test_built_in_methods_pass(name):
    assert check_method(name) is None


CALLS = count()
FAULTS = {
    "one word": variant(name="two words"),
    "not a zelnet.Result": variant(solve=lambda self, case: 5.0),
    "q_ult=nan": variant(solve=lambda self, case: zelnet.Result(q_ult=math.nan)),
    "at least 0": variant(solve=lambda self, case: zelnet.Result(q_ult=case.cohesion - 1)),
    "ZeroDivisionError": variant(solve=lambda self, case: zelnet.Result(q_ult=1 / case.cohesion)),
    "second call": variant(solve=lambda self, case: zelnet.Result(q_ult=next(CALLS))),
    "factor must be finite": variant(solve=lambda self, case: Factored(q_ult=1, factor=math.inf)),
    "no_such_field": variant(Input=Lax),
    "'cohesion': nan": variant(Input=Unbounded),
    "solve_arrays gives": variant(
        solve_arrays=lambda self, c: zelnet.Result(q_ult=5 * c.cohesion + 0 * c.width)
    ),
}


@pytest.mark.parametrize(("said", "method"), FAULTS.items(), ids=FAULTS)
def test_a_fault_is_named(said, method):
    with pytest.raises(CheckError, match=said):
        check_method(method)
