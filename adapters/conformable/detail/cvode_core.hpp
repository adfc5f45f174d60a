// CVODE as a Core of dense_stepper.
#ifndef CONFORMABLE_DETAIL_CVODE_CORE_HPP
#define CONFORMABLE_DETAIL_CVODE_CORE_HPP

#include <conformable/detail/cvode_session.hpp>
#include <conformable/detail/norm.hpp>
#include <conformable/detail/progress_guard.hpp>
#include <conformable/detail/stepper_interface.hpp>

#include <algorithm>
#include <cmath>
#include <exception>
#include <memory>
#include <utility>
#include <vector>

namespace conformable::detail {

/// CVODE's memory cannot be copied. A copy of this handle keeps only the last step's polynomial,
/// and starts CVODE afresh when it steps.
struct cvode_handle {
    cvode_handle() = default;
    cvode_handle(cvode_handle&&) noexcept = default;
    cvode_handle& operator=(cvode_handle&&) noexcept = default;
    cvode_handle& operator=(const cvode_handle& other) { return *this = cvode_handle(other); }

    cvode_handle(const cvode_handle& other) : size(other.size), t(other.t) {
        if (!other.has_stepped)
            derivatives = other.derivatives;
        for (int k = 0; other.has_stepped && k <= other.session->last_order(); ++k) {
            const double* values = other.session->derivative(t, k);
            derivatives.insert(derivatives.end(), values, values + size);
        }
    }

    std::unique_ptr<cvode_session> session;
    bool has_stepped = false;
    std::size_t size = 0;
    double t = 0;
    /// In a copy: y, y', y'', ... at t.
    std::vector<double> derivatives;
};

template <class State>
class cvode_core {
public:
    using types = stepper_types<State, double, State, double, default_algebra<State>,
                                default_operations<State>, odeint::initially_resizer>;
    static constexpr const char* name = "cvode";

    cvode_core(double abs_tol, double rel_tol, bool stiff)
        : tolerance_(name, abs_tol, rel_tol), stiff_(stiff) {}

    const space_of<types>& space() const { return space_; }
    double tau() const { return cvode_.t; }
    double proposal() const { return proposal_; }
    const State& state() const { return *y_; }

    void start(const State& y, double tau, double step) {
        const std::size_t size = detail::components(y).size;
        if (size == 0)
            throw_error<std::invalid_argument>(name, "the state must have a component, got none");
        if (size != cvode_.size)
            cvode_.session.reset();
        resize_all(name, y, y_, stage_, slope_);
        space_.copy(y, *y_);
        cvode_.size = size;
        cvode_.t = tau;
        cvode_.has_stepped = has_failed_ = false;
        proposal_ = step;
    }

    template <class System>
    bool attempt(const System& system, double step) {
        const bool fresh = !cvode_.has_stepped;
        if (fresh)
            restart(step);
        // A stop time also shortens CVODE's plan for the step after, so it is set only when needed.
        const bool limited = fresh || step != proposal_ || !proposal_is_cvodes_;
        const double end = tau() + step;
        call pending{*this, &system, &evaluate_system<System>, nullptr};
        double reached = 0;
        const int flag = cvode_.session->step(
            &pending, end, limited ? end : std::copysign(distant, step), reached);
        if (flag < 0 || pending.exception) {
            cvode_.has_stepped = false;
            if (pending.exception)
                std::rethrow_exception(pending.exception);
            return retry(flag, step);
        }
        cvode_.has_stepped = true;
        from_ = std::exchange(cvode_.t, reached);
        load(cvode_.session->y(), *y_);
        proposal_is_cvodes_ = flag == CV_SUCCESS;
        proposal_ = proposal_is_cvodes_ ? cvode_.session->next_step() : 2 * step;
        return true;
    }

    /// A failed attempt has made CVODE start afresh already.
    void forget_attempts() {}

