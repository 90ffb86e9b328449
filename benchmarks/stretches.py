"""Set ``design`` under limits on stretches beside seqwalk, on one core each.

    python benchmarks/stretches.py [PYTHON]

PYTHON is that of a venv with seqwalk 0.3.3, which needs an old NumPy. Times are CPU seconds without the
imports, and ours include the check of the set.
"""

import subprocess
import sys

import dnacode

#: n, max_shared and max_complement.
CASES = [(20, 8, 8), (25, 9, None), (25, 11, None)]

MEASURED = """\
import resource, time, warnings
warnings.simplefilter("ignore")
{imports}
start = time.process_time()
size = len({call})
print(size, time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def measure(python: str, imports: str, call: str) -> tuple[int, float, float]:
    """The words, the seconds and the megabytes."""
    output = subprocess.check_output([python, "-c", MEASURED.format(imports=imports, call=call)], text=True)
    size, seconds, peak = output.split()[-3:]
    return int(size), float(seconds), int(peak) / (1e6 if sys.platform == "darwin" else 1e3)


def ours(call: str) -> tuple[int, float, float]:
    return measure(sys.executable, "from dnacode import design", call)


def main() -> None:
    print(f"kernel {dnacode.get_kernel()}")
    for n, shared, complement in CASES:
        size, seconds, megabytes = ours(
            f"design({n}, w=None, max_shared={shared}, max_complement={complement}, max_run=3)"
        )
        line = f"n={n} max_shared={shared} max_complement={complement}: "
        line += f"{size:,} in {seconds:.2f} s, {megabytes:.0f} MB"
        if len(sys.argv) > 1:
            call = f"design.max_size({n}, {shared + 1}, alphabet='ACGT', RCfree={complement is not None})"
            theirs, their_seconds, _ = measure(sys.argv[1], "from seqwalk import design", call)
            line += f"; seqwalk {theirs:,} in {their_seconds:.2f} s, so {their_seconds / seconds:.0f}x"
        print(line, flush=True)
    for count in 500, 5000:
        _, seconds, _ = ours(f"design(20, 8, count={count}, max_shared=9, max_complement=7, tm=(50, 54))")
        print(f"{count:,} words, n=20 d=8 max_shared=9 max_complement=7 tm=50:54: {seconds:.2f} s")


if __name__ == "__main__":
    main()
