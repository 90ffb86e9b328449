"""The parameters of the nearest-neighbour model of a word's melting temperature with its perfect complement.

They are those of SantaLucia and Hicks, "The thermodynamics of DNA structural motifs" (2004), Table 1, with
their correction for salt. With the oligo in excess at a molar concentration C, a duplex of n pairs melts at

    1000 H / (S + 0.368 (n - 1) ln [Na+] + R ln C)  kelvin,

where its enthalpy H and its entropy S are sums over its start, its two ends, and each two neighbouring
letters.
"""

import math

import numpy as np

DEFAULT_SODIUM_MM, DEFAULT_OLIGO_NM = 50, 250
#: Round limits, far past any buffer. Within them the denominator above is negative.
MOST_SODIUM_MM, MOST_OLIGO_NM = 5000, 1_000_000
ZERO_CELSIUS = 273.15

#: In kcal/mol and in cal/(K mol). The row is the earlier letter and the column the later, in the order A C G
#: T.
STEP_ENTHALPIES = np.array(
    [[-7.6, -8.4, -7.8, -7.2], [-8.5, -8.0, -10.6, -7.8], [-8.2, -9.8, -8.0, -8.4], [-7.2, -8.2, -8.5, -7.6]]
)
STEP_ENTROPIES = np.array(
    [
        [-21.3, -22.4, -21.0, -20.4],
        [-22.7, -19.9, -27.2, -21.0],
        [-22.2, -24.4, -19.9, -22.4],
        [-21.3, -22.2, -22.7, -21.3],
    ]
)
#: For the letter at each end.
END_ENTHALPIES, END_ENTROPIES = np.array([2.2, 0, 0, 2.2]), np.array([6.9, 0, 0, 6.9])
START_ENTHALPY, _START_ENTROPY = 0.2, -5.7
_GAS_CONSTANT, _ENTROPY_OF_SALT = 1.987, 0.368


def constant_entropy(n: int, sodium_mm: float, oligo_nm: float) -> float:
    """All of the denominator that does not depend on the letters."""
    of_salt = _ENTROPY_OF_SALT * (n - 1) * (math.log(sodium_mm) - math.log(1e3))
    return _START_ENTROPY + of_salt + _GAS_CONSTANT * (math.log(oligo_nm) - math.log(1e9))
