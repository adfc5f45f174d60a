// Finds how large each component is, before there is a solution to say so. A guess of zeros tells
// nothing of the units, and a difference must neither drown in rounding nor leave the linear range.
#ifndef CONFORMABLE_DETAIL_BOUNDARY_FIRST_SCALES_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_FIRST_SCALES_HPP

#include <conformable/detail/boundary/collocation.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace conformable::detail::boundary {

/// It watches *rows*: the conditions, and f at the first and the last point.
template <class Real, std::size_t Size>
class scale_finder {
    using numbers = std::vector<Real>;

public:
    /// `f` has the mesh of u.
    scale_finder(collocation<Real, Size>& f, const spline<Real, Size>& u)
        : f_(f), u_(u), n_(u.size()), space_(13 * n_) {
        read(0, 0, base());
        for (std::size_t row = 0; row < rows(); ++row) {
            const Real length = row < n_ ? Real(1) : std::max<Real>(f.where.length(), 1);
            largest_ = std::max<Real>(largest_, length * length * size_of(row));
        }
    }

    Real scale_of(std::size_t j) {
        const Real peak = u_.peak(j);
        Real scale = peak > 0 ? peak : Real(1);
        if (largest_ > many * scale)
            scale = std::clamp(probe(j, largest_).felt, scale, largest_);
        for (int round = 0; round < most_rounds && scale > peak; ++round) {
            const finding found = probe(j, scale);
            if (!found.bends || many * scale < 32 * found.felt)
                break;
            scale = std::max<Real>(scale / 32, peak);
        }
        return scale;
    }

private:
    /// A difference keeps four digits beside a term that is so much larger than its component.
    static constexpr int many = 1000;
    static constexpr int most_rounds = 32;

    struct finding {
        Real felt = 0;      ///< the shift at which every straight row has changed by its own size
        bool bends = false; ///< some row is far from straight
    };

    std::size_t rows() const { return 3 * n_; }
    Real* base() { return space_.data(); }
    Real size_of(std::size_t row) {
        return row < n_ ? abs(base()[row])
                        : largest_magnitude(base()[n_ + row % n_], base()[2 * n_ + row % n_]);
    }

    /// With component j shifted everywhere.
    void read(std::size_t j, const Real& shift, Real* out) {
        Real* const y = &space_[3 * rows()];
        const std::size_t last = u_.intervals() - 1;
        for (std::size_t a = 0; a < n_; ++a) {
            const Real own = a == j ? shift : Real(0);
            y[a] = u_.node(0)[a] + own;
            y[n_ + a] = u_.node(last + 1)[a] + own;
            y[2 * n_ + a] = y[a] + u_.rises(0, a)[points - 1];
            y[3 * n_ + a] = u_.node(last)[a] + u_.rises(last, a)[1] + own;
        }
        f_.problem.ends(y, y + n_, out);
        f_.evaluate(y + 2 * n_, f_.moment(0, points - 1), out + n_);
        f_.evaluate(y + 3 * n_, f_.moment(last, 1), out + 2 * n_);
    }

    finding probe(std::size_t j, const Real& shift) {
        Real* const whole = base() + rows();
        Real* const part = whole + rows();
        read(j, shift, whole);
        read(j, shift / many, part);
        finding found;
        for (std::size_t row = 0; row < rows(); ++row) {
            const Real change = abs(whole[row] - base()[row]);
            const Real bend = abs(whole[row] - base()[row] - many * (part[row] - base()[row]));
            if (!is_finite(bend) || 4 * bend > change)
                found.bends = found.bends || !is_finite(bend) || 100 * many * bend > size_of(row);
            else if (change > 0)
                found.felt = std::max<Real>(found.felt, shift * (size_of(row) / change));
        }
        return found;
    }

    collocation<Real, Size>& f_;
    const spline<Real, Size>& u_;
    std::size_t n_;
    numbers space_;    ///< three readings of the rows, and the four states for one
    Real largest_ = 0; ///< no component is likely to be larger
};

} // namespace conformable::detail::boundary

#endif
