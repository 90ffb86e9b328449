"""What the header of a column, or the title of a table, says of it."""

import re

from .sequences import SHORTEST_SEQUENCE, is_placeholder, resembles_word

_BARCODE = r"bar ?code|inde?x|indices|\b(bc|cb|idx|inline|tags?|mids?|i[57]|i[12])\d*\b"
_FIXED_PART = (
    r"adapt[eo]r|primer|linker|(?<!proto)spacer|flank|overhang|enzyme|restriction|\b(pad|handle|tso)\b"
)
_ANY_SEQUENCE = rf"{_BARCODE}|seq|oligo|word|primer|adapt|\b(umi|p[57])\b"
_OTHER_SEQUENCE = (
    r"target|guide|\b(s?g|cr|sh|si) ?rna\b|insert|amplicon|probe|\b(umi|pam|gene|motif|site|allele|ref|alt)\b"
    r"|protospacer|reference|cdr3|locus"
)
_LABEL = r"(.* )?(ids?|names?|well|description|notes?|comments?|remarks?|project|alias|label|title)|sample"
_PROMISE = (
    r"((sample|inline|cell) )?(index|barcode|i5|i7|sequence|seq)( ?[123])?"
    r"( (i5|i7|index))?( ?(seq|sequence|bases))?"
)
#: Headers that say that a column names the samples, the best first.
_SAMPLE_NAMES = (
    r"samples?( ?id)?",
    r"sample ?(name|alias)",
    r"name|id",
    r"sample ?(label|identifier)",
    r"(library|specimen)( ?(name|id))?",
)
#: Headers of other columns whose cells may serve as the names of the rows.
_OTHER_NAMES = (r"sample .*", r".*name", r".* id", r".*well( position)?")
_AMOUNT = (
    r"\b(vol(ume)?|conc(entration)?|amount|mass|molarity|yield|size|length|reads|percent|price|date"
    r"|[u\u00b5\u03bcm]l|[nu\u00b5\u03bc]g|[npu\u00b5\u03bc]m(ol)?|gc|tm|od)\b"
)
_NUMBER_OF = r"( ?(number|num|no|nr|id|name))?"
_INDEX_NAME = (
    r"((sample|fwd?|forward|rev|reverse|[ip][57]) )?(index|idx|bar ?code|tag|mid|i[57])( ?[12])?"
    r"( (i5|i7|index))?( ?(number|num|no|nr|id|name|well))?( ?[12])?"
)
#: Besides English, the word in German, French and Spanish.
_LANE = rf"((flow ?cell|seq\w*) ?)?(lane( ?s)?|spur|piste|carril){_NUMBER_OF}"
_FLOW_CELL = rf"flow ?cell{_NUMBER_OF}|fcid|(seq\w* )?run{_NUMBER_OF}"
_POOL = rf"((seq\w*|library|lib|final) )?pool{_NUMBER_OF}|((barcod\w*|bc) )?round{_NUMBER_OF}|sub ?library"
#: Signs that a header heads an amount or an answer: "Pool %", "Pool?", "# lanes".
_AMOUNT_OR_QUESTION = re.compile(r"[%?]|^\W*# *\w+s\W*$", re.IGNORECASE)
_WHICH_INDEX = r"(index)? ?read ?(number|no)?|index ?(type|kind)|direction|orientation"

_NUMBERED = re.compile(
    r"(?:\w+ )?(?:barcode|bc|tag|index|idx|round)(?: seq\w*| read)? ?([1-9])(?: ?(?:seq\w*|bc|barcode))?"
)
_LETTERED = re.compile(r"index ([ab])")
#: The signs of the first and of the second index, the surest first.
_INDEX_SIGNS = (
    (2, r"[ip]5(?!\d)|^index ?2"),
    (1, r"[ip]7(?!\d)"),
    (2, r"reverse(?! ?comp)|\b(rev|rv|r)\b(?! comp)|\b(right|i2|r2)\b"),
    (1, r"forward|\b(fwd?|for|f|left|i1|r1)\b(?! (sample|\w+ ?seq ))|^index ?1?(?! ?\d)"),
)


