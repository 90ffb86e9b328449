// Tables of small Hamming balls, as bitmaps.
#pragma once
#include "cpu.h"

namespace dnacode {

struct BallTables {
    // letters[r][x]: the four-letter words within r of x.
    alignas(32) u64 letters[5][256][4] = {};
    // The four-letter differences of each weight, in groups of four bytes padded with zero.
    u32 differences[5][27] = {};
    int groups[5];
    // A pattern of bits that are 0, 1 or ignored is numbered ternary[counted] + ternary[ones].
    int ternary[64];
    // fills[pattern][r + 1]: the six-bit words within r of the pattern.
    alignas(64) u64 fills[729][8] = {};
    // lanes[pattern][i]: the distance of i from a three-bit pattern.
    alignas(64) u64 lanes[27][8];

    BallTables() {
        for (int r = 0; r <= 4; r++)
            for (int z = 0, count = 0; z < 256; z++) {
                if (__builtin_popcount((z | z >> 1) & 0x55) != r) continue;
                differences[r][count / 4] |= u32(z) << count % 4 * 8;
                groups[r] = count++ / 4 + 1;
                for (int x = 0; x < 256; x++)
                    for (int s = r; s <= 4; s++) letters[s][x][(x ^ z) >> 6] |= u64(1) << ((x ^ z) & 63);
            }
        ternary[0] = 0;
        for (int x = 1; x < 64; x++) ternary[x] = 3 * ternary[x >> 1] + (x & 1);
        for (int counted = 0; counted < 64; counted++)
            for (int ones = 0; ones < 64; ones++) {
                if (ones & ~counted) continue;
                int pattern = ternary[counted] + ternary[ones];
                for (int y = 0; y < 64; y++) {
                    int distance = __builtin_popcount((y ^ ones) & counted);
                    fills[pattern][distance + 1] |= u64(1) << y;
                    if (counted < 8 && y < 8) lanes[pattern][y] = distance;
                }
                for (int r = 1; r < 8; r++) fills[pattern][r] |= fills[pattern][r - 1];
            }
    }
};
static const BallTables BALLS;

}  // namespace dnacode
