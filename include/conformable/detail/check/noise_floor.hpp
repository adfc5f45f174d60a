// The error below which no component can be held, and when to measure it again.
#ifndef CONFORMABLE_DETAIL_CHECK_NOISE_FLOOR_HPP
#define CONFORMABLE_DETAIL_CHECK_NOISE_FLOOR_HPP

#include <conformable/detail/check/noise_probe.hpp>
#include <conformable/detail/check/size_watch.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail {

/// The estimates of a step magnify noise, and aim well below the tolerance.
inline constexpr int noise_margin = 256;

/// What the floors are measured against.
template <class Real>
struct noise_setting {
    std::vector<component_size<Real>>& sizes;
    const std::vector<char>& follows_trough; ///< empty if no component does
    Real largest;                            ///< of all peaks
    Real length;                             ///< of the run in τ, or infinite
    bool is_large;
};

template <class Method>
class noise_floor {
    using state = typename Method::types::state_type;
    using real = typename Method::types::value_type;
    using setting = noise_setting<real>;

public:
    void resize(std::size_t size) { all_.resize(size); }
    const real& operator[](std::size_t i) const { return all_[i].floor; }

    /// A component in a trough has fallen to this share of its size. If its floor was measured
    /// while it was far above that, the floor may well have fallen with it.
    void note_fall(std::size_t i, const real& size, const real& share) {
        if (size > resolved * all_[i].floor)
            all_[i].floor *= share;
    }

    /// After a step of length h. Only then does the method damp truly.
    template <class Equation>
    void note_step(Method& method, const Equation& f, const setting& now, const real& h) {
        failures_ = 0;
        ++effort_;
        unmeasured_ += h;
        if (--until_coupling_ == 0)
            measure_coupling(method, f, now, h);
        if (--until_probe_ > 0)
            return;
        const auto speed = [&](std::size_t i, const real& size) {
            return real(abs(size - now.sizes[i].before) / h);
        };
        blur_ = std::max<real>(blur_, largest_by_size(f.space, method.state(), speed) *
                                          rounding_of(f.form.clock().to_time(method.tau())) /
                                          part_of_rounding);
        measure_noise(method, f, now);
    }

    template <class Equation>
    void note_rejection(Method& method, const Equation& f, const setting& now) {
        effort_ += 2;
        if (++failures_ >= 2 || --until_probe_ == 0)
            measure_noise(method, f, now);
    }

    /// Adds the rounding of the steps since the last measurement to the sizes.
    void add_rounding(std::vector<component_size<real>>& sizes) {
        for (std::size_t i = 0; i < all_.size(); ++i)
            sizes[i].rounding += all_[i].rounding_rate * unmeasured_;
        unmeasured_ = 0;
    }

private:
    struct component {
        real floor = 0; ///< on the error of one step
        real rounding_rate = 0;
    };

    /// Where the run was after so much effort.
    struct look {
        std::size_t effort = 0;
        real tau = 0; ///< from the terminal
    };

    struct wide_look {
        real span; ///< of y
        bool moves_t;
    };

    /// A floor this many times below a component is no sign that it has reached its noise.
    static constexpr int resolved = 1024;
    /// Far from 0, t is a staircase. Steps may ignore what y does in this part of its rounding.
    static constexpr int part_of_rounding = 32;
    /// A probe takes five evaluations.
    static constexpr int attempts_between_probes = 32;
    /// One jump in f can take the first effort, and not the second.
    static constexpr std::size_t effort_in_stall = 32;
    static constexpr std::size_t effort_in_long_stall = 192;
    /// A stall moves the largest component, or a long stall the run, by under this part.
    static constexpr int standstill = 65536;

    /// A component in a trough keeps a floor only while that is above its own relative error.
    static real kept_floor(const setting& now, std::size_t i, const real& old, const real& found,
                           const real& relative) {
        const bool is_own = !now.follows_trough.empty() && now.follows_trough[i] != 0 &&
                            (std::max)(old, found) < 4 * relative * now.sizes[i].now;
        return is_own ? real(0) : (std::max)(old, found);
    }

    /// A component cannot be much more accurate than the errors of the others leave it, as at the
    /// node of a wave. In a small system this only keeps off rounding. In a large one it spares the
    /// steps that the points beside a boundary or a node would ask for.
    template <class Equation>
    BOOST_NOINLINE void measure_coupling(Method& method, const Equation& f, const setting& now,
                                         const real& h) {
        const real relative = method.allowed().relative();
        // Only a component so much smaller than the largest is worth the three evaluations.
        const real tiny = now.largest * static_cast<real>(now.is_large ? 0.1 : 1e-5);
        const int margin = now.is_large ? 2 : 64;
        until_coupling_ = attempts_between_probes;
        const auto is_tiny = [&](std::size_t i, const real& size) {
            const bool sinks = !now.follows_trough.empty() && now.follows_trough[i] != 0;
            return real((sinks ? size : now.sizes[i].peak) < tiny ? 1 : 0);
        };
        if (largest_by_size(f.space, method.state(), is_tiny) == 0)
            return;
        const auto change = noise_probe(method, f).coupling(relative);
        if (!change)
            return;
        const auto loosened = [&](std::size_t i, const real& size) {
            component& own = all_[i];
            own.rounding_rate =
                std::max<real>(own.rounding_rate, size / relative * state_epsilon<state, real>());
            own.floor = kept_floor(now, i, own.floor, std::min<real>(h * size / margin, relative),
                                   relative);
            return real(own.floor > 2 * method.allowed().abs_tol(i) ? 1 : 0);
        };
        if (largest_by_size(f.space, **change, loosened) > 0)
            until_coupling_ = 1;
        add_rounding(now.sizes);
    }

