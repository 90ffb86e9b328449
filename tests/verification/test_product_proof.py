"""The check of a product on its factors, against the verifier."""

import itertools

import pytest

from dnacode import InfeasibleError, product_code, rebuild, verify
from dnacode.code import constraints_of
from dnacode.verification.faults import fault
from dnacode.verification.proofs import products as product_proof

MIRRORS = [{}, {"rc": True}, {"reverse": True}]


def products(cells):
    for (n, d, w), mirrors in itertools.product(cells, MIRRORS):
        try:
            yield product_code(n, d, w, **mirrors)
        except InfeasibleError:
            continue


def claiming(code, **more):
    return rebuild(code.recipe | {"claims": code.claims | more})


def structure_fault(code):
    return product_proof.factors_fault(code.recipe, constraints_of(code))


def test_it_passes_what_we_build_and_nothing_that_the_verifier_fails():
    refused = 0
    for code in products([(6, 3, 2), (7, 3, 2), (8, 4, 4), (9, 5, 3), (10, 4, 8), (11, 5, None), (12, 6, 6)]):
        assert fault(code, listed=0) is None, code
        for bolder in (claiming(code, **more) for more in [{"d": code.d + 1}, *MIRRORS[1:]]):
            if not verify(bolder).ok:
                assert structure_fault(bolder), bolder
                refused += 1
    assert refused > 30


@pytest.mark.parametrize("cell", [(24, 2, 12), (27, 4, None), (31, 3, None), (32, 4, 16)])
def test_factors_too_large_to_list(cell):
    for code in products([cell]):
        assert fault(code) is None, code
        assert "factor" in structure_fault(claiming(code, d=code.d + 2))
        if not code.rc and not code.reverse:
            assert "mirror" in structure_fault(claiming(code, reverse=True))
