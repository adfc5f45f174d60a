// The absolute tolerances of the one-line solve, which is told no units.
#ifndef CONFORMABLE_DETAIL_RUN_PEAK_TOLERANCE_HPP
#define CONFORMABLE_DETAIL_RUN_PEAK_TOLERANCE_HPP

#include <conformable/detail/run/run.hpp>
#include <conformable/detail/support/irregular.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace conformable::detail {

/// Gives each component the relative tolerance times its own peak so far, and at most the relative
/// tolerance itself. Three exceptions keep that from stalling a run: for a component that is just
/// leaving zero, for one that larger ones hold at zero, and for the rounding noise of f.
template <class Method>
class peak_tolerance {
    using state = typename Method::types::state_type;
    using real = typename Method::types::value_type;

public:
    /// Before each attempt.
    template <class System>
    CONFORMABLE_DETAIL_INLINE void operator()(run<Method>& runner, System& system) {
        with_system_hidden<typename Method::types>(runner.equation_of(system),
                                                   [&](const auto& f) { adjust(runner, f); });
    }

private:
    struct component {
        real peak = 0;
        real zero_until = largest_finite<real>(); ///< in τ, from the terminal
        real noise = 0;                           ///< the error that rounding in f causes in a step
    };

    struct look {
        std::size_t rejections = 0;
        real tau = 0;
    };

    static constexpr std::size_t rejections_in_stall = 16;
    /// A probe takes five evaluations.
    static constexpr int attempts_between_probes = 32;
    /// The estimates of a step magnify noise, and aim well below the tolerance.
    static constexpr int noise_margin = 256;

    /// The components of a large system are mostly of one kind: the values on a grid.
    bool is_large() const { return size_ > small_system; }
    /// A component this much smaller than the largest counts as zero. On a grid, following the far
    /// tails of a front would take most of the steps.
    real negligible_share() const { return static_cast<real>(is_large() ? 1e-12 : 1e-24); }
    /// Only with a component this much smaller is the coupling worth its three evaluations.
    real tiny_share() const { return static_cast<real>(is_large() ? 0.1 : 1e-5); }
    /// A tolerance may be this much below the error that other components cause. In a small system
    /// that only keeps off rounding. On a grid it spares the steps that the points beside a
    /// boundary or a node would ask for.
    int coupling_margin() const { return is_large() ? 2 : 64; }

    template <class Equation>
    void adjust(run<Method>& runner, const Equation& f) {
        if (runner.is_crossing_jump())
            return;
        const bool was_rejected = rejections_ != runner.work().rejections;
        rejections_ = runner.work().rejections;
        failures_ = was_rejected ? failures_ + 1 : 0;
        if (!was_rejected)
            follow_peaks(runner.method(),
                         real(runner.clock().origin().tau + runner.method().tau()));
        else if (first_step_ == 0)
            first_step_ = abs(runner.method().proposal());
        if constexpr (has_components_v<state>) {
            if (!was_rejected && runner.method().tau() != runner.step_start() &&
                --until_coupling_ == 0)
                measure_coupling(runner.method(), f,
                                 abs(runner.method().tau() - runner.step_start()));
            if (failures_ >= 2 || --until_probe_ == 0)
                probe(runner.method(), f);
        }
        impose(runner.method());
    }

    void follow_peaks(const Method& method, const real& now) {
        const state& y = method.state();
        if (all_.empty()) {
            all_.resize(method.allowed().size());
            size_ = across_processes(y, all_.size(), std::plus<std::size_t>());
        }
        largest_ = std::max<real>(largest_, max_norm(method.space(), y));
        const real zero = negligible_share() * largest_;
        const auto follow = [all = all_.data(), zero, now](std::size_t i, const real& size) {
            component& own = all[i];
            own.peak = std::max<real>(own.peak, size);
            own.zero_until = own.peak <= zero ? now : own.zero_until;
        };
        if constexpr (has_components_v<state>)
            method.space().visit(
                [follow](std::size_t i, const auto& x) { follow(i, magnitude<real>(x)); }, y);
        else
            follow(0, largest_);
        now_ = now;
    }