    template <class Equation>
    BOOST_NOINLINE void measure_noise(Method& method, const Equation& f, const setting& now) {
        const noise_probe probe(method, f);
        const real tau = f.form.clock().origin().tau + method.tau();
        for (component& own : all_)
            own = {own.floor / 2, own.rounding_rate / 2};
        bool has_loosened = take(method, now, probe.noise(), infinity<real>());
        const bool may_stall = effort_ >= last_look_.effort + effort_in_stall;
        if (may_stall || has_stalled_ || wide_) {
            const box<state> slope = probe.slope();
            const real speed = max_norm(f.space, *slope);
            if (may_stall) {
                const real moved = abs(tau - last_look_.tau) * speed;
                has_stalled_ = has_stalled_ || moved < now.largest / standstill;
                last_look_ = {effort_, tau};
            }
            if (is_finite(speed) && is_finite(real(now.largest / speed)))
                has_loosened = look_along(method, probe, now, tau, *slope, speed) || has_loosened;
        }
        until_probe_ = has_loosened ? 1 : attempts_between_probes;
        add_rounding(now.sizes);
    }

    /// After a stall, looks as far as the last digits of the largest component. After a long one,
    /// it looks for the rounding of a larger number that only f knows, like the 1 in (1 + y) - 1.
    template <class Probe>
    CONFORMABLE_DETAIL_RARE bool look_along(Method& method, const Probe& probe, const setting& now,
                                            const real& tau, const state& slope,
                                            const real& speed) {
        // What is not far below the slope itself may be the bending of f.
        const real credible = noise_margin * Probe::unit();
        bool has_loosened =
            has_stalled_ && take(method, now,
                                 probe.noise(&slope, static_cast<real>(40.79) * Probe::unit() *
                                                         now.largest / speed),
                                 real(credible * speed));
        // That number is taken to be near 1: beside a large component in other units, the whole
        // slope of a small one would pass for noise. A fast, weak forcing looks like noise too, so
        // in time only a far smaller one counts.
        const auto shows_noise = [&](const wide_look& at) {
            const real length = std::min<real>(at.span / speed, now.length / 64);
            return take(method, now, probe.noise_beside_bending(slope, length, at.moves_t),
                        at.moves_t ? real(credible * std::min<real>(speed, 1) / 256) : credible);
        };
        if (wide_)
            has_loosened = shows_noise(*wide_) || has_loosened;
        if (effort_ < last_long_look_.effort + effort_in_long_stall)
            return has_loosened;
        const look before = std::exchange(last_long_look_, {effort_, tau});
        if (standstill * abs(tau - before.tau) > now.length)
            return has_loosened;
        for (const bool moves_t : {false, true}) {
            for (const double share : {1e-10, 1e-7, 1e-4, 0.1}) {
                if (const wide_look at{static_cast<real>(share) * now.largest, moves_t};
                    shows_noise(at))
                    return wide_ = at, true;
            }
        }
        return has_loosened;
    }

    /// Takes in a measurement of noise, and gives whether that has loosened a tolerance.
    bool take(const Method& method, const setting& now, const std::optional<box<state>>& found,
              const real& credible) {
        if (!found)
            return false;
        const real relative = method.allowed().relative();
        const real h = abs(method.proposal());
        const real so_far = std::max<real>(h, abs(method.tau()));
        const auto loosened = [&](std::size_t i, const real& size) {
            component& own = all_[i];
            const real seen = size <= credible ? size : real(0);
            const real noise = noise_margin * seen;
            // Only a component that is nothing but noise may be freer than the largest one.
            const real most =
                relative * std::max<real>(now.largest, now.sizes[i].peak <= noise * so_far ? 1 : 0);
            const real floor = std::min<real>(noise * h, most + blur_);
            own.rounding_rate = (std::max)(own.rounding_rate, seen);
            own.floor = kept_floor(now, i, own.floor, floor, relative);
            return real((std::min)(own.floor, floor) > 2 * method.allowed().abs_tol(i) ? 1 : 0);
        };
        return largest_by_size(method.space(), **found, loosened) > 0;
    }

    std::vector<component> all_;
    real unmeasured_ = 0;           ///< the length of the steps since the last measurement
    real blur_ = 0;                 ///< of y, by the rounding of t
    std::optional<wide_look> wide_; ///< that has found noise after a long stall
    std::size_t effort_ = 0;        ///< the steps, and twice the rejections
    look last_look_;
    look last_long_look_;
    bool has_stalled_ = false;
    int failures_ = 0; ///< in a row
    int until_coupling_ = 1;
    int until_probe_ = attempts_between_probes;
};

} // namespace conformable::detail

#endif
