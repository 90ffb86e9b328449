// What _core.pyx includes: the routines of slab.h and automata.h, compiled for each kernel.
#pragma once
#include "lexicode/automata.h"
#include "lexicode/slab.h"

#define KERNEL_SOURCE "lexicode/lexicode.kernel.h"
#include "simd/each_kernel.h"

namespace dnacode {

inline SlabRoutines slab_routines_for(int kernel, bool factored) {
    RETURN_FROM_KERNEL(kernel, slab_routines(factored));
}

inline Automata::ChooseRoutine automata_routines_for(int kernel) {
    RETURN_FROM_KERNEL(kernel, choose_read_letter);
}

}  // namespace dnacode
