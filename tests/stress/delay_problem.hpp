// Random equations with delays, whose exact solutions are sums of powers.
//
// Components 0 and 1 drive each other through lags. Component 2 is tied stiffly to component 0, and
// equals it. Component 3 is a clock for events. A power that begins at b comes back a lag later,
// integrated once, so the solution has all the jumps and kinks that delays make.
#ifndef CONFORMABLE_TESTS_STRESS_DELAY_PROBLEM_HPP
#define CONFORMABLE_TESTS_STRESS_DELAY_PROBLEM_HPP

#include "../support/dice.hpp"

#include <conformable/fractional_order.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace stress {

class delay_problem {
public:
    using state = std::vector<double>;

    /// At this time, components 0 and 2 jump by `size` times their scale.
    struct jump {
        double t;
        double size;
    };

    delay_problem(dice& random, bool is_caputo, double fastest) : has_memory_(is_caputo) {
        length = random.log_between(1e-3, 1e3);
        terminal = random.chance(0.6) ? 0 : length * random.between(-3, 3);
        t0 = terminal + (has_memory_ || random.chance(0.6) ? 0 : length * random.between(0.01, 2));
        const double alpha = random.chance(0.2) ? 1 : random.between(has_memory_ ? 0.1 : 0.05, 1);
        orders = {alpha, random.chance(0.3) ? random.between(alpha, 1) : alpha};
        stiffness_ = random.chance(0.5) ? random.log_between(1, fastest) : 0;
        reads_follower_ = random.chance(0.5);
        const bool has_tiny_lags = random.chance(0.25) && (!has_memory_ || alpha > 0.4);
        for (std::size_t i = 0; i < 2; ++i) {
            part& own = parts_[i];
            own.scale = random.log_between(1e-12, 1e12);
            own.lag = i == 1 && random.chance(0.3)
                          ? parts_[0].lag
                          : length * (has_tiny_lags ? random.log_between(1e-7, 0.05)
                                                    : random.between(0.05, 0.7));
            own.gain = random.between(-1, 1) * (has_memory_ ? 1 : 3);
            own.level = random.between(-1, 1);
            own.tilt = random.chance(0.5) ? random.between(-1, 1) : 0;
            own.start = random.chance(0.5) ? own.level : random.between(-1, 1);
            own.source = t0 == terminal && random.chance(0.7) ? random.between(-1, 1) : 0;
        }
    }

    double length;
    double terminal;
    double t0;
    std::array<double, 2> orders{};

    conformable::fractional_order<> order() const {
        using conformable::fractional_order;
        return (orders[0] == orders[1]
                    ? fractional_order(orders[0])
                    : fractional_order{orders[0], orders[1], orders[0], orders[0]})
            .with_terminal(terminal);
    }

    std::vector<double> lags() const { return {parts_[0].lag, parts_[1].lag}; }
    state scales() const { return {parts_[0].scale, parts_[1].scale, parts_[0].scale, 1}; }
    state start() const { return scaled(parts_[0].start, parts_[1].start, 0); }
    double stiffness() const { return stiffness_; }

    state history(double t) const {
        const double x = (t - t0) / length;
        return scaled(parts_[0].level + parts_[0].tilt * x, parts_[1].level + parts_[1].tilt * x,
                      0);
    }

    void apply(state& y, double size) const {
        y[0] += size * parts_[0].scale;
        y[2] += size * parts_[0].scale;
    }

    template <class Past>
    void operator()(const state& y, state& f, double t, const Past& past) const {
        const std::array<double, 2> input{past(t - parts_[0].lag)[1] / parts_[1].scale,
                                          past(t - parts_[1].lag, reads_follower_ ? 2 : 0) /
                                              parts_[0].scale};
        for (std::size_t i = 0; i < 2; ++i)
            f[i] = parts_[i].scale * unit(i) *
                   (parts_[i].source + pace(i, t) * parts_[i].gain * input[i]);
        f[2] = f[0] - unit(0) * stiffness_ * (y[2] - y[0]);
        f[3] = unit(0);
    }

    /// The time at which component 3 has this value.
    double time_of_clock(double value) const {
        const double alpha = orders[0];
        const double begun = std::pow((t0 - terminal) / length, alpha);
        return terminal +
               length * std::pow(begun + value * (has_memory_ ? std::tgamma(alpha + 1) : alpha),
                                 1 / alpha);
    }

    /// c (x - from)^p / p! in component `of`, where x is the share of the run.
    struct power {
        std::size_t of;
        double c;
        long double from;
        double p;
    };

    std::vector<power> exact_powers(const std::vector<jump>& jumps) const {
        std::vector<power> all;
        for (std::size_t i = 0; i < 2; ++i) {
            const part& own = parts_[i];
            const part& other = parts_[1 - i];
            const long double lag = own.lag / static_cast<long double>(length);
            const double rise = gained(i);
            all.push_back({i, own.start, 0, 0});
            all.push_back(
                {i, own.source * (has_memory_ ? 1 : std::tgamma(orders[i])), 0, orders[i]});
            // The history, which ends after the lag.
            all.push_back(
                {i, own.gain * (other.level - other.tilt * static_cast<double>(lag)), 0, rise});
            all.push_back({i, own.gain * other.tilt, 0, rise + 1});
            all.push_back({i, -own.gain * other.level, lag, rise});
            all.push_back({i, -own.gain * other.tilt, lag, rise + 1});
        }
        for (const jump& each : jumps)
            all.push_back({0, each.size, share_at(each.t), 0});
        for (std::size_t k = 0; k < all.size(); ++k) {
            const power last = all[k];
            const std::size_t i = 1 - last.of;
            if (last.from < 1 && std::abs(last.c) / std::tgamma(last.p + 1) > 1e-17)
                all.push_back({i, last.c * parts_[i].gain,
                               last.from + parts_[i].lag / static_cast<long double>(length),
                               last.p + gained(i)});
        }
        return all;
    }

    /// Of the first three components.
    state exact(const std::vector<power>& powers, double t) const {
        std::array<double, 2> u{};
        for (const power& each : powers) {
            if (const auto age = static_cast<double>(share_at(t) - each.from); age >= 0)
                u.at(each.of) += each.c * std::pow(age, each.p) / std::tgamma(each.p + 1);
        }
        state y = scaled(u[0], u[1], 0);
        y.pop_back();
        return y;
    }

private:
    struct part {
        double scale, lag, gain, level, tilt, start, source;
    };

    state scaled(double first, double second, double clock) const {
        return {parts_[0].scale * first, parts_[1].scale * second, parts_[0].scale * first, clock};
    }

    long double share_at(double t) const { return (static_cast<long double>(t) - t0) / length; }
    double unit(std::size_t i) const { return std::pow(length, -orders[i]); }
    /// With the conformable derivative, this makes the delayed term one of dy/dt.
    double pace(std::size_t i, double t) const {
        return has_memory_ ? 1 : std::pow((t - terminal) / length, 1 - orders[i]);
    }
    double gained(std::size_t i) const { return has_memory_ ? orders[i] : 1; }

    std::array<part, 2> parts_{};
    double stiffness_;
    bool reads_follower_;
    bool has_memory_;
};

} // namespace stress

#endif
