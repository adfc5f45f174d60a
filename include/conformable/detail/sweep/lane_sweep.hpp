// Takes many members along their courses, in vector lanes that are refilled as members finish.
#ifndef CONFORMABLE_DETAIL_SWEEP_LANE_SWEEP_HPP
#define CONFORMABLE_DETAIL_SWEEP_LANE_SWEEP_HPP

#include <conformable/detail/methods/runge_kutta/method.hpp>
#include <conformable/detail/run/solver.hpp>
#include <conformable/detail/sweep/lanes.hpp>

#include <array>
#include <cstddef>
#include <memory>
#include <new>
#include <optional>
#include <utility>

namespace conformable::detail {

template <class Method>
inline constexpr bool fits_lanes_v = false;
template <class Types>
inline constexpr bool fits_lanes_v<runge_kutta::method<Types>> =
    runge_kutta::sums<Types>::is_fused&& std::is_trivially_copyable_v<typename Types::state_type> &&
    sizeof(typename Types::state_type) <= 16 * sizeof(double) &&
    sizeof(typename Types::value_type) <= sizeof(double) &&
    std::is_same_v<typename Types::value_type, typename Types::time_type>;

/// One lane, as a course sees a method.
template <class Types>
class lane_view : public method_base<Types> {
    using state_type = typename Types::state_type;
    using real = typename Types::time_type;
    using lanes = runge_kutta::lanes<state_type, real>;

public:
    lane_view(const lanes& all, std::size_t lane, const tolerances_of<Types>& allowed,
              segment<state_type, real>& spare)
        : all_(all), allowed_(allowed), l_(lane), y_(lanes::get(all.y, lane)), segment_(spare) {}

    const tolerances_of<Types>& allowed() const { return allowed_; }
    real tau() const { return all_.tau[l_]; }
    const state_type& state() const { return y_; }

    CONFORMABLE_DETAIL_INLINE void interpolate(real at, state_type& out) const {
        const real s = (at - all_.start[l_]) / (tau() - all_.start[l_]);
        unroll<lanes::size>([&](std::size_t i) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            detail::components(out).first[i] = runge_kutta::interpolant(
                all_.before[i][l_], s,
                [&](std::size_t m) CONFORMABLE_DETAIL_INLINE_LAMBDA { return all_.p[m][i][l_]; });
        });
    }

    const segment<state_type, real>& last_segment() {
        if (!std::exchange(has_segment_, true)) {
            segment_.shape(all_.start[l_], tau() - all_.start[l_], all_.p.size(), y_);
            for (std::size_t m = 0; m <= all_.p.size(); ++m)
                segment_[m] = lanes::get(m == 0 ? all_.before : all_.p[m - 1], l_);
            runge_kutta::multiply_out(this->space(), segment_);
        }
        return segment_;
    }

private:
    const lanes& all_;
    const tolerances_of<Types>& allowed_;
    std::size_t l_;
    state_type y_;
    segment<state_type, real>& segment_;
    bool has_segment_ = false;
};

/// A lane with no member stands still, with a copy of a busy lane's system and state.
template <class Types, class System>
class lane_sweep {
    using state = typename Types::state_type;
    using real = typename Types::time_type;
    using method = runge_kutta::method<Types>;
    using lanes = runge_kutta::lanes<state, real>;
    static constexpr std::size_t width = runge_kutta::lane_count;

public:
    lane_sweep(real t0, real t1, const solve_options<state, real>& options)
        : t0_(t0), t1_(t1), options_(options) {
        lanes_.direction = t1 < t0 ? -1 : 1;
    }
    lane_sweep(const lane_sweep&) = delete;
    lane_sweep& operator=(const lane_sweep&) = delete;
    ~lane_sweep() {
        for (std::size_t l = 0; l < width; ++l)
            drop_system(l);
    }

    bool has_room() const { return busy_ < width; }
    bool is_idle() const { return busy_ == 0; }

    /// Takes in a member. Bad arguments throw. deliver(index, record) gets each that finishes.
    template <class Deliver>
    void add(std::size_t index, run<method>& given, const System& system, const state& y0,
             Deliver& deliver) {
        std::size_t l = 0;
        while (members_[l].path)
            ++l;
        member& m = members_[l];
        given.fit(y0);
        set_system(l, system);
        m.form.clock() = given.clock();
        m.path.emplace(space_, m.form.clock(), y0, t0_, t1_, given.max_dt(), options_);
        m.index = index;
        m.work = {};
        m.jump = {};
        m.unread_steps = 0;
        lanes_.proposal[l] = lanes_.last_proposal[l] = 0;
        m.guard.begin_whole(m.path->length(), options_.max_steps);
        m.sees_each_step = options_.max_steps > 0 || m.path->is_capped();
        m.allowed = given.method().allowed();
        take_tolerances(l);
        lanes_.rel_tol[l] = given.method().allowed().relative();
        lanes_.least[l] = m.guard.least_step();
        lanes_.attempts[l] = lanes_.steps[l] = lanes_.reads[l] = 0;
        ++busy_;
        guarded(l, deliver, [&] { return begin_leg(l); });
    }

