// The limit of a sequence whose error is a sum of geometric terms.
#ifndef CONFORMABLE_DETAIL_CALCULUS_EXTRAPOLATION_HPP
#define CONFORMABLE_DETAIL_CALCULUS_EXTRAPOLATION_HPP

#include <conformable/detail/support/real.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace conformable::detail {

template <class Real>
struct estimate {
    Real value = 0;
    Real error = infinity<Real>();
};

/// The better of two estimates.
template <class Real>
estimate<Real> better(const estimate<Real>& first, const estimate<Real>& second) {
    return is_finite(second.error) && (is_nan(first.error) || second.error < first.error) ? second
                                                                                          : first;
}

/// Whether the terms from `first` on close in on the limit, as far as their errors let one tell.
/// Extrapolation gives a diverging geometric sequence a "limit" too, which this refuses.
template <class Real>
bool approaches(const std::vector<estimate<Real>>& terms, std::size_t first,
                const estimate<Real>& limit) {
    Real bound = abs(terms[first].value - limit.value);
    for (std::size_t k = first + 1; k < terms.size(); ++k) {
        const Real gap = abs(terms[k].value - limit.value);
        // One term may come close by chance, so the bound follows the larger of the last two.
        if (gap > bound * 999 / 1000 + 4 * (terms[k].error + limit.error))
            return false;
        bound = std::max<Real>(gap, abs(terms[k - 1].value - limit.value));
    }
    return true;
}

/// Wynn's epsilon algorithm. Each even column of its table removes one more geometric term; the
/// answer is the entry that agrees best with the two above it.
template <class Real>
estimate<Real> limit_of(const std::vector<estimate<Real>>& terms) {
    std::vector<Real> before(terms.size() + 1, Real(0));
    std::vector<Real> column;
    for (const estimate<Real>& term : terms)
        column.push_back(term.value);

    estimate<Real> best;
    for (std::size_t depth = 0; column.size() > 2; ++depth) {
        for (std::size_t k = 2; depth % 2 == 0 && k < column.size(); ++k) {
            const estimate<Real> entry{column[k], abs(column[k] - column[k - 1]) +
                                                      abs(column[k] - column[k - 2]) +
                                                      terms[k + depth].error};
            if (is_finite(entry.error) && entry.error < best.error &&
                approaches(terms, k + depth - 2, entry))
                best = entry;
        }
        for (std::size_t k = 0; k + 1 < column.size(); ++k)
            before[k] = before[k + 1] + 1 / (column[k + 1] - column[k]);
        before.resize(column.size() - 1);
        column.swap(before);
    }
    return best;
}

} // namespace conformable::detail

#endif
