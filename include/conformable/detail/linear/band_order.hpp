// An order of the unknowns in which a pattern is a narrow band. Periodic ends fold into one, and
// species that are stored one after another come to lie side by side.
#ifndef CONFORMABLE_DETAIL_LINEAR_BAND_ORDER_HPP
#define CONFORMABLE_DETAIL_LINEAR_BAND_ORDER_HPP

#include <conformable/detail/linear/pattern.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace conformable::detail {

struct band_order {
    /// The place of each unknown. Empty if that is its own index.
    std::vector<std::size_t> rank;
    std::size_t lower = 0;
    std::size_t upper = 0;

    std::size_t place(std::size_t i) const { return rank.empty() ? i : rank[i]; }

    /// Widens the band until it holds these entries.
    void cover(const packed_lists& columns) {
        for (std::size_t j = 0; j < columns.size(); ++j) {
            columns.for_list(j, [&, column = place(j)](std::size_t i) {
                const std::size_t row = place(i);
                lower = (std::max)(lower, row - (std::min)(row, column));
                upper = (std::max)(upper, column - (std::min)(row, column));
            });
        }
    }
};

/// Numbers each connected part breadth first, from an unknown at its far end. See Cuthill and
/// McKee, Proceedings of the 24th ACM National Conference (1969), 157-172.
inline std::vector<std::size_t> breadth_first_ranks(const packed_lists& columns) {
    const std::size_t n = columns.size();
    const packed_lists rows = columns.transposed(n);
    std::vector<std::size_t> rank(n, no_entry);
    std::vector<std::size_t> queue;
    queue.reserve(n);
    const auto visit = [&](std::size_t i) {
        if (rank[i] == no_entry) {
            rank[i] = queue.size();
            queue.push_back(i);
        }
    };
    const auto spread_from = [&](std::size_t root) {
        visit(root);
        for (std::size_t k = queue.size() - 1; k < queue.size(); ++k) {
            columns.for_list(queue[k], visit);
            rows.for_list(queue[k], visit);
        }
    };
    for (std::size_t i = 0; i < n; ++i) {
        if (rank[i] != no_entry)
            continue;
        const std::size_t before = queue.size();
        spread_from(i);
        const std::size_t far_end = queue.back();
        for (; queue.size() > before; queue.pop_back())
            rank[queue.back()] = no_entry;
        spread_from(far_end);
    }
    return rank;
}

/// The unknowns keep their own order unless another is clearly narrower.
inline band_order narrowest_band(const packed_lists& columns) {
    band_order own;
    own.cover(columns);
    if ((own.lower + own.upper) * columns.size() <= 2 * columns.items.size())
        return own;
    band_order other{breadth_first_ranks(columns)};
    other.cover(columns);
    return 4 * (other.lower + other.upper) < 3 * (own.lower + own.upper) ? other : own;
}

} // namespace conformable::detail

#endif