    /// Steps until a member has finished.
    template <class Deliver>
    void advance(Deliver& deliver) {
        fill_idle_lanes();
        for (const std::size_t busy = busy_; busy_ == busy;) {
            try {
                while (!lanes_.attempt([this](std::size_t l) -> auto& {
                    return right_side_of(unwrap(systems_[l].held));
                })) {
                }
            } catch (...) {
                return finish(members_[lanes_.calling].path ? lanes_.calling : model_, true,
                              deliver);
            }
            for (std::size_t l = 0; l < width; ++l) {
                if (lanes_.wants_attention[l] == 0)
                    continue;
                if (members_[l].path)
                    guarded(l, deliver, [&] { return attend(l); });
                else
                    lanes_.attempts[l] = lanes_.steps[l] = 0;
            }
        }
    }

private:
    struct member {
        std::size_t index = 0;
        tau_form<real> form;
        std::optional<course<state, real, space_of<Types>>> path;
        std::optional<tolerances_of<Types>> allowed;
        progress_guard<real> guard;
        jump_crossing<Types> jump;
        step_tally stiff_steps;
        std::size_t unread_steps = 0; ///< since the last reading of stiffness
        counts work;
        real counted_to = 0; ///< the τ up to which the guard knows the steps
        bool sees_each_step = false;
        bool has_system = false;
    };

    /// The systems lie side by side, as their parameters must for vector loads.
    union slot {
        slot() {}  // NOLINT(modernize-use-equals-default): that would be deleted
        ~slot() {} // NOLINT(modernize-use-equals-default)
        System held;
    };

    void drop_system(std::size_t l) {
        if (std::exchange(members_[l].has_system, false))
            systems_[l].held.~System();
    }

    void set_system(std::size_t l, const System& system) {
        drop_system(l);
        new (std::addressof(systems_[l].held)) System(system);
        members_[l].has_system = true;
    }

    auto equation_of(std::size_t l) {
        return equation{members_[l].form, space_, unwrap(systems_[l].held),
                        members_[l].work.evaluations};
    }

    /// `job` gives whether the member goes on.
    template <class Deliver, class Job>
    CONFORMABLE_DETAIL_INLINE void guarded(std::size_t l, Deliver& deliver, Job job) {
        try {
            if (job())
                return;
        } catch (...) {
            return finish(l, true, deliver);
        }
        finish(l, false, deliver);
    }

    bool begin_leg(std::size_t l) {
        member& m = members_[l];
        lanes_.tau[l] = lanes_.wary_until[l] = m.counted_to = 0;
        const auto f = equation_of(l);
        if (m.jump.finish(*m.allowed))
            take_tolerances(l);
        if (!m.path->begin_leg(lane_view<Types>(lanes_, l, *m.allowed, spare_), f))
            return false;
        check_leg_start<state>(*m.path, f, m.guard);
        state y = m.path->leg_start();
        state slope{};
        evaluate_first_slope(f, y, slope, real(0));
        lanes::put(y, lanes_.y, l);
        lanes::put(slope, lanes_.k[0], l);
        lanes_.set_clock(l, m.form.clock());
        aim(l);
        state spare{};
        lanes_.proposal[l] = runge_kutta::first_step(
            space_, *m.allowed, y, slope, spare, real(0), lanes_.limit[l],
            largest_magnitude(lanes_.proposal[l], std::exchange(lanes_.last_proposal[l], 0)));
        m.stiff_steps = {};
        lanes_.trend[l] = runge_kutta::no_trend;
        return true;
    }

    CONFORMABLE_DETAIL_INLINE void aim(std::size_t l) {
        const member& m = members_[l];
        const real limit = lanes_.limit[l] = m.path->limit(lanes_.tau[l]);
        const real read = lanes_.first_read[l] = m.path->first_read();
        lanes_.alert[l] = m.sees_each_step || m.jump.is_on()      ? 0
                          : lanes_.direction * (read - limit) < 0 ? read
                                                                  : limit;
    }

