"""The load tests on sand, and the manual's table of how each chart does on them."""

import runpy
from pathlib import Path

from pytest import approx
from zelnet.datasets import footing_tests_on_sand

SCRIPT = runpy.run_path(str(Path(__file__).parents[1] / "docs" / "scripts" / "sand_tests.py"))


def test_every_row_is_there_with_its_credit():
    tests = footing_tests_on_sand()
    assert [test.case for test in tests] == list(range(1, 88))
    assert all(test.source and 0 < test.density_index < 1 for test in tests)
    assert all(words in footing_tests_on_sand.__doc__ for words in ("Veiskarami", "scan"))


def test_the_papers_worked_example_is_one_of_them():
    test = footing_tests_on_sand()[77]
    sand = {"unit_weight": 15.5, "phi_cs": 35, "density_index": 0.53}
    assert test.inputs == {"width": 3, "shape": "square", "base": "rough"} | sand
    assert (test.source, test.reported_q_ult) == ("Briaud & Gibbens 1999", 1800)


def test_unflagged_rows_agree_with_their_own_pressures():
    for test in footing_tests_on_sand():
        if not test.note and test.reported_q_ult is not None:
            factor = 2 * test.reported_q_ult / (test.unit_weight * test.width)
            assert factor == approx(test.measured_2q_over_gamma_b, rel=0.15), test


def test_the_published_charts_split():
    ratios = [SCRIPT["ratio"](test, "published") for test in footing_tests_on_sand()]
    assert SCRIPT["counts"](ratios) == (35, 35, 17)


def test_the_manuals_table_is_current():
    page = SCRIPT["PAGE"].read_text(encoding="utf-8")
    assert page == SCRIPT["updated"](page), "run python docs/scripts/sand_tests.py"
