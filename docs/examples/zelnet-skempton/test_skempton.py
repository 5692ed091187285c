import pytest
from zelnet.testing import check_method
from zelnet_skempton import Skempton, SkemptonInput


def test_it_keeps_the_contract():
    check_method(Skempton(), width=2, depth=1, cohesion=50, unit_weight=18)


def test_a_deep_circle_has_a_factor_of_nine():
    case = SkemptonInput(width=1, shape="circle", depth=5, cohesion=50, unit_weight=18)
    assert Skempton().solve(case).n_c == pytest.approx(9)
