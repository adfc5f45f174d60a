// Takes many members along their courses, in vector lanes that are refilled as members finish.
#ifndef CONFORMABLE_DETAIL_SWEEP_LANE_SWEEP_HPP
#define CONFORMABLE_DETAIL_SWEEP_LANE_SWEEP_HPP

#include <conformable/detail/methods/runge_kutta/control.hpp>
#include <conformable/detail/run/solver.hpp>
#include <conformable/detail/sweep/lane_runs.hpp>

#include <boost/assert.hpp>

#include <array>
#include <cstddef>
#include <memory>
#include <new>
#include <optional>
#include <utility>

namespace conformable::detail {

/// One lane, as a course sees a method.
template <class Lanes, class Types = typename Lanes::types>
class lane_view : public method_base<Types> {
    using state_type = typename Types::state_type;
    using real = typename Types::time_type;

public:
    lane_view(Lanes& all, std::size_t lane, const tolerances_of<Types>& allowed,
              segment<state_type, real>& spare)
        : all_(all), allowed_(allowed), l_(lane), y_(Lanes::get(all.y, lane)), segment_(spare) {}

    const tolerances_of<Types>& allowed() const { return allowed_; }
    real tau() const { return all_.tau[l_]; }
    const state_type& state() const { return y_; }

    CONFORMABLE_DETAIL_INLINE void interpolate(real at, state_type& out) const {
        all_.interpolate(l_, at, out);
    }

    const segment<state_type, real>& last_segment() {
        if (!std::exchange(has_segment_, true))
            all_.write(l_, segment_);
        return segment_;
    }

private:
    Lanes& all_;
    const tolerances_of<Types>& allowed_;
    std::size_t l_;
    state_type y_;
    segment<state_type, real>& segment_;
    bool has_segment_ = false;
};

/// A lane with no member stands still, with a copy of a busy lane's system and state.
template <class Method, class System>
class lane_sweep {
    using types = typename Method::types;
    using state = typename types::state_type;
    using real = typename types::time_type;
    using lanes = typename lanes_of<Method>::type;
    static constexpr std::size_t width = lanes::width;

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
    void add(std::size_t index, run<Method>& given, const System& system, const state& y0,
             Deliver& deliver) {
        BOOST_ASSERT(has_room());
        std::size_t l = 0;
        while (members_[l].course)
            ++l;
        member& m = members_[l];
        given.fit(y0);
        set_system(l, system);
        m.form.clock() = given.clock();
        m.course.emplace(space_, m.form.clock(), y0, t0_, t1_, given.max_dt(), options_);
        m.index = index;
        m.work = {};
        m.jump = {};
        m.unread_steps = 0;
        lanes_.proposal[l] = 0;
        const real length = m.course->length();
        m.guard.begin_whole(length, options_.max_steps);
        m.sees_each_step = options_.max_steps > 0 || m.course->is_capped();
        m.allowed = given.method().allowed();
        take_tolerances(l);
        lanes_.rel_tol[l] = given.method().allowed().relative();
        lanes_.least_step[l] = m.guard.least_step();
        // As in solve, but a share of τ, which needs no change of clock.
        lanes_.longest[l] = is_finite(given.max_dt())
                                ? infinity<real>()
                                : share_of_interval(real(0), length, Method::fewest_steps);
        lanes_.attempts[l] = lanes_.steps[l] = 0;
        lanes_.admit(l, given.method(), length);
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
                return finish(members_[lanes_.calling].course ? lanes_.calling : model_, true,
                              deliver);
            }
            for (std::size_t l = 0; l < width; ++l) {
                if (lanes_.wants_attention[l] == 0)
                    continue;
                if (members_[l].course)
                    guarded(l, deliver, [&] { return attend(l); });
                else
                    lanes_.attempts[l] = lanes_.steps[l] = 0;
            }
        }
    }