    CONFORMABLE_DETAIL_INLINE void count(std::size_t l) {
        member& m = members_[l];
        const auto attempts = static_cast<std::size_t>(std::exchange(lanes_.attempts[l], 0));
        const auto steps = static_cast<std::size_t>(std::exchange(lanes_.steps[l], 0));
        const auto reads = static_cast<std::size_t>(std::exchange(lanes_.reads[l], 0));
        m.work.steps += steps;
        m.unread_steps += steps;
        m.work.evaluations +=
            runge_kutta::last * attempts + (runge_kutta::stages - runge_kutta::last) * reads;
        // The guard counts the last attempt itself.
        m.guard.count_steps(lanes_.tau[l] - std::exchange(m.counted_to, lanes_.tau[l]), steps,
                            attempts > 0 ? attempts - 1 : 0);
    }

    CONFORMABLE_DETAIL_INLINE bool attend(std::size_t l) {
        member& m = members_[l];
        count(l);
        if (lanes_.accepted[l] != 0) {
            if (m.unread_steps >= steps_between_readings)
                watch_for_stiffness(l);
            lane_view<Types> view(lanes_, l, *m.allowed, spare_);
            const next_move move = m.path->pass(view, equation_of(l), lanes_.start[l]);
            if (move != next_move::step)
                return move == next_move::restart && (m.guard.check_attempt(), begin_leg(l));
            aim(l);
        }
        m.guard.check_attempt(m.stiff_steps.count());
        if (m.jump.wants_look(lanes_.tau[l], lanes_.proposal[l])) {
            m.jump.look(equation_of(l), *m.allowed, lanes::get(lanes_.y, l), lanes_.tau[l],
                        lanes_.limit[l]);
            take_tolerances(l);
            aim(l);
        }
        m.guard.check_step(lanes_.tau[l], lanes_.proposal[l]);
        return true;
    }

    void take_tolerances(std::size_t l) {
        for (std::size_t i = 0; i < lanes::size; ++i)
            lanes_.abs_tol[i][l] = members_[l].allowed->least(i);
    }

    BOOST_NOINLINE void watch_for_stiffness(std::size_t l) {
        member& m = members_[l];
        state stage = lanes::get(lanes_.last_stage, l);
        state slope = lanes::get(lanes_.k[runge_kutta::last - 1], l);
        const stiffness_reading seen = runge_kutta::read_last_stages(
            space_, *m.allowed, stage, slope, lanes::get(lanes_.y, l),
            lanes::get(lanes_.k[runge_kutta::last], l), lanes_.tau[l] - lanes_.start[l]);
        m.stiff_steps.add(runge_kutta::is_stiff(seen), std::exchange(m.unread_steps, 0));
    }

    /// Only a very long run is given up for being stiff.
    static constexpr std::size_t steps_between_readings = 256;

    /// If it has `failed`, the exception is in flight.
    template <class Deliver>
    BOOST_NOINLINE void finish(std::size_t l, bool failed, Deliver& deliver) {
        member& m = members_[l];
        count(l);
        record<state, real> kept = m.path->finish();
        kept.steps = m.work.steps;
        kept.evaluations = m.work.evaluations;
        if (failed)
            kept.failure = explain_failure(method::name, m.path->time_reached(lanes_.tau[l]));
        m.path.reset();
        --busy_;
        deliver(m.index, std::move(kept));
    }

    void fill_idle_lanes() {
        if (busy_ == width)
            return;
        for (model_ = 0; !members_[model_].path;)
            ++model_;
        for (std::size_t l = 0; l < width; ++l) {
            if (members_[l].path)
                continue;
            set_system(l, systems_[model_].held);
            lanes::put(lanes::get(lanes_.y, model_), lanes_.y, l);
            for (auto& slopes : lanes_.k)
                lanes::put(state{}, slopes, l);
            lanes_.set_clock(l, members_[model_].form.clock());
            lanes_.limit[l] = lanes_.tau[l] = lanes_.tau[model_];
            lanes_.proposal[l] = 0;
            for (auto& each : lanes_.abs_tol)
                each[l] = 1;
            lanes_.first_read[l] = lanes_.alert[l] = lanes_.direction * largest_finite<real>();
            lanes_.least[l] = -largest_finite<real>();
        }
    }

    lanes lanes_;
    slot systems_[width]; // std::array could not destroy them
    std::array<member, width> members_;
    space_of<Types> space_;
    segment<state, real> spare_;
    real t0_;
    real t1_;
    const solve_options<state, real>& options_;
    std::size_t busy_ = 0;
    std::size_t model_ = 0; ///< the lane that idle ones copy
};

} // namespace conformable::detail

#endif
