// Gathers the routines that slab.h and automata.h declare. Each file builds on those before it.
#include "lexicode/near_words.kernel.h"

#include "lexicode/letter_orders.kernel.h"

#include "lexicode/factored_order.kernel.h"

#include "lexicode/automata.kernel.h"

static SlabRoutines slab_routines(bool factored) {
    if (factored) return {keep_near, block_all_factored, block_one_factored, next_free};
    return {keep_near, block_all_by_letters, block_one_by_letters, next_free};
}
