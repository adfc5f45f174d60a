// Finds which rows of f depend on which unknowns. A row that does not depend on an unknown keeps
// its very bits when that moves, so no threshold is needed. One serves only where every row depends
// on every unknown, but on most of them weakly, as through a mean.
#ifndef CONFORMABLE_DETAIL_LINEAR_DEPENDENCE_HPP
#define CONFORMABLE_DETAIL_LINEAR_DEPENDENCE_HPP

#include <conformable/detail/linear/pattern.hpp>
#include <conformable/detail/support/real.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail {

/// A point at which some unknowns can be moved.
template <class Real>
struct trial_point {
    std::size_t size;
    const Real* base;
    const Real* moved;
    const Real* base_slope;
    Real* y;
    /// Gives f at y.
    std::function<const Real*()> evaluate;
    /// Empty, or for each row the largest change that is ignored.
    std::vector<Real> ignored{};

    /// Takes the unknowns from `begin` up to `end` from `source`.
    void set(const Real* source, std::size_t begin, std::size_t end) const {
        for (std::size_t j = begin; j < (std::min)(end, size); ++j)
            y[j] = source[j];
    }

    bool has_changed(const Real* slope, std::size_t i) const {
        return ignored.empty() ? !(slope[i] == base_slope[i])
                               : !(abs(slope[i] - base_slope[i]) <= ignored[i]);
    }

    /// From now on a row counts as changed only by what is not far below its strongest links. One
    /// way to move the unknowns could miss those, since their effects may cancel.
    CONFORMABLE_DETAIL_RARE void ignore_weak_links() {
        // Smaller, and a mean would show. Larger, and many a strong link would cancel below it.
        constexpr double weak = 2e-4;
        ignored.assign(size, Real(0));
        for (std::size_t resting = 0; resting < 3; ++resting) {
            for (std::size_t j = 0; j < size; ++j)
                y[j] = j % 3 == resting ? base[j] : moved[j];
            const Real* const slope = evaluate();
            for (std::size_t i = 0; i < size; ++i)
                ignored[i] = std::max<Real>(ignored[i], static_cast<Real>(weak) *
                                                            abs(slope[i] - base_slope[i]));
        }
        set(base, 0, size);
    }
};

struct dependence {
    packed_lists columns; ///< the rows that depend on each unknown, in order, without the hubs
    std::vector<std::size_t> hubs;
};

/// A smaller system is solved as a dense one, rather than have entries left out.
inline constexpr std::size_t least_with_omissions = 96;

/// Begins with all unknowns as one block, and splits the blocks until each is one unknown. Blocks
/// that share no row are tried in the same evaluation, so a stencil takes about 6 log2(n) of them.
template <class Real>
class dependence_search {
public:
    explicit dependence_search(const trial_point<Real>& point)
        : point_(point), n_(point.size), parts_(n_ <= largest_unsplit ? n_ : 4), length_(parts_) {
        while (length_ < n_)
            length_ *= parts_;
        for (std::size_t i = 0; i < n_; ++i)
            found_.columns.items.push_back(i);
        found_.columns.close_list();
    }

    /// Nothing if most rows depend on most unknowns.
    std::optional<dependence> run() {
        while (length_ > 1) {
            split_blocks();
            const packed_lists& blocks = found_.columns;
            if (blocks.size() >= 32 &&
                blocks.items.size() > n_ * (std::min)(blocks.size() / 4 * 3, most_in_row))
                return std::nullopt;
            if (blocks.size() > least_in_hub)
                leave_out_rows();
        }
        leave_out_columns();
        return std::move(found_);
    }

private:
    /// So few unknowns are quicker to move one by one.
    static constexpr std::size_t largest_unsplit = 128;
    static constexpr std::size_t most_in_row = 512;
    static constexpr std::size_t least_in_hub = 64;
    static constexpr std::size_t most_hubs = 16;

    void split_blocks() {
        const packed_lists& blocks = found_.columns;
        const packed_lists colours = colour_columns(blocks, n_);
        length_ /= parts_;
        std::vector<char> changed(blocks.items.size() * parts_);
        for (std::size_t colour = 0; colour < colours.size(); ++colour) {
            for (std::size_t part = 0; part < parts_; ++part)
                try_part(colours, colour, part, &changed[part * blocks.items.size()]);
        }
        packed_lists smaller;
        smaller.items.reserve(
            static_cast<std::size_t>(std::count(changed.begin(), changed.end(), 1)));
        for (std::size_t j = 0, block = 0; j < n_; ++block) {
            for (std::size_t part = 0; part < parts_ && j < n_; ++part, j += length_) {
                for (std::size_t k = blocks.starts[block]; k < blocks.starts[block + 1]; ++k) {
                    if (changed[part * blocks.items.size() + k] != 0)
                        smaller.items.push_back(blocks.items[k]);
                }
                smaller.close_list();
            }
        }
        found_.columns = std::move(smaller);
    }

