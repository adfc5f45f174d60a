// What collocation needs to know of dy/dτ = f.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_FIRST_DERIVATIVE_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_FIRST_DERIVATIVE_HPP

#include <conformable/detail/linear/solver.hpp>
#include <conformable/detail/methods/radau/tableau.hpp>

#include <cstddef>

namespace conformable::detail::radau {

/// The simplest Derivative; see caputo_derivative for what each member is for.
template <class Real>
class first_derivative {
    using column = complex_quad<Real>;

public:
    static constexpr const char* name = "radau";
    static constexpr bool has_memory = false;

    /// Sets the slope that the first step is compared with.
    void take_slope(const Real* f, Real* slope, std::size_t n) { std::copy_n(f, n, slope); }

    Real surprise(std::size_t /*i*/, const Real& f, const Real& slope, const Real& weight,
                  const Real& h) const {
        return abs(f - slope) * weight * h;
    }

    /// It changes y by a hundredth, or by one tolerance. The largest row has `size` tolerances.
    Real first_step(std::size_t /*i*/, const Real& f, const Real& weight, const Real& size) const {
        return std::max<Real>(size / 100, 1) / (abs(f) * weight + smallest_normal<Real>());
    }

    double error_order(std::size_t stages, bool /*is_first*/) const {
        return static_cast<double>(stages + 1);
    }

    void prepare(const tableau<Real>& method, const Real& step) {
        shift_ = method.gamma;
        step_ = step;
    }
    void accept(const column* /*v*/) {}

    row_scales<Real> scales() const { return {&shift_, &step_, nullptr}; }
    column known(std::size_t /*i*/) const { return {}; }
    const column& with_drift(std::size_t /*i*/, const column& v) const { return v; }
    const column& without_drift(std::size_t /*i*/, const column& w) const { return w; }
    const Real& weight(std::size_t /*i*/, const Real& of_y) const { return of_y; }

    Real slope_jump(std::size_t /*i*/, const column& /*v*/, const column& powers,
                    const Real& expected) const {
        return powers[7] - expected;
    }

    Real end_slope(std::size_t /*i*/, const column& /*v*/, const column& powers) const {
        return powers[0];
    }

private:
    column shift_;
    Real step_ = 0;
};

} // namespace conformable::detail::radau

#endif
