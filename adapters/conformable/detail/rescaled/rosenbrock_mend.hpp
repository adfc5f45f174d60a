// Makes up for the wrong sign of the coefficient d4 in odeint's rosenbrock4.
#ifndef CONFORMABLE_DETAIL_RESCALED_ROSENBROCK_MEND_HPP
#define CONFORMABLE_DETAIL_RESCALED_ROSENBROCK_MEND_HPP

#include <conformable/detail/support/real.hpp>

#include <boost/mp11/utility.hpp>

#include <cstddef>
#include <type_traits>
#include <utility>

namespace boost::numeric::odeint {
template <class Value>
struct default_rosenbrock_coefficients;
} // namespace boost::numeric::odeint

namespace conformable::detail {

/// rosenbrock4, its controller and its dense output all name the first as stepper_type.
template <class Stepper>
using rosenbrock_coefficients_t = typename Stepper::stepper_type::rosenbrock_coefficients;

template <class Stepper>
inline constexpr bool has_default_rosenbrock_v = std::is_base_of_v<
    boost::numeric::odeint::default_rosenbrock_coefficients<typename Stepper::value_type>,
    boost::mp11::mp_eval_or<void, rosenbrock_coefficients_t, Stepper>>;

/// d4 is the weight of h ∂f/∂t in the fourth stage, and must be -0.0362. With odeint's +0.0362 the
/// method is of first order wherever f depends on time. A finished stepper shows neither its
/// coefficients nor its tolerances, so the difference is added to that stage's f instead. It is the
/// third evaluation after the Jacobian, and lies c4 h after it.
template <class Value, class Coefficients>
class rosenbrock_mend {
public:
    template <class RightSide, class Jacobian>
    auto system(const RightSide& right_side, const Jacobian& jacobian) {
        return std::make_pair(
            [this, right_side](const auto& y, auto& f, const Value& tau) {
                right_side(y, f, tau);
                if (by_time_ != nullptr && ++stages_ == 3 && coefficients().d4 > 0) {
                    const Value weight =
                        -2 * coefficients().d4 * (tau - start_) / coefficients().c4;
                    for (std::size_t i = 0; i < f.size(); ++i)
                        f[i] += weight * by_time_[i];
                }
            },
            [this, jacobian](const auto& y, auto& matrix, const Value& tau, auto& by_time) {
                jacobian(y, matrix, tau, by_time);
                by_time_ = by_time.data().begin();
                start_ = tau;
                stages_ = 0;
            });
    }

private:
    static const Coefficients& coefficients() {
        static const Coefficients values;
        return values;
    }

    const Value* by_time_ = nullptr;
    Value start_ = 0;
    int stages_ = 0;
};

} // namespace conformable::detail

#endif
