"""Design primers that melt alike and do not bind each other or each other's sites, and check them."""

from dnacode import design, verify

primers = design(
    20,
    8,
    count=200,
    max_shared=8,  # no primer matches another's site in more than 8 letters in a row
    max_complement=6,  # nor pairs with another primer, or with itself, in more than 6
    tm=(58, 62),
    sodium_mm=100,
    oligo_nm=500,
    max_run=3,
    avoid=["GAATTC", "WW$"],  # no EcoRI site, and a G or a C among the last two letters
)
print(verify(primers))
print("\nThe first pair:", *primers[:2])