    /// No step is short enough for the relative error of a component that leaves zero with a kink,
    /// or like a high power of t. So in a step as short as a few hundred roundings of τ, it has the
    /// loosest tolerance. What it can change in such a step is no more than that rounding causes.
    void impose(Method& method) const {
        auto& allowed = method.allowed();
        const real relative = allowed.relative();
        const real zero = negligible_share() * largest_;
        for (std::size_t i = 0; i < all_.size(); ++i)
            allowed.set_least(
                i, std::max<real>(relative * std::min<real>(1, std::max<real>(all_[i].peak, zero)),
                                  all_[i].noise));
        const real scale = std::max<real>(abs(method.tau()), first_step_);
        if (abs(method.proposal()) > 8 * shortest_step(scale))
            return;
        const real recently = sqrt(epsilon<real>()) * scale + rounding_of(now_);
        for (std::size_t i = 0; i < all_.size(); ++i) {
            if (abs(now_ - all_[i].zero_until) <= recently)
                allowed.set_least(i, std::max<real>(relative, allowed.least(i)));
        }
    }

    template <class Equation>
    BOOST_NOINLINE void probe(Method& method, const Equation& f) {
        if (rejections_ >= last_look_.rejections + rejections_in_stall)
            look_for_stall(method, f);
        bool has_loosened = measure_noise(method, f, nullptr);
        if (has_stalled_)
            has_loosened = measure_noise(method, f, &*slope_here(method, f)) || has_loosened;
        until_probe_ = has_loosened ? 1 : attempts_between_probes;
    }

    template <class Equation>
    static box<state> slope_here(const Method& method, const Equation& f) {
        box<state> y(method.state());
        box<state> slope = y;
        f.space.set_zero(*slope, *y);
        f(*y, *slope, method.tau());
        return slope;
    }

    /// Many rejections while the large components have hardly moved.
    template <class Equation>
    void look_for_stall(const Method& method, const Equation& f) {
        const real moved =
            abs(method.tau() - last_look_.tau) * max_norm(f.space, *slope_here(method, f));
        has_stalled_ = has_stalled_ || moved < largest_ / 65536;
        last_look_ = {rejections_, method.tau()};
    }

    /// Writes y with each component lowered by its own irregular part of `share` times its size, so
    /// that no symmetry of y cancels the change.
    template <class Space>
    static void lower(const Space& space, const state& y, const real& share, state& out) {
        using number = component_t<state>;
        space.visit(
            [share, first = first_local_index(y)](std::size_t i, auto&& to, const auto& x) {
                const real change =
                    share * static_cast<real>(irregular(first + i) + 0.5) * magnitude<real>(x);
                to = number(x - static_cast<real_part_t<number>>(change));
            },
            out, y);
    }

    /// A component cannot be much more accurate than the errors of the others leave it, as at the
    /// node of a wave. This follows a step h that was accepted, since only then does the method
    /// damp truly.
    template <class Equation>
    BOOST_NOINLINE void measure_coupling(Method& method, const Equation& f, const real& h) {
        const real relative = method.allowed().relative();
        const auto is_tiny = [&](std::size_t i, const auto& /*x*/) {
            return real(all_[i].peak < largest_ * tiny_share() ? 1 : 0);
        };
        const int margin = coupling_margin();
        until_coupling_ = attempts_between_probes;
        if (largest(f.space, is_tiny, method.state()) == 0)
            return;
        const box<state> before = slope_here(method, f);
        const auto change_for = [&](const real& share) {
            box<state> y(method.state());
            lower(f.space, method.state(), share, *y);
            box<state> change = before;
            f(*y, *change, method.tau());
            f.space.combine(*change, once(*change), times(real(-1), *before));
            return change;
        };
        box<state> change = change_for(relative);
        const box<state> opposite = change_for(-relative);
        if (!all_finite(f.space, *change))
            return;
        // A change on one side only is a term that a threshold keeps switched off.
        f.space.visit(
            [](std::size_t, auto&& x, const auto& other) {
                if (2 * magnitude<real>(other) < magnitude<real>(x))
                    x = component_t<state>(-other);
            },
            *change, *opposite);
        method.damp(*change);
        const auto loosened = [&](std::size_t i, const auto& x) {
            component& own = all_[i];
            own.noise = std::max<real>(own.noise,
                                       std::min<real>(h * magnitude<real>(x) / margin, relative));
            return real(own.noise > 2 * method.allowed().least(i) ? 1 : 0);
        };
        if (largest(f.space, loosened, *change) > 0)
            until_coupling_ = 1;
    }

