"""Builds DNA codes as products of binary and ternary codes, for n up to 32.

A product combines each word of one code, the factor x, with each word of another, the factor y. ``odot``
and ``oslash`` are the two ways to combine them. A product keeps only its factors, and makes each word when
it is asked for. The weight of a word is the number of its digits that are not 0.

Numbered results are those of O. D. King, Bounds for DNA codes with constant GC-content (2003).
"""

from collections.abc import Iterable

from dnacode._constructions.products import supplied_factors
from dnacode._constructions.products.factor_recipes import build
from dnacode._constructions.products.product_choice import best_act_product, best_product, nearest_in_range
from dnacode._constructions.products.product_words import OPERATIONS, HalfComplemented
from dnacode._model import words
from dnacode._model.constraints import GC, Constraints, gc_range, integer, mirrors_of, parameters
from dnacode._model.metrics import Metric
from dnacode._model.storage import WordSource, stored
from dnacode.code import Code, Recipe, make_code, source_of
from dnacode.errors import InfeasibleError, ParameterError, ParameterTypeError

__all__ = ["act_code", "odot", "odot_code", "oslash", "oslash_code", "product_code", "reverse_to_rc"]

_ODOT_LETTERS = {("0", "0"): "T", ("0", "1"): "A", ("1", "0"): "C", ("1", "1"): "G"}
_OSLASH_LETTERS_OF_X = {"1": "C", "2": "G"}
_OSLASH_LETTERS_OF_Y = {"0": "A", "1": "T"}


def odot(x: str, y: str) -> str:
    """Combine two binary words into a DNA word, with T, A, C and G where they have 00, 01, 10 and 11.

    Parameters
    ----------
    x : str
        A string of 0s and 1s. Its 1s mark the positions that hold G or C.
    y : str
        A string of 0s and 1s of the same length. It chooses between the two letters at each position.

    Returns
    -------
    str
        The DNA word. Its GC-content is the weight of x.

    Raises
    ------
    ParameterError
        If a word is not a string of 0s and 1s, or the lengths differ.

    Examples
    --------
    >>> odot("0011", "0101")
    'TACG'
    """
    supplied_factors.checked_word("x", x, q=2)
    supplied_factors.checked_word("y", y, q=2, length=len(x))
    return "".join(_ODOT_LETTERS[digits] for digits in zip(x, y, strict=True))


def oslash(x: str, y: str) -> str:
    """Combine a ternary word and a binary word into a DNA word.

    Parameters
    ----------
    x : str
        A string of 0s, 1s and 2s. Each 1 becomes C, and each 2 becomes G.
    y : str
        A string of 0s and 1s, with one digit for each 0 of x. In turn, they make those A or T.

    Returns
    -------
    str
        The DNA word. Its GC-content is the weight of x.

    Raises
    ------
    ParameterError
        If a word is not a string of the right digits, or y has the wrong length.

    Examples
    --------
    >>> oslash("01020", "011")
    'ACTGT'
    """
    supplied_factors.checked_word("x", x, q=3)
    supplied_factors.checked_word("y", y, q=2, length=x.count("0"))
    letters_of_y = (_OSLASH_LETTERS_OF_Y[digit] for digit in y)
    return "".join(next(letters_of_y) if digit == "0" else _OSLASH_LETTERS_OF_X[digit] for digit in x)


def _product_of_supplied(operation: str, x: object, y: object, d: int, reverse: bool) -> Code:
    """Check a user's factors against the conditions of Theorem 13, and return their product."""
    q = 3 if operation == "oslash" else 2
    x_words = supplied_factors.checked_words("x", x, q)
    n = len(x_words[0])
    w = supplied_factors.constant_weight("x", x_words)
    y_length = n - w if operation == "oslash" else n
    y_words = supplied_factors.checked_words("y", y, 2, y_length)
    claims = Constraints(n, integer("d", d, 1, n, "n"), w, reverse=reverse)

    supplied_factors.check_distances(x_words, y_words, d)
    if claims.reverse:
        supplied_factors.check_reverses(x_words, y_words, d, q)
    steps = {
        "operation": operation,
        "x": {"family": "listed", "words": x_words},
        "y": {"family": "listed", "words": y_words},
    }
    return _code(steps, claims)


