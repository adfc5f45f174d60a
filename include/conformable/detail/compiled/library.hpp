// The solvers that <conformable/src.hpp> defines. They work on vectors, and call the system
// through a pointer.
#ifndef CONFORMABLE_DETAIL_COMPILED_LIBRARY_HPP
#define CONFORMABLE_DETAIL_COMPILED_LIBRARY_HPP

#include <conformable/detail/equation/recipe.hpp>
#include <conformable/detail/equation/system_reference.hpp>
#include <conformable/detail/linear/user_jacobian.hpp>
#include <conformable/detail/run/record.hpp>
#include <conformable/solve_options.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace conformable::detail {
template <class Method>
class dense_stepper;
} // namespace conformable::detail

namespace conformable::detail::compiled {

using numbers = std::vector<double>;
using options = solve_options<numbers>;
using result = record<numbers, double>;

using system = std::pair<system_reference<numbers, numbers, double>, jacobian_reference>;

/// The fourth argument of a system with delays.
class past {
public:
    /// Of the one type that the library's delayed methods give.
    explicit past(const void* source) : source_(source) {}

    const numbers& operator()(const double& s) const;
    double operator()(const double& s, std::size_t i) const;

private:
    const void* source_;
};

struct delayed_system {
    void* own;
    void (*call)(void* own, numbers& y, numbers& f, double t, const past& before);

    template <class Past>
    void operator()(numbers& y, numbers& f, double t, const Past& before) const {
        call(own, y, f, t, past(&before));
    }
};

result solve(const stepper_recipe& stepper, system f, const numbers& y0, double t0, double t1,
             const options& given);
result solve(const stepper_recipe& stepper, delayed_system f, const numbers& y0, double t0,
             double t1, const options& given);
/// With auto_switching or adaptive_caputo. It finds its own absolute tolerances.
result solve_in_one_line(const stepper_recipe& stepper, system f, const numbers& y0, double t0,
                         double t1, const options& given);

/// For each method that `solve` can make.
template <class Method, class System>
std::pair<double, double> do_step(dense_stepper<Method>& stepper, System f);

} // namespace conformable::detail::compiled

#endif