    /// f is taken at five points that differ in their last digits. What no line explains is noise,
    /// unless it shows on one side only, as a jump does. Gives whether that loosened a tolerance.
    ///
    /// The last digits of a small component do not reach those of its sum with a large one. So
    /// after a stall the points also lie along the `slope`, as far apart as large numbers need.
    template <class Equation>
    bool measure_noise(Method& method, const Equation& f, const state* slope) {
        constexpr std::array<int, 5> nodes{1, 12, 29, 43, 66};
        const run_clock<real>& clock = f.form.clock();
        // Where a step begins, as on the terminal, f may bend within a few roundings of t.
        const real t = clock.stage_time(real(method.tau() + method.proposal() / 2));
        const real y_unit = 1021 * state_epsilon<state, real>();
        const real t_unit = (method.proposal() < 0 ? -1 : 1) * rounding_of(t);
        const real speed = slope != nullptr ? max_norm(f.space, *slope) : real(0);
        // No whole number of roundings, which would meet the same one each time.
        const real tau_unit =
            y_unit * largest_ * static_cast<real>(0.618034) / (speed + smallest_normal<real>());
        if (slope != nullptr && !(is_finite(speed) && is_finite(tau_unit)))
            return false;
        box<state> y(method.state());
        std::array<box<state>, nodes.size()> slopes;
        for (std::size_t j = 0; j < nodes.size(); ++j) {
            slopes[j] = y;
            f.space.set_zero(*slopes[j], *y);
            lower(f.space, method.state(), nodes[j] * y_unit, *y);
            if (slope != nullptr)
                f.space.combine(*y, once(*y), times(real(nodes[j] * tau_unit), *slope));
            f.at(*y, *slopes[j], method.tau(), clock.confined(t + nodes[j] * t_unit));
        }
        for (const std::size_t j : {std::size_t(1), std::size_t(3)}) {
            const real share = real(nodes[j] - nodes[j - 1]) / (nodes[j + 1] - nodes[j - 1]);
            f.space.combine(*slopes[j], once(*slopes[j]), times(real(share - 1), *slopes[j - 1]),
                            times(real(-share), *slopes[j + 1]));
            if (!all_finite(f.space, *slopes[j]))
                return false;
            method.damp(*slopes[j]);
        }
        // What is not far below the slope itself may be the bending of f.
        return take_noise(method, *slopes[1], *slopes[3],
                          slope != nullptr ? real(256 * y_unit * speed) : infinity<real>());
    }

    bool take_noise(const Method& method, const state& first, const state& second,
                    const real& credible) {
        const real relative = method.allowed().relative();
        const real h = abs(method.proposal());
        const real so_far = std::max<real>(h, abs(method.tau()));
        const auto loosened = [&](std::size_t i, const auto& a, const auto& b) {
            component& own = all_[i];
            const real seen = std::min<real>(magnitude<real>(a), magnitude<real>(b));
            const real noise = seen <= credible ? real(noise_margin * seen) : real(0);
            // Only a component that is nothing but noise may be freer than the largest one.
            const real most =
                relative * std::max<real>(largest_, own.peak <= noise * so_far ? 1 : 0);
            own.noise = std::max<real>(own.noise / 2, std::min<real>(noise * h, most));
            return real(own.noise > 2 * method.allowed().least(i) ? 1 : 0);
        };
        return largest(method.space(), loosened, first, second) > 0;
    }

    std::vector<component> all_;
    std::size_t size_ = 0; ///< over all processes
    real largest_ = 0;     ///< of all peaks
    real first_step_ = 0;  ///< after the first rejection
    real now_ = 0;
    std::size_t rejections_ = 0;
    look last_look_;
    bool has_stalled_ = false;
    int until_coupling_ = 1;
    int failures_ = 0; ///< in a row
    int until_probe_ = attempts_between_probes;
};

} // namespace conformable::detail

#endif