def odot_code(x: Iterable[str], y: Iterable[str], d: int, *, reverse: bool = False) -> Code:
    """The ``odot`` of every word of x with every word of y, as in (18) to (20) of Theorem 13.

    Parameters
    ----------
    x : iterable of str
        Binary words that all have one length n and one weight w, and are at least d apart.
    y : iterable of str
        Binary words of length n that are at least d apart.
    d : int
        The minimum distance of both factors, and so of the product.
    reverse : bool
        Whether the product must also keep distance d from its reverses. One of the factors must then
        keep distance d from all of its own.

    Returns
    -------
    Code
        The product, with GC-content w. The word of y changes fastest.

    Raises
    ------
    ParameterError
        If a factor breaks a condition. The message names the words at fault.
    LimitError
        If a factor has over 65,536 words, or a word has over 32 digits.

    Examples
    --------
    >>> list(odot_code(["1100", "0011"], ["0000", "1111"], 4))
    ['CCTT', 'GGAA', 'TTCC', 'AAGG']
    """
    return _product_of_supplied("odot", x, y, d, reverse)


def oslash_code(x: Iterable[str], y: Iterable[str], d: int, *, reverse: bool = False) -> Code:
    """The ``oslash`` of every word of x with every word of y, as in (21) to (23) of Theorem 13.

    Parameters
    ----------
    x : iterable of str
        Ternary words that all have one length n and one weight w, and are at least d apart.
    y : iterable of str
        Binary words of length n - w that are at least d apart.
    d : int
        The minimum distance of both factors, and so of the product.
    reverse : bool
        Whether the product must also keep distance d from its reverses. One of the factors must then
        keep distance d from all of its own. If only y does, a condition that the paper omits is needed:
        each word of x must be d from each reversed word of x, or have its zeros in the same places.

    Returns
    -------
    Code
        The product, with GC-content w. The word of y changes fastest.

    Raises
    ------
    ParameterError
        If a factor breaks a condition. The message names the words at fault.
    LimitError
        If a factor has over 65,536 words, or a word has over 32 digits.

    Examples
    --------
    >>> list(oslash_code(["1001", "2002"], ["01"], 2, reverse=True))
    ['CATC', 'GATG']
    """
    return _product_of_supplied("oslash", x, y, d, reverse)


def reverse_to_rc(code: Code) -> Code:
    """Turn a reverse code into a reverse-complement code, by complementing the left half of each word.

    This is the map of Proposition 12.

    Parameters
    ----------
    code : Code
        A code that claims a Hamming distance d and ``reverse=True``.

    Returns
    -------
    Code
        A code of the same size that claims ``rc=True``, with distance d for even n and d - 1 for odd n.
        Of the other claims, it keeps only n and w.

    Raises
    ------
    ParameterError
        If ``code`` is not a ``Code`` with those claims.
    InfeasibleError
        If n is odd and d is 1, so that no distance would be left.

    Examples
    --------
    >>> reverse_to_rc(Code(["AACC"], d=4, w=2, reverse=True))[0]
    'TTCC'
    """
    if not isinstance(code, Code):
        raise ParameterTypeError(f"code must be a Code, got {code!r:.60}")
    if not code.reverse or code.d is None or code.metric != Metric.HAMMING:
        raise ParameterError(f"code must claim a Hamming distance d and reverse=True, got {code!r}")
    d = code.d if code.n % 2 == 0 else code.d - 1
    if d == 0:
        raise InfeasibleError("for odd n the map loses 1 in distance, so d must be at least 2")
    claims = Constraints(code.n, d, code.w, rc=True)

    recipe = None
    if code.recipe is not None and code.recipe["construction"] == "product":
        recipe = _recipe({"operation": "reverse_to_rc", "code": code.recipe}, claims)
    return make_code(HalfComplemented(source_of(code)), claims, recipe)


