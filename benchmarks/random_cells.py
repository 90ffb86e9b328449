"""Set ``lower_bound`` beside a fresh search, in random cells with n from 8 to 32, any w and either rc.

python benchmarks/random_cells.py --cells 200 --seed 1
"""

import argparse
import random
import statistics

from dnacode import lower_bound, search

LENGTHS = range(8, 33)
#: For smaller distances the paper gives the exact sizes.
LEAST_D = 3
EFFORT = 4
#: The summary counts the cells whose ratio is below each of these.
THRESHOLDS = (1, 0.9)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cells", type=int, default=200, help="how many with more than one word")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()

    generator = random.Random(args.seed)
    ratios: list[float] = []
    while len(ratios) < args.cells:
        n = generator.choice(LENGTHS)
        d, w, rc = generator.randint(LEAST_D, n), generator.randint(0, n), generator.choice((False, True))
        bound = lower_bound(n, d, w, rc=rc)
        if bound <= 1:
            continue
        found = search(n, d, w, rc=rc, effort=EFFORT, seed=args.seed, workers=1).size
        ratios.append(bound / max(found, 1))
        print(f"n={n} d={d} w={w} rc={rc}: lower_bound {bound:,}, search {found:,}, ratio {ratios[-1]:.3f}")

    print(f"least ratio {min(ratios):.3f}, geometric mean {statistics.geometric_mean(ratios):.2f}")
    for threshold in THRESHOLDS:
        print(f"below {threshold}: {sum(1 for ratio in ratios if ratio < threshold)} of {len(ratios)}")


if __name__ == "__main__":
    main()
