"""Gives sequencing reads to the codewords that they came from.

``nearest`` finds each read's nearest word.
"""

from .nearest import NO_MATCH as NO_MATCH
from .nearest import TIE as TIE