def product_code(n: int, d: int, w: GC = None, *, rc: bool = False, reverse: bool = False) -> Code:
    """The largest code that Theorem 13 gives from the built-in factors.

    It is optimal at d = n (Proposition 1), and at d = 2 for one GC-content (Theorem 15, and Theorem 16
    for ``rc`` and even n).

    Parameters
    ----------
    n : int
        The length of each word, from 1 to 32.
    d : int
        The least Hamming distance between two words, from 1 to n.
    w : int or (int, int), optional
        The number of Gs and Cs in each word, or its inclusive range. By default it is free.
    rc : bool
        Whether each word must also be d from every word's reverse complement, its own included.
    reverse : bool
        Whether each word must also be d from every word's reverse, its own included.

    Returns
    -------
    Code
        The product, with a recipe that names its factors. However large it is, its size, any of its words
        and the test for membership are immediate.

    Raises
    ------
    ParameterError
        If an argument breaks a rule.
    InfeasibleError
        If no product of the built-in factors has a word, which can happen under ``reverse``.

    Examples
    --------
    >>> product_code(24, 8, 12)
    <Code of 10,551,296 words: n=24, d=8, w=12>
    """
    n, d, w = parameters(n, d, w)
    low, high = gc_range(w, n)
    best = best_product(n, d, low, high, mirrors_of(rc, reverse))
    claims = Constraints(n, d, w, rc, reverse)
    if best.size == 0:
        stated = ", ".join(f"{name} = {value}" for name, value in claims.stated().items())
        raise InfeasibleError(f"no product of the built-in factors has a word with {stated}")
    return _code(best.recipe, claims)


def act_code(n: int, d: int, w: GC = None) -> Code:
    """A product code over the three letters A, C and T, as in Remark 14.

    Parameters
    ----------
    n : int
        The length of each word, from 1 to 32.
    d : int
        The least Hamming distance between two words, from 1 to n.
    w : int or (int, int), optional
        The number of Cs in each word, or its inclusive range. By default it is free. All the words get the
        same number: the one allowed that is nearest to n / 3.

    Returns
    -------
    Code
        The product. If its words have at least d Cs it claims ``rc``, since a reverse complement has none.

    Raises
    ------
    ParameterError
        If an argument breaks a rule.

    Examples
    --------
    >>> act_code(8, 4, 4)
    <Code of 30 words: n=8, d=4, w=4, rc=True, alphabet='ACT'>
    """
    n, d, w = parameters(n, d, w)
    low, high = gc_range(w, n)
    c_count = nearest_in_range(round(n / 3), low, high)
    best = best_act_product(n, d, c_count)
    return _code(best.recipe, Constraints(n, d, w, rc=(c_count >= d), alphabet="ACT"))


def _three_words(n: int, w: int) -> list[str]:
    """Proposition 1's three words that differ everywhere, for w from n / 3 to 2n / 3."""
    at_count = n - w
    if w > at_count:
        swap_classes = str.maketrans("ACGT", "CATG")
        return [word.translate(swap_classes) for word in _three_words(n, at_count)]
    before = at_count // 2
    return [
        "C" * w + "A" * at_count,
        "T" * at_count + "C" * w,
        "A" * before + "G" * w + "T" * (at_count - before),
    ]


def _recipe(steps: Recipe, claims: Constraints) -> Recipe:
    return {"construction": "product", "claims": claims.stated(), **steps}


def _words_of(steps: Recipe, n: int) -> WordSource:
    operation = steps["operation"]
    if operation == "three_words":
        w = integer("gc", steps["gc"], 0, n)
        return stored(words.from_text(_three_words(n, w)))
    if operation == "reverse_to_rc":
        return HalfComplemented(source_of(from_recipe(steps["code"])))
    x, y = build(steps["x"]), build(steps["y"])
    return OPERATIONS[operation](x, y, steps.get("swap", False))


def _code(steps: Recipe, claims: Constraints) -> Code:
    """The code that the steps of a recipe give: an operation, and what it works on."""
    source = _words_of(steps, claims.n)
    if source.n != claims.n or source.n > words.MAX_PACKED_LENGTH:
        raise ValueError(f"its words have {source.n} letters, with n = {claims.n}")
    return make_code(source, claims, _recipe(steps, claims))


def from_recipe(recipe: Recipe) -> Code:
    """For dnacode's own modules: the code of a recipe, with the same words in the same order."""
    try:
        return _code(dict(recipe), Constraints(**recipe["claims"]))
    except KeyError as error:
        raise ParameterError(f"not a recipe of a product code: {error} is missing or unknown") from None
    except (TypeError, ValueError, IndexError, OverflowError, AttributeError) as error:
        raise ParameterError(f"not a recipe of a product code: {error}") from None
