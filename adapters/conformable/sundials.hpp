// The bridge to SUNDIALS. Link conformable::sundials, or -lsundials_cvode.
#ifndef CONFORMABLE_SUNDIALS_HPP
#define CONFORMABLE_SUNDIALS_HPP

#include <conformable/detail/cvode/method.hpp>
#include <conformable/detail/odeint/dense_stepper.hpp>
#include <conformable/rescaled.hpp>

#include <optional>
#include <type_traits>

namespace conformable {

enum class cvode_method {
    adams, ///< for problems that are not stiff
    bdf    ///< for stiff ones; its Jacobian is dense, banded or matrix-free, from differences
};

/// SUNDIALS CVODE as an odeint Dense Output Stepper for the classical equation y' = f(t, y).
/// `rescaled` makes it conformable:
///
///     auto stepper = rescaled(cvode<State>(1e-10, 1e-10, cvode_method::bdf), 0.8);
///
/// State is a double or a contiguous sequence of them. An exception from the system reaches the
/// caller. A copy has the same state and last step, and builds its own history from there.
template <class State>
class cvode : public detail::dense_stepper<detail::cvode_adapter<State>> {
    static_assert(std::is_same_v<detail::component_t<State>, double> &&
                      !detail::is_distributed_v<State>,
                  "conformable: cvode needs a state of doubles in one process, such as "
                  "std::vector<double>");

public:
    using classical_method = detail::cvode_adapter<State>;

    /// No step is longer in t than `max_dt`, unless that is 0. Only BDF has a use for the band.
    cvode(const detail::number_or_absolute_tolerance<double>& abs_tol, double rel_tol,
          cvode_method method = cvode_method::adams, double max_dt = 0,
          std::optional<banded> band = std::nullopt)
        : cvode::dense_stepper({{"cvode", abs_tol, rel_tol}, {method == cvode_method::bdf, band}},
                               {}, max_dt) {}

    cvode(const detail::number_or_absolute_tolerance<double>& abs_tol, double rel_tol,
          cvode_method method, const banded& band)
        : cvode(abs_tol, rel_tol, method, 0, band) {}

    /// BDF with GMRES and no preconditioner, which suits mild stiffness on a large grid.
    cvode(const detail::number_or_absolute_tolerance<double>& abs_tol, double rel_tol,
          cvode_method method, double max_dt, matrix_free /*structure*/)
        : cvode::dense_stepper(
              {{"cvode", abs_tol, rel_tol}, {method == cvode_method::bdf, std::nullopt, true}}, {},
              max_dt) {}

    cvode(const detail::number_or_absolute_tolerance<double>& abs_tol, double rel_tol,
          cvode_method method, matrix_free structure)
        : cvode(abs_tol, rel_tol, method, 0, structure) {}
};

} // namespace conformable

#endif
