// Two ways to compare every word of a list with a text, for decoding/word_finder.h.

// Appends to `hits`, for each word that some stretch of the text is within the radius of, its place in the
// list. This is the method of common/edit_distance.h, with the same names, a word in each lane, and a free
// start. The lists are padded by a register.
template <class T>
void find_in_text(const T *highs, const T *lows, size_t count, int n, const u8 *text, size_t length,
                  int radius, std::vector<u32> &hits) {
    using L = Lanes<T>;
    using Vector = typename L::Vector;
    for (size_t first = 0; first < count; first += L::COUNT) {
        const Vector high = L::load(highs + first);
        const Vector low = L::load(lows + first);
        const Vector positions_of[UNKNOWN_LETTER + 1] = {
            ~high & ~low, ~high & low, high & ~low, high & low, {}};
        Vector up = ~Vector{};
        Vector down{};
        Vector excess = L::splat(T(n - radius - 1));  // of the last row's entry, over the radius and one
        Vector any_excess = excess;                   // its sign bit stays set once that has been negative
        for (size_t column = 0; column < length; column++) {
            const Vector equal = positions_of[text[column]];
            const Vector vertical = equal | down;
            const Vector horizontal = (((equal & up) + up) ^ up) | equal;
            const Vector gains = down | ~(horizontal | up);
            const Vector losses = up & horizontal;
            excess += ((gains >> (n - 1)) & 1) - ((losses >> (n - 1)) & 1);
            any_excess |= excess;
            up = (losses << 1) | ~(vertical | (gains << 1));
            down = (gains << 1) & vertical;
        }
        for (size_t lane = 0; lane < std::min(L::COUNT, count - first); lane++) {
            if (has_bit(any_excess[lane], 8 * sizeof(T) - 1)) hits.push_back(u32(first + lane));
        }
    }
}

// Appends the places from `start` up to `end` of the words that pass the screen.
inline void screen_words(const LetterPlanes &planes, size_t start, size_t end, const Query &query,
                         const Band &band, std::vector<u32> &hits) {
    for_each_screened(planes, start, end, query, band, [&](size_t place) { hits.push_back(u32(place)); });
}
