"""Drops the entries that gain too little for their bytes."""

import numpy as np

from catalog_building.job import Job
from dnacode._model.cell import Cell
from dnacode._model.metrics import Metric
from dnacode.catalog import store
from dnacode.catalog.entries import CatalogEntry
from dnacode.catalog.tables import Catalog, entry_table
from dnacode.cataloguing.upkeep import Keeper

#: An entry is kept if some cell gains this share of its words for each byte that the entry takes.
LEAST_GAIN_PER_BYTE = 0.01 / 1000
#: Up to this distance the entries are short and optimal, so any gain is kept.
HIGHEST_DISTANCE_OF_KNOWN_OPTIMA = 2
#: Up to this length, sizes are published for one w, or under an edit metric for any. Any such gain is kept.
LONGEST_PUBLISHED = 20


def entries_worth_keeping(catalog: Catalog, row: Cell) -> list[CatalogEntry]:
    """Drop the entry that gains least for its bytes, again and again, while the rest come near to all."""
    kept = {entry: entry_table(entry).astype(float) for entry in catalog.entries_of(row)}
    inherited, complete = catalog.inherited_table(row).astype(float), catalog.table(row).astype(float)

    def gain_per_byte(entry: CatalogEntry) -> float:
        without_it = np.max([inherited, *(table for other, table in kept.items() if other != entry)], axis=0)
        is_best_at = kept[entry] > without_it
        gains_at_one_w = is_best_at.diagonal().any()
        may_be_published = gains_at_one_w if row.metric == Metric.HAMMING else is_best_at[0, row.n]
        if row.n <= LONGEST_PUBLISHED and may_be_published:
            return np.inf
        gains = 1 - without_it[is_best_at] / complete[is_best_at]
        return float(gains.max(initial=0)) / len(entry.recipe_json)

    while kept and gain_per_byte(least := min(kept, key=gain_per_byte)) < LEAST_GAIN_PER_BYTE:
        del kept[least]
    return list(kept)


def run(_keeper: Keeper, job: Job) -> None:
    with store.editing(job.catalog) as catalog:
        for row in job.rows():
            if row.d > HIGHEST_DISTANCE_OF_KNOWN_OPTIMA:
                catalog.replace_row(row, entries_worth_keeping(catalog, row))