def plain_words(header: str) -> str:
    """A header as lower-case words.

    >>> plain_words("FwIndex"), plain_words("#fw_index")
    ('fw index', 'fw index')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])
    return re.sub(r"[\W_]+", " ", spaced).strip().lower()


def _has(pattern: str, header: str) -> bool:
    return bool(re.search(pattern, plain_words(header)))


def _is(pattern: str, header: str) -> bool:
    return bool(re.fullmatch(pattern, plain_words(header)))


def names_sequences(cell: str) -> bool:
    """Whether a cell reads as the header of a column of sequences. In capitals, TAG is a sequence."""
    if cell == "TAG" or is_placeholder(cell) or not _has(_ANY_SEQUENCE, cell):
        return False
    return len(cell) <= SHORTEST_SEQUENCE or not resembles_word(cell)


def says_barcode(header: str) -> bool:
    return _has(_BARCODE, header)


def says_fixed_part(header: str) -> bool:
    """Whether a header names an adapter, a primer or another part that samples share."""
    return _has(_FIXED_PART, header)


def says_other_sequence(header: str) -> bool:
    """Whether a header names sequences that are neither barcodes nor fixed parts, such as targets."""
    return _has(_OTHER_SEQUENCE, header)


def says_label(header: str) -> bool:
    """Whether a header names names, wells or remarks."""
    return _is(_LABEL, header)


def promises_sequences(header: str) -> bool:
    """Whether a header says so plainly that it heads barcodes that an empty cell under it is missed."""
    return _is(_PROMISE, header)


def names_index(header: str) -> bool:
    """Whether a header heads an index, by its sequence, its name or its number."""
    return _is(_INDEX_NAME, header)


def says_amount_or_answer(header: str) -> bool:
    return bool(_AMOUNT_OR_QUESTION.search(header[:200]))


def name_rank(header: str) -> int | None:
    """How well a column serves as the samples' names, with 0 the best; None if it does not."""
    for rank, pattern in enumerate(_SAMPLE_NAMES + _OTHER_NAMES):
        if _is(pattern, header):
            return rank
    return None


def names_samples(header: str) -> bool:
    """Whether a header says that its column names the samples.

    >>> [names_samples(header) for header in ("Sample_ID", "name", "Sample_Plate", "I7_Index_ID")]
    [True, True, False, False]
    """
    return any(_is(pattern, header) for pattern in _SAMPLE_NAMES)


def says_amount(header: str) -> bool:
    """Whether a header names a measure, such as a volume."""
    return _has(_AMOUNT, header) and not _is(r".*(name|\bid)", header)


def says_place_in_plate(header: str) -> bool:
    return _has(r"plate|well|\b(row|col|column|position)\b", header)


def says_kit(header: str) -> bool:
    """Whether a header names the kit or the like that a row is of."""
    return _has(
        r"\b(kit|set|group|series|style|type|version|vendor|supplier|protocol|platform|source)s?\b", header
    )


def says_features(title: str) -> bool:
    """Whether a title names tags that are counted within samples, and tell none apart."""
    return _has(r"feature|antibod|hashtag|\b(adt|hto|cmo|umi)s?\b|crispr|guide|probe|target", title)


def without_reverse_complement(header: str) -> str | None:
    """If a header says that its column is a reverse complement, the rest of it.

    >>> without_reverse_complement("FwIndex(revcomp)"), without_reverse_complement("rev index")
    ('fw index', None)
    """
    rest, count = re.subn(r"\b(rev(erse)?d? ?comp\w*|rc)\b", "", plain_words(header))
    return " ".join(rest.split()) if count else None


def says_metric(header: str) -> bool:
    return _is("metric", header)


def says_sample(header: str) -> bool:
    return _is(r"(sample|library).*", header)


def says_lane(header: str) -> bool:
    return _is(_LANE, header)


def says_flow_cell(header: str) -> bool:
    return _is(_FLOW_CELL, header)


def says_pool(header: str) -> bool:
    return _is(_POOL, header)


def says_which_index(header: str) -> bool:
    """Whether a column tells, for each row, which index its sequence is."""
    return _is(_WHICH_INDEX, header)


def index_number(header: str) -> int | None:
    """Which of a sample's indexes a header names: 1 for i7, 2 for i5, 3 and up for further rounds.

    >>> [index_number(header) for header in ("index", "I5 bases", "bc3", "barcode")]
    [1, 2, 3, None]
    """
    text = plain_words(header)
    if numbered := _NUMBERED.fullmatch(text):
        return int(numbered[1])
    if lettered := _LETTERED.fullmatch(text):
        return 1 if lettered[1] == "a" else 2
    for number, pattern in _INDEX_SIGNS:
        if re.search(pattern, text):
            return number
    return None


def name_shape(text: str) -> str:
    """A name or a title with each number as 0, so that S1 and S12 have one shape."""
    return re.sub("[0-9]+", "0", text.strip())
