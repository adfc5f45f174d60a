// Finds the constraints in M y' = f.
//
// A singular M need have no row of zeros, and in a short step the rounding of M would then outweigh
// the constraint. So the equations are rearranged once, into (L M) y' = L f. A row that depends on
// earlier ones becomes the combination of equations in which M cancels, and is exactly zero in L M.
// Any other row is only moved and scaled, so that row i is in the units of component i.
#ifndef CONFORMABLE_DETAIL_LINEAR_MASS_REDUCTION_HPP
#define CONFORMABLE_DETAIL_LINEAR_MASS_REDUCTION_HPP

#include <conformable/detail/linear/sparse_rows.hpp>
#include <conformable/detail/support/real.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <map>
#include <utility>
#include <vector>

namespace conformable::detail {

/// Gaussian elimination, one row after another.
template <class Real>
class mass_reduction {
public:
    explicit mass_reduction(const sparse_rows<Real>& given)
        : given_(given), owners_(given.size(), no_entry), rows_(given.size()),
          column_sizes_(given.size()) {
        measure_columns();
        const bool is_regular = has_dominant_diagonal();
        for (std::size_t i = 0; i < rows_.size(); ++i) {
            if (is_regular)
                claim(i, i, diagonal(i));
            else
                eliminate(i);
        }
    }

    /// Gives L M and L.
    std::pair<sparse_rows<Real>, sparse_rows<Real>> result() const {
        sparse_rows<Real> mass;
        sparse_rows<Real> mixing;
        const std::vector<std::size_t> sources = place_rows();
        for (const std::size_t i : sources) {
            if (const Real& pivot = rows_[i].pivot; pivot != 0) {
                given_.for_row(i, [&](std::size_t j, const Real& x) { mass.add(j, x / pivot); });
                mixing.add(i, 1 / pivot);
            } else {
                add_combination(i, mixing);
            }
            mass.close_row();
            mixing.close_row();
        }
        return {std::move(mass), std::move(mixing)};
    }

private:
    /// A number, and the sum of the magnitudes that it was made from.
    struct sum {
        Real value = 0;
        Real size = 0;

        void subtract(const Real& factor, const sum& other) {
            value -= factor * other.value;
            size += abs(factor) * other.size;
        }
        /// M is given in double, and a user's own sums have rounded it.
        bool has_cancelled() const { return abs(value) <= 4096 * epsilon<double>() * size; }
    };

    struct row {
        std::size_t column = no_entry; ///< of its pivot
        Real pivot = 0;                ///< 0 if it depends on earlier rows
        std::vector<std::pair<std::size_t, sum>> rest;
        std::vector<std::pair<std::size_t, Real>> multiples; ///< of earlier rows, taken from it
    };

    /// The factors of a grid in two or three dimensions would take too long. Rows after so many
    /// operations are taken to be independent, as those of finite elements are.
    static constexpr std::size_t most_work = 20'000'000;

    Real diagonal(std::size_t i) const {
        Real own = 0;
        given_.for_row(i, [&](std::size_t j, const Real& x) { own = j == i ? x : own; });
        return own;
    }

    bool has_dominant_diagonal() const {
        bool has = true;
        for (std::size_t i = 0; i < rows_.size() && has; ++i) {
            Real total = 0;
            given_.for_row(i, [&](std::size_t /*j*/, const Real& x) { total += abs(x); });
            has = total < static_cast<Real>(1.99) * abs(diagonal(i));
        }
        return has;
    }

    /// So that the choice of pivots does not depend on the units of the components.
    void measure_columns() {
        std::vector<Real> last(rows_.size(), Real(1));
        for (int round = 0; round < 4; ++round, last = column_sizes_) {
            std::fill(column_sizes_.begin(), column_sizes_.end(), Real(0));
            for (std::size_t i = 0; i < rows_.size(); ++i) {
                Real largest = 0;
                given_.for_row(i, [&](std::size_t j, const Real& x) {
                    largest = std::max<Real>(largest, abs(x) / last[j]);
                });
                given_.for_row(i, [&](std::size_t j, const Real& x) {
                    column_sizes_[j] = std::max<Real>(column_sizes_[j], abs(x) / largest);
                });
            }
        }
    }

    void claim(std::size_t i, std::size_t j, const Real& pivot) {
        owners_[rows_[i].column = j] = i;
        rows_[i].pivot = pivot;
    }

    void eliminate(std::size_t i) {
        if (work_ > most_work && owners_[i] == no_entry && diagonal(i) != 0)
            return claim(i, i, diagonal(i));
        // Columns that have a pivot come first, in the order of the rows that hold it.
        const auto key = [&](std::size_t j) { return std::pair(owners_[j], j); };
        std::map<std::pair<std::size_t, std::size_t>, sum> left;
        given_.for_row(i, [&](std::size_t j, const Real& x) { left[key(j)] = {x, abs(x)}; });
        for (; !left.empty() && left.begin()->first.first != no_entry; left.erase(left.begin())) {
            const auto& [where, entry] = *left.begin();
            if (entry.has_cancelled())
                continue;
            const row& above = rows_[where.first];
            const Real factor = entry.value / above.pivot;
            rows_[i].multiples.emplace_back(where.first, factor);
            for (const auto& [j, other] : above.rest)
                left[key(j)].subtract(factor, other);
            work_ += above.rest.size();
        }
        auto& rest = rows_[i].rest;
        for (const auto& [where, entry] : left) {
            if (!entry.has_cancelled())
                rest.emplace_back(where.second, entry);
        }
        // The diagonal is preferred, since it keeps a band narrow.
        const auto merit = [&](const std::pair<std::size_t, sum>& each) {
            return Real(abs(each.second.value) / column_sizes_[each.first] *
                        (each.first == i ? 8 : 1));
        };
        const auto best =
            std::max_element(rest.begin(), rest.end(),
                             [&](const auto& a, const auto& b) { return merit(a) < merit(b); });
        if (best != rest.end()) {
            claim(i, best->first, best->second.value);
            rest.erase(best);
        }
    }

    /// The given row that each place gets. A constraint stays where it is, if that place is free.
    std::vector<std::size_t> place_rows() const {
        std::vector<std::size_t> sources = owners_;
        std::vector<std::size_t> displaced;
        for (std::size_t i = 0; i < rows_.size(); ++i) {
            if (rows_[i].pivot == 0 && sources[i] == no_entry)
                sources[i] = i;
            else if (rows_[i].pivot == 0)
                displaced.push_back(i);
        }
        auto next = displaced.begin();
        for (std::size_t& each : sources)
            each = each == no_entry ? *next++ : each;
        return sources;
    }

    /// The given rows whose sum is the eliminated row i.
    void add_combination(std::size_t i, sparse_rows<Real>& mixing) const {
        std::map<std::size_t, sum, std::greater<>> left{{i, sum{1, 1}}};
        for (; !left.empty(); left.erase(left.begin())) {
            const auto& [own, share] = *left.begin();
            if (share.has_cancelled())
                continue;
            mixing.add(own, share.value);
            for (const auto& [above, factor] : rows_[own].multiples)
                left[above].subtract(factor, share);
        }
    }

    const sparse_rows<Real>& given_;
    std::vector<std::size_t> owners_; ///< the row whose pivot each column holds, or no_entry
    std::vector<row> rows_;
    std::vector<Real> column_sizes_;
    std::size_t work_ = 0;
};

} // namespace conformable::detail

#endif
