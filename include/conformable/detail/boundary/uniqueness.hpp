// Tells whether a solution is the only one nearby, and what to say if none was found.
//
// If it is, a small change in the conditions has an effect that is the same on any fine mesh. If it
// is not, that effect grows as the mesh gets finer, until only the errors of the matrix limit it.
#ifndef CONFORMABLE_DETAIL_BOUNDARY_UNIQUENESS_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_UNIQUENESS_HPP

#include <conformable/detail/boundary/newton.hpp>
#include <conformable/detail/support/text.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

namespace conformable::detail::boundary {

template <class Real, std::size_t Size>
class uniqueness_test {
    using curve = spline<Real, Size>;
    using numbers = std::vector<Real>;

public:
    enum class result { unique, singular, growing, unsettled };

    /// For the solution that `method` has just found.
    uniqueness_test(newton<Real, Size>& method, const curve& u) : method_(method), push_(u.size()) {
        for (std::size_t row = 0; row < u.size(); ++row)
            push_[row] = static_cast<Real>(0.3 + irregular(row + 7)) * method.matrix.row_size(row);
        coarse_ = effect(u);
    }

    /// For the one on the halved mesh. It may factor the matrix again.
    result compare(const curve& u) {
        const numbers fine = effect(u);
        const Real size = distance(u, fine, 2, nullptr, 0);
        if (4 * distance(u, fine, 2, &coarse_, 1) < size &&
            size * epsilon<Real>() < static_cast<Real>(huge))
            return result::unique;
        if (!(size < moderate) && changes_if_shaken(u, fine, size))
            return result::singular;
        return 2 * size > 3 * distance(u, coarse_, 1, nullptr, 0) ? result::growing
                                                                  : result::unsettled;
    }

private:
    /// Over epsilon: an effect that is so large may be the same on two meshes by their rounding.
    static constexpr double huge = 1e-6;

    /// The errors of differences would limit an effect only far above this.
    static constexpr int moderate = 1000;

    bool changes_if_shaken(const curve& u, const numbers& before, const Real& size) {
        if (!method_.refactor(u, differences::shaken))
            return true;
        const numbers shaken = effect(u);
        return !(4 * distance(u, before, 2, &shaken, 2) < size);
    }

    numbers effect(const curve& u) const {
        numbers x(u.values.size());
        std::copy(push_.begin(), push_.end(), &x[u.intervals() * u.block()]);
        method_.matrix.solve(x, true);
        return x;
    }

    /// At the coarse nodes, which are so many blocks apart in each. It is infinite for NaN.
    Real distance(const curve& u, const numbers& first, std::size_t stride, const numbers* second,
                  std::size_t second_stride) const {
        Real largest = 0;
        for (std::size_t j = 0; j < u.size(); ++j) {
            const Real weight = 1 / method_.scales[j];
            for (std::size_t i = 0; 2 * i <= u.intervals(); ++i) {
                const Real own = first[i * stride * u.block() + j] -
                                 (second ? (*second)[i * second_stride * u.block() + j] : Real(0));
                largest =
                    is_nan(own) ? infinity<Real>() : largest_magnitude(largest, Real(own * weight));
            }
        }
        return largest;
    }

    newton<Real, Size>& method_;
    numbers push_;
    numbers coarse_;
};

/// Keeps the best residual on the latest mesh, in units that the guess has fixed.
template <class Real, std::size_t Size>
class residual_log {
    using curve = spline<Real, Size>;

public:
    void begin_mesh() { best_ = infinity<Real>(); }

    /// The first call is for the guess, with the matrix factored there.
    void note(const curve& u, const std::vector<Real>& residual, const newton<Real, Size>& method) {
        const bool is_first = units_.empty();
        const std::size_t n = u.size();
        for (std::size_t j = 0; is_first && j < n; ++j) {
            units_.resize(2 * n);
            units_[j] = method.scales[j];
            units_[n + j] = method.matrix.row_size(j);
            guess_size_ = std::max<Real>(guess_size_, u.peak(j) / units_[j]);
        }
        Real largest = 0;
        for (std::size_t j = 0; j < n; ++j) {
            Real sum = 0;
            for (std::size_t i = 0; i < u.intervals(); ++i) {
                const Real* const block = &residual[i * u.block()];
                sum += abs(block[j]) + largest_magnitude(block[n + j * points + 1],
                                                         block[n + j * points + points - 2]);
            }
            largest =
                largest_magnitude(largest, Real(sum / units_[j]),
                                  Real(residual[u.intervals() * u.block() + j] / units_[n + j]));
        }
        best_ = (std::min)(best_, largest);
        of_guess_ = is_first ? largest : of_guess_;
    }

    /// Why u is no answer. Beside a solution that grows without bound, any residual would be small.
    std::string reason(const curve& u) const {
        bool has_run_away = false;
        for (std::size_t j = 0; j < units_.size() / 2; ++j)
            has_run_away =
                has_run_away || u.peak(j) > 10'000 * (of_guess_ + guess_size_) * units_[j];
        const std::string best =
            joined({". The best residual was ", scientific((std::min)(best_, of_guess_)),
                    ", and that of the guess ", scientific(of_guess_)});
        const Real slight = sqrt(epsilon<Real>());
        if (!has_run_away && best_ <= slight * (64 * of_guess_ + 8 * guess_size_))
            return "the solution is not unique: the equations and the conditions leave a family of "
                   "them near the guess. Add a condition that chooses one" +
                   best;
        return "no solution was found near the guess. There may be none, or the guess may be too "
               "far off" +
               best;
    }

private:
    static std::string scientific(const Real& x) {
        return rounded(static_cast<double>(x), std::ios::scientific, 1);
    }

    std::vector<Real> units_; ///< of the components, and then of the conditions
    Real guess_size_ = 0;
    Real of_guess_ = 0;
    Real best_ = 0;
};

} // namespace conformable::detail::boundary

#endif
