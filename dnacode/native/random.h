// A seeded generator (SplitMix64) that gives the same numbers on every platform.
#pragma once
#include <utility>

#include "cpu.h"

namespace dnacode {

class Random {
  public:
    explicit Random(u64 seed) : state(seed) {}
    u64 next() {
        u64 z = state += 0x9e3779b97f4a7c15;
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
        z = (z ^ z >> 27) * 0x94d049bb133111eb;
        return z ^ z >> 31;
    }
    u32 below(u64 bound) { return (next() >> 32) * bound >> 32; }
    bool percent(u32 chance) { return below(100) < chance; }
    template <class List>
    auto pick(const List &list) { return list[below(list.size())]; }
    template <class List>
    void shuffle(List &list) {
        for (size_t i = list.size(); i > 1; i--) std::swap(list[i - 1], list[below(i)]);
    }

  private:
    u64 state;
};

}  // namespace dnacode