private:
    struct member : attempt_watch<types> {
        std::size_t index = 0;
        tau_form<real> form;
        std::optional<detail::course<state, real, space_of<types>>> course;
        std::optional<tolerances_of<types>> allowed;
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
        return equation{members_[l].form, space_, unwrap(systems_[l].held), members_[l].work};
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
        lanes_.tau[l] = m.counted_to = 0;
        const auto f = equation_of(l);
        if (m.jump.finish(*m.allowed))
            take_tolerances(l);
        if (!m.course->begin_leg(lane_view<lanes>(lanes_, l, *m.allowed, spare_), f))
            return false;
        check_leg_start<Method>(*m.course, f, m.guard);
        state y = m.course->leg_start();
        state slope{};
        evaluate_first_slope(f, y, slope, real(0));
        lanes::put(y, lanes_.y, l);
        lanes_.set_clock(l, m.form.clock());
        aim(l);
        lanes_.start_leg(l, f, *m.allowed, y, slope);
        m.stiff_steps = {};
        return true;
    }

    CONFORMABLE_DETAIL_INLINE void aim(std::size_t l) {
        member& m = members_[l];
        const real limit = lanes_.limit[l] = m.course->limit(lanes_.tau[l]);
        const real read = lanes_.first_read[l] = m.course->first_read();
        lanes_.alert[l] = m.sees_each_step || m.jump.is_on()      ? 0
                          : lanes_.direction * (read - limit) < 0 ? read
                                                                  : limit;
    }

    CONFORMABLE_DETAIL_INLINE void count(std::size_t l) {
        member& m = members_[l];
        const auto attempts = static_cast<std::size_t>(std::exchange(lanes_.attempts[l], 0));
        const auto steps = static_cast<std::size_t>(std::exchange(lanes_.steps[l], 0));
        m.work.steps += steps;
        m.work.rejections += attempts - (std::min)(attempts, steps);
        m.unread_steps += steps;
        m.work.evaluations += lanes_.take_evaluations(l, attempts);
        // The guard counts the last attempt itself.
        m.guard.count_steps(lanes_.tau[l] - std::exchange(m.counted_to, lanes_.tau[l]), steps,
                            attempts > 0 ? attempts - 1 : 0);
    }

    /// Gives whether the member goes on.
    CONFORMABLE_DETAIL_INLINE bool attend(std::size_t l) {
        for (bool stays_alone = true; stays_alone;) {
            stays_alone = lanes_.attempt_alone(l, equation_of(l), *members_[l].allowed);
            if (!take_in(l))
                return false;
        }
        return true;
    }

    CONFORMABLE_DETAIL_INLINE bool take_in(std::size_t l) {
        member& m = members_[l];
        count(l);
        if (lanes_.accepted[l] != 0) {
            if (m.unread_steps >= steps_between_readings)
                watch_for_stiffness(l);
            lane_view<lanes> view(lanes_, l, *m.allowed, spare_);
            const next_move move = m.course->pass(view, equation_of(l), lanes_.start[l]);
            if (move != next_move::step)
                return move == next_move::restart &&
                       (meet(m.guard.check_attempt(), l), begin_leg(l));
            aim(l);
        }
        m.check(
            lanes_.tau[l], m.stiff_steps.count(), [&] { return lanes_.proposal[l]; },
            [&](stall kind) { meet(kind, l); },
            [&] {
                m.jump.look(equation_of(l), *m.allowed, lanes::get(lanes_.y, l), lanes_.tau[l],
                            lanes_.limit[l]);
                take_tolerances(l);
                aim(l);
            });
        return true;
    }

    CONFORMABLE_DETAIL_INLINE void meet(stall kind, std::size_t l) {
        if (CONFORMABLE_DETAIL_USUALLY(kind == stall::none))
            return;
        const state y = lanes::get(lanes_.y, l);
        member& m = members_[l];
        const stalled_run<types> trouble{kind,    y,          lanes_.tau[l], lanes_.proposal[l],
                                         m.guard, &*m.allowed};
        with_system_hidden<types>(equation_of(l),
                                  [&](const auto& f) { rescue_or_give_up(f, trouble); });
    }

    void take_tolerances(std::size_t l) {
        for (std::size_t i = 0; i < lanes::size; ++i)
            lanes_.abs_tol[i][l] = members_[l].allowed->abs_tol(i);
    }

    BOOST_NOINLINE void watch_for_stiffness(std::size_t l) {
        member& m = members_[l];
        m.stiff_steps.add(runge_kutta::is_stiff(lanes_.read_stiffness(l, *m.allowed)),
                          std::exchange(m.unread_steps, 0));
    }

    /// Only a very long run is given up for being stiff.
    static constexpr std::size_t steps_between_readings = 256;

    /// If it has `failed`, the exception is in flight.
    template <class Deliver>
    BOOST_NOINLINE void finish(std::size_t l, bool failed, Deliver& deliver) {
        member& m = members_[l];
        count(l);
        BOOST_ASSERT(m.course && busy_ > 0);
        record<state, real> kept = m.course->finish();
        kept.note_run(m.work, names_of<Method>());
        if (failed) {
            kept.end = m.course->time_reached(lanes_.tau[l]);
            kept.failure = explain_failure(Method::name, kept.end);
        }
        m.course.reset();
        --busy_;
        deliver(m.index, std::move(kept));
    }

    void fill_idle_lanes() {
        if (busy_ == width)
            return;
        for (model_ = 0; !members_[model_].course;)
            ++model_;
        for (std::size_t l = 0; l < width; ++l) {
            if (members_[l].course)
                continue;
            set_system(l, systems_[model_].held);
            lanes::put(lanes::get(lanes_.y, model_), lanes_.y, l);
            lanes_.stand_still(l);
            lanes_.set_clock(l, members_[model_].form.clock());
            lanes_.limit[l] = lanes_.tau[l] = lanes_.tau[model_];
            lanes_.proposal[l] = 0;
            for (auto& each : lanes_.abs_tol)
                each[l] = 1;
            lanes_.first_read[l] = lanes_.alert[l] = lanes_.direction * largest_finite<real>();
            lanes_.least_step[l] = -largest_finite<real>();
        }
    }

    lanes lanes_;
    slot systems_[width]; // std::array could not destroy them
    std::array<member, width> members_;
    space_of<types> space_;
    segment<state, real> spare_;
    real t0_;
    real t1_;
    const solve_options<state, real>& options_;
    std::size_t busy_ = 0;
    std::size_t model_ = 0; ///< the lane that idle ones copy
};

} // namespace conformable::detail

#endif
