"""A slow twin of decoding, on strings, straight from the manual."""

from rapidfuzz.distance import Levenshtein
from verify_twins import CODES, METRICS, rc


def at_start(word, text, metric, radius):
    """The distance of a word from the start of a text, and the letters that it takes."""
    n = len(word)
    if metric == "hamming":
        return METRICS[metric](word, text.ljust(n, "N")), min(n, len(text))
    padded = (text.ljust(n, "N") if metric == "seqlev" else text)[: n + radius]
    distance, _, end = min(
        (Levenshtein.distance(word, padded[:end]), abs(end - n), end) for end in range(len(padded) + 1)
    )
    if metric == "seqlev" and METRICS[metric](word, padded) < distance:
        distance, end = METRICS[metric](word, padded), len(padded)
    return distance, min(end, len(text))


def flank_distance(flank, text, metric):
    def differ(code, letter):
        return code != "N" and letter not in CODES[code]

    if metric == "hamming":
        return sum(map(differ, flank, text)) if len(flank) == len(text) else 99
    row = list(range(len(text) + 1))
    for code in flank:
        above, row = row, [row[0] + 1]
        for j, letter in enumerate(text):
            row.append(min(above[j] + differ(code, letter), above[j + 1] + 1, row[j] + 1))
    return row[-1]


def flank_errors_by_end(flank, text, metric):
    allowed, errors = len(flank.replace("N", "")) // 5, {}
    for end in range(len(text) + 1):
        starts = range(max(end - len(flank) - allowed, 0), max(end - len(flank) + allowed + 1, 1))
        least = min(flank_distance(flank, text[start:end], metric) for start in starts)
        if least <= allowed:
            errors[end] = least
    return errors


def gaps(text, flanks, metric, shortest, longest):
    left, right = flanks
    ends = flank_errors_by_end(left, text, metric) if left else {0: 0}
    backwards = flank_errors_by_end(right[::-1], text[::-1], metric) if right else {0: 0}
    found = {
        (start, len(text) - from_end): errors + more
        for start, errors in ends.items()
        for from_end, more in backwards.items()
        if not (left and right) or shortest <= len(text) - from_end - start <= longest
    }
    return [gap for gap, errors in found.items() if errors == min(found.values())]


def stretches(word, text, metric, radius, where, found_gaps):
    """The distance, start and end of each stretch of one strand that the word may be."""
    size, n = len(text), len(word)
    if where.get("anywhere"):
        for start in range(size - n + 1 if metric == "hamming" else size + 1):
            distance, length = at_start(word, text[start:], metric.replace("seqlev", "levenshtein"), radius)
            yield distance, start, start + length
    elif "flanks" in where and all(where["flanks"]):
        for start, end in found_gaps:
            if metric != "hamming" or end - start == n:
                yield METRICS[metric.replace("seqlev", "levenshtein")](word, text[start:end]), start, end
    elif "end" in where or ("flanks" in where and where["flanks"][1]):
        for end in [gap[1] for gap in found_gaps] if "flanks" in where else [size - where["end"] + 1]:
            distance, length = at_start(word[::-1], text[: max(end, 0)][::-1], metric, radius)
            yield distance, end - length, end
    else:
        for start in [gap[0] for gap in found_gaps] if "flanks" in where else [where.get("start", 1) - 1]:
            distance, length = at_start(word, text[start:], metric, radius)
            yield distance, start, start + length


def sightings(words, read, metric, radius, where):
    """For each word within the radius: its distance, its strand, and its start and end on that strand."""
    slack, found = 0 if metric == "hamming" else radius, {}
    lengths = [len(word) for word in words]
    for strand, text in [("+", read), ("-", rc(read))][: 2 if where.get("both_strands") else 1]:
        found_gaps = []
        if "flanks" in where:
            found_gaps = gaps(
                text, where["flanks"], metric, max(min(lengths) - slack, 0), max(lengths) + slack
            )
        for word in words:
            for distance, start, end in stretches(word, text, metric, radius, where, found_gaps):
                if distance <= radius:
                    found[word] = min(found.get(word, (999,)), (distance, strand, start, end))
    return found


def slow_assignment(rows, texts, metric, allowance, where):
    """``rows`` has a name and a word for each index. Gives the status, name, distance and sighting."""
    margin, found = where.get("margin", 1), []
    for index, text in enumerate(texts):
        words = {row[1 + index] for row in rows} - {""}
        radius = min(allowance + margin - 1, min(map(len, words)))
        found.append(sightings(words, text, metric, radius, where) | {"": (0,)})
    seen = [
        (name, [found[index][word] for index, word in enumerate(words)])
        for name, *words in rows
        if all(word in found[index] for index, word in enumerate(words))
    ]
    totals = [(sum(each[0] for each in parts), name, parts) for name, parts in seen]
    fitting = [total for total in totals if all(each[0] <= allowance for each in total[2])]
    if not fitting:
        return "unmatched", "", None, None
    distance, name, parts = min(fitting)
    if any(other != name and total < distance + margin for total, other, _ in totals):
        return "tied", "", distance, None
    return "matched", name, distance, parts[0]