    void interpolate(double tau, State& out) const {
        if (cvode_.has_stepped) {
            load(cvode_.session->derivative(inside(tau), 0), out);
            if (const double rest = tau - inside(tau); rest != 0) {
                const double* slope = cvode_.session->derivative(inside(tau), 1);
                space_.visit([=](std::size_t i, auto&& x) { x += rest * slope[i]; }, out);
            }
            return;
        }
        const auto taylor = [&](std::size_t i, auto&& x) {
            x = 0;
            for (std::size_t k = cvode_.derivatives.size() / cvode_.size; k > 0; --k)
                x = cvode_.derivatives[(k - 1) * cvode_.size + i] +
                    x * (tau - cvode_.t) / static_cast<double>(k);
        };
        space_.visit(taylor, out);
    }

private:
    static constexpr double distant = 1e300;

    /// CVODE refuses to interpolate even a hair outside its last step.
    double inside(double tau) const {
        return std::clamp(tau, (std::min)(from_, cvode_.t), (std::max)(from_, cvode_.t));
    }

    /// What the C callback needs, for the length of one step.
    struct call {
        cvode_core& core;
        const void* system;
        void (*evaluate)(const void* system, const State& y, State& f, double t);
        std::exception_ptr exception;
    };

    template <class System>
    static void evaluate_system(const void* system, const State& y, State& f, double t) {
        (*static_cast<const System*>(system))(y, f, t);
    }

    /// No exception may cross CVODE. To CVODE, 1 asks for a shorter step and -1 ends the call.
    static int right_side(double t, N_Vector y, N_Vector f, void* user_data) noexcept {
        call& pending = *static_cast<call*>(*static_cast<void**>(user_data));
        cvode_core& core = pending.core;
        // Its fixed-point solver tries again even after -1.
        if (pending.exception)
            return -1;
        try {
            core.load(N_VGetArrayPointer(y), *core.stage_);
            pending.evaluate(pending.system, *core.stage_, *core.slope_, t);
            core.store(*core.slope_, N_VGetArrayPointer(f));
            return all_finite(core.space_, *core.slope_) ? 0 : 1;
        } catch (...) {
            pending.exception = std::current_exception();
            return -1;
        }
    }

    void restart(double step) {
        if (!cvode_.session)
            cvode_.session = std::make_unique<cvode_session>(
                cvode_.size, stiff_, tolerance_.absolute(), tolerance_.relative(), &right_side);
        store(*y_, cvode_.session->y());
        cvode_.session->restart(tau(), std::exchange(has_failed_, false) ? step : 0);
    }

    /// CVODE gives up after a few cuts of the step. A restart gets past a jump in f.
    bool retry(int flag, double step) {
        if (flag != CV_ERR_FAILURE && flag != CV_CONV_FAILURE && flag != CV_REPTD_RHSFUNC_ERR &&
            flag != CV_UNREC_RHSFUNC_ERR)
            throw core_stopped{
                "CVODE returned " + cvode_flag_name(flag) +
                (flag == CV_FIRST_RHSFUNC_ERR ? ": the system returns NaN or infinity"
                 : flag == CV_TOO_MUCH_ACC    ? ": the tolerance is below the precision"
                 : flag != CV_ILL_INPUT && flag != CV_TOO_CLOSE ? ""
                 : step * step < smallest_normal<double>()
                     ? ": it cannot take a step under 1e-154; use a larger dt or a smaller unit of "
                       "time"
                 : tolerance_.absolute() == 0 ? "; a component that reaches 0 needs abs_tol > 0"
                                              : "")};
        has_failed_ = true;
        proposal_ = step / 1000;
        return false;
    }

    void load(const double* values, State& x) const {
        space_.visit([values](std::size_t i, auto&& component) { component = values[i]; }, x);
    }

    void store(const State& x, double* values) const {
        space_.visit([values](std::size_t i, double component) { values[i] = component; }, x);
    }

    tolerance<double> tolerance_;
    bool stiff_;
    space_of<types> space_;
    cvode_handle cvode_;
    box<State> y_;
    box<State> stage_;
    box<State> slope_;
    double from_ = 0;
    double proposal_ = 0;
    bool proposal_is_cvodes_ = false;
    bool has_failed_ = false;
};

} // namespace conformable::detail

#endif
