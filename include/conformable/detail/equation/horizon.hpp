// How far a run has yet to go, for methods that weigh their costs.
#ifndef CONFORMABLE_DETAIL_EQUATION_HORIZON_HPP
#define CONFORMABLE_DETAIL_EQUATION_HORIZON_HPP

#include <conformable/detail/support/real.hpp>

#include <algorithm>
#include <cmath>

namespace conformable::detail {

/// Lengths are in τ. A run of unknown length is expected to go as far again as it has come.
class horizon {
public:
    void expect(double length) { length_ = is_finite(length) ? std::abs(length) : 0; }
    void pass(double length) { covered_ += std::abs(length); }
    /// An event has cut so much off the last step.
    void take_back(double length) { covered_ = (std::max)(covered_ - std::abs(length), 0.0); }

    bool is_known() const { return length_ > 0; }
    /// 0 unless it is known.
    double whole() const { return length_; }
    double left() const { return is_known() ? (std::max)(length_ - covered_, 0.0) : covered_; }

private:
    double length_ = 0;
    double covered_ = 0;
};

} // namespace conformable::detail

#endif
