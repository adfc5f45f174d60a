// CVODE as a method.
#ifndef CONFORMABLE_DETAIL_CVODE_METHOD_HPP
#define CONFORMABLE_DETAIL_CVODE_METHOD_HPP

#include <conformable/detail/cvode/session.hpp>
#include <conformable/detail/equation/method.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <exception>
#include <memory>
#include <optional>
#include <utility>

namespace conformable::detail {

/// CVODE's memory cannot be copied. A copy of this handle starts CVODE afresh when it steps.
struct cvode_handle {
    cvode_handle() = default;
    cvode_handle(const cvode_handle& /*other*/) {}
    cvode_handle(cvode_handle&&) noexcept = default;
    cvode_handle& operator=(const cvode_handle& other) { return *this = cvode_handle(other); }
    cvode_handle& operator=(cvode_handle&&) noexcept = default;

    std::unique_ptr<cvode_session> session;
    bool has_stepped = false;
};

template <class State>
class cvode_adapter
    : public method_base<stepper_types<State, double, State, double, default_algebra<State>,
                                       default_operations<State>, odeint::initially_resizer>> {
public:
    static constexpr const char* name = "cvode";
    /// It looks at f only at the end of a step.
    static constexpr int fewest_steps = 50;

    cvode_adapter(tolerances<State, double> allowed, const cvode_algebra& kind)
        : tolerance_(std::move(allowed)), kind_(kind) {}

    /// CVODE has its own copy, so the run cannot change them.
    const tolerances<State, double>& allowed() const { return tolerance_; }
    using cvode_adapter::method_base::space;
    double tau() const { return tau_; }
    double proposal() const { return proposal_; }
    const State& state() const { return *y_; }
    const segment<State, double>& last_segment() const { return segment_; }
    void interpolate(double tau, State& out) const { segment_.evaluate(space(), tau, out); }

    template <class StateIn>
    void fit(const StateIn& x) {
        if (detail::components(x).size == 0)
            throw_error<std::invalid_argument>(name, "the state must have a component, got none");
        tolerance_.fit(name, x);
        if (kind_.band)
            require_fit(name, *kind_.band, detail::components(x).size);
    }

    void tighten(std::size_t i, int times) { tolerance_.tighten(i, times); }
    void scale_tolerances(double factor) {
        tolerance_.scale(factor);
        cvode_.session.reset();
    }

    void start(const State& y, double tau, double step) {
        if (!detail::same_size(*y_, y))
            cvode_.session.reset();
        resize_all(name, y, y_, stage_, slope_);
        space().copy(y, *y_);
        tau_ = tau;
        cvode_.has_stepped = has_failed_ = false;
        proposal_ = longest_ = step;
    }

    template <class Equation>
    bool attempt(const Equation& f, double step, bool is_read) {
        const bool fresh = !cvode_.has_stepped;
        if (fresh)
            restart(step);
        // A stop time also shortens CVODE's plan for the step after, so it is set only when needed.
        const double end = tau_ + step;
        const bool limited =
            fresh || !proposal_is_cvodes_ || abs(step - proposal_) > rounding_of(end);
        call pending{*this, &f, &evaluate_system<Equation>, nullptr, fresh};
        double reached = 0;
        // CVODE clears its count of Jacobians only in the first step.
        const auto before =
            fresh ? std::pair<std::size_t, std::size_t>() : cvode_.session->matrix_work();
        const int flag = cvode_.session->step(
            &pending, end, limited ? end : std::copysign(distant, step), reached);
        const auto after = cvode_.session->matrix_work();
        f.work.jacobians += after.first - before.first;
        f.work.factorisations += after.second - before.second;
        cvode_.has_stepped = flag >= 0 && !pending.exception;
        if (pending.exception)
            std::rethrow_exception(pending.exception);
        if (flag == CV_FIRST_RHSFUNC_ERR)
            evaluate_first_slope(f, *y_, *slope_, tau_);
        if (pending.pinned)
            require_progress(*pending.pinned, flag, flag < 0 ? step / retry_cut : reached - tau_);
        if (flag < 0)
            return retry(flag, step);
        last_step_ = reached - std::exchange(tau_, reached);
        load(cvode_.session->y(), 1, *y_);
        proposal_is_cvodes_ = flag == CV_SUCCESS;
        proposal_ = proposal_is_cvodes_ ? cvode_.session->next_step() : 2 * step;
        if (is_read)
            copy_polynomial();
        return true;
    }

    /// A failed attempt has made CVODE start afresh already.
    void forget_attempts() {}

    /// The history serves if f still agrees with the slope of the last step's polynomial.
    template <class Equation>
    bool review(const Equation& f) {
        f(*y_, *slope_, tau_);
        space().combine(*slope_, times(last_step_, *slope_), times(-1.0, segment_[1]));
        return tolerance_.norm(space(), *slope_, *y_, *y_) <= 1;
    }

private:
    static constexpr double distant = 1e300;
    /// CVODE has already cut a step that fails several times.
    static constexpr double retry_cut = 1000;
    static constexpr const char* zero_advice = "; a component that reaches 0 needs abs_tol > 0";

    void copy_polynomial() {
        const auto degree = static_cast<std::size_t>(cvode_.session->last_order());
        segment_.shape(tau_, last_step_, degree, *y_);
        space().copy(*y_, segment_[0]);
        double factor = 1;
        for (std::size_t k = 1; k <= degree; ++k) {
            factor *= last_step_ / static_cast<double>(k);
            load(cvode_.session->derivative(tau_, static_cast<int>(k)), factor, segment_[k]);
        }
        if (!all_finite(space(), segment_[degree]))
            stop_method("CVODE's derivatives overflow; use a unit of time nearer to a step");
    }

    /// What the C callback needs, for the length of one step.
    struct call {
        cvode_adapter& adapter;
        const void* system;
        void (*evaluate)(const void* system, const State& y, State& f, double t, bool is_first);
        std::exception_ptr exception;
        bool is_first;
        std::optional<std::size_t> pinned{}; ///< see find_pinned
    };

    /// CVODE weighs an error by the state before the step, so it allows none in a component that is
    /// 0 and has no absolute tolerance. Gives one that f, or the Jacobian's differences, would
    /// move.
    std::optional<std::size_t> find_pinned() const {
        for (std::size_t i = 0; tolerance_.absolute() == 0 && i < tolerance_.size(); ++i) {
            if (tolerance_.abs_tol(i) <= smallest_normal<double>() && component_at(*y_, i) == 0 &&
                (component_at(*slope_, i) != 0 || kind_.is_stiff))
                return i;
        }
        return std::nullopt;
    }

    /// A component may leave 0 gently enough, as the tail of a pulse does. Otherwise the steps
    /// shrink to nothing, and the run could only guess why.
    void require_progress(std::size_t pinned, int flag, double step) const {
        if (abs(step) <= shortest_first_step(tau_, longest_) &&
            (flag < 0 || cvode_.session->y()[pinned] != 0 || !kind_.is_stiff))
            stop_method("CVODE allows no error in component ", pinned, zero_advice);
    }

    template <class System>
    static void evaluate_system(const void* system, const State& y, State& f, double t,
                                bool is_first) {
        if (is_first)
            static_cast<const System*>(system)->first(y, f, t);
        else
            (*static_cast<const System*>(system))(y, f, t);
    }

    /// No exception may cross CVODE. To CVODE, 1 asks for a shorter step and -1 ends the call.
    static int right_side(double t, N_Vector y, N_Vector f, void* user_data) noexcept {
        call& pending = *static_cast<call*>(*static_cast<void**>(user_data));
        cvode_adapter& adapter = pending.adapter;
        // Its fixed-point solver tries again even after -1.
        if (pending.exception)
            return -1;
        try {
            adapter.load(N_VGetArrayPointer(y), 1, *adapter.stage_);
            pending.evaluate(pending.system, *adapter.stage_, *adapter.slope_, t,
                             std::exchange(pending.is_first, false));
            adapter.store(*adapter.slope_, N_VGetArrayPointer(f));
            if (!pending.pinned)
                pending.pinned = adapter.find_pinned();
            return all_finite(adapter.space(), *adapter.slope_) ? 0 : 1;
        } catch (...) {
            pending.exception = std::current_exception();
            return -1;
        }
    }

    void restart(double step) {
        if (!cvode_.session) {
            cvode_.session = std::make_unique<cvode_session>(detail::components(*y_).size, kind_,
                                                             tolerance_.absolute(),
                                                             tolerance_.relative(), &right_side);
        }
        // A run may have changed them.
        if (tolerance_.is_per_component() || tolerance_.absolute() > 0)
            cvode_.session->set_tolerances(tolerance_.abs_tol(), tolerance_.relative());
        store(*y_, cvode_.session->y());
        cvode_.session->restart(tau(), std::exchange(has_failed_, false) ? step : 0);
    }

    /// CVODE gives up after a few cuts of the step. A restart gets past a jump in f.
    bool retry(int flag, double step) {
        if (flag != CV_ERR_FAILURE && flag != CV_CONV_FAILURE && flag != CV_REPTD_RHSFUNC_ERR &&
            flag != CV_UNREC_RHSFUNC_ERR)
            stop_method(
                "CVODE returned " + cvode_flag_name(flag) +
                (flag == CV_TOO_MUCH_ACC ? ": the tolerance is below the precision"
                 : flag != CV_ILL_INPUT && flag != CV_TOO_CLOSE ? ""
                 : step * step < smallest_normal<double>()
                     ? ": it cannot take a step under 1e-154; use a larger dt or a smaller unit of "
                       "time"
                 : tolerance_.absolute() == 0 ? zero_advice
                                              : ""));
        has_failed_ = true;
        proposal_ = step / retry_cut;
        return false;
    }

    void load(const double* values, double factor, State& x) const {
        space().visit([=](std::size_t i, auto&& component) { component = factor * values[i]; }, x);
    }

    void store(const State& x, double* values) const {
        space().visit([values](std::size_t i, double component) { values[i] = component; }, x);
    }

    tolerances<State, double> tolerance_;
    cvode_algebra kind_;

    cvode_handle cvode_;
    box<State> y_;
    box<State> stage_;
    box<State> slope_;
    segment<State, double> segment_;
    double tau_ = 0;
    double last_step_ = 0;
    double proposal_ = 0;
    double longest_ = 0; ///< of this leg
    bool proposal_is_cvodes_ = false;
    bool has_failed_ = false;
};

} // namespace conformable::detail

#endif
