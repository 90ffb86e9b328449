// Many texts, as stretches of some bytes.
#pragma once
#include "common/bits.h"

namespace dnacode {

// Text k has `lengths[k]` bytes, from `bytes[starts[k]]` on.
struct Texts {
    const u8 *bytes;
    const int64_t *starts;
    const int64_t *lengths;
};

}  // namespace dnacode