    /// Moves one part of each block of the colour, and notes which of the block's rows change.
    void try_part(const packed_lists& colours, std::size_t colour, std::size_t part,
                  char* changed) const {
        const packed_lists& blocks = found_.columns;
        const auto set = [&](const Real* source) {
            colours.for_list(colour, [&](std::size_t block) {
                const std::size_t begin = (block * parts_ + part) * length_;
                point_.set(source, begin, begin + length_);
            });
        };
        set(point_.moved);
        const Real* const slope = point_.evaluate();
        colours.for_list(colour, [&](std::size_t block) {
            const std::size_t* const rows = blocks.items.data();
            for (std::size_t k = blocks.starts[block], end = blocks.starts[block + 1]; k < end; ++k)
                changed[k] = point_.has_changed(slope, rows[k]);
        });
        set(point_.base);
    }

    void leave_out_rows() {
        std::vector<std::size_t> counts(n_);
        for (const std::size_t i : found_.columns.items)
            ++counts[i];
        leave_out(counts);
    }

    void leave_out_columns() {
        std::vector<std::size_t> counts(n_);
        for (std::size_t j = 0; j < n_; ++j)
            counts[j] = found_.columns.length(j);
        leave_out(counts);
        if (!found_.hubs.empty())
            drop_hubs(true);
    }

    /// A few rows or columns with far more entries than the others would spoil any band.
    void leave_out(const std::vector<std::size_t>& counts) {
        const std::size_t most = least_in_hub + 4 * found_.columns.items.size() / n_;
        std::vector<std::size_t> hubs = found_.hubs;
        for (std::size_t i = 0; i < n_ && n_ >= least_with_omissions && hubs.size() <= most_hubs;
             ++i) {
            if (counts[i] > most && !contains(hubs, i))
                hubs.push_back(i);
        }
        if (hubs.size() > most_hubs || hubs.size() == found_.hubs.size())
            return;
        found_.hubs = std::move(hubs);
        drop_hubs(false);
    }

    void drop_hubs(bool as_columns_too) {
        std::vector<char> is_hub(n_);
        for (const std::size_t hub : found_.hubs)
            is_hub[hub] = 1;
        packed_lists rest;
        for (std::size_t j = 0; j < found_.columns.size(); ++j) {
            found_.columns.for_list(j, [&](std::size_t i) {
                if (is_hub[i] == 0 && !(as_columns_too && is_hub[j] != 0))
                    rest.items.push_back(i);
            });
            rest.close_list();
        }
        found_.columns = std::move(rest);
    }

    const trial_point<Real>& point_;
    std::size_t n_;
    std::size_t parts_;  ///< into which a block is split
    std::size_t length_; ///< of a block
    dependence found_;
};

/// A lower bound on half the width of the band in any order of the unknowns, which needs no lists.
/// In m rounds, a change of one unknown spreads to at most 2 m times that many others. It stops
/// once the bound is above `widest`, or the front of the change no longer grows. It gives nothing
/// if the change has leapt to most rows at once, as through a hub.
template <class Real>
std::optional<double> least_half_band(const trial_point<Real>& point, double widest) {
    // Away from the middle, which on a grid with an even side lies on an edge.
    std::vector<std::size_t> front{
        static_cast<std::size_t>(0.437 * static_cast<double>(point.size))};
    std::vector<char> is_reached(point.size);
    is_reached[front[0]] = 1;
    std::vector<std::size_t> fronts{0, 0};
    double reached = 0;
    double bound = 0;
    while (bound <= widest && front.size() > fronts[fronts.size() - 2]) {
        fronts.push_back(front.size());
        for (const std::size_t j : front)
            point.set(point.moved, j, j + 1);
        const Real* const slope = point.evaluate();
        for (const std::size_t j : std::exchange(front, {}))
            point.set(point.base, j, j + 1);
        for (std::size_t i = 0; i < point.size; ++i) {
            if (point.has_changed(slope, i) && std::exchange(is_reached[i], 1) == 0)
                front.push_back(i);
        }
        if (2 * front.size() > point.size)
            return std::nullopt;
        reached += static_cast<double>(front.size());
        bound = (std::max)(bound, reached / static_cast<double>(2 * (fronts.size() - 2)));
    }
    return bound;
}

} // namespace conformable::detail

#endif
