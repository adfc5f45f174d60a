// Takes the options of a solve to vectors, and brings its record back.
#ifndef CONFORMABLE_DETAIL_COMPILED_SOLVING_HPP
#define CONFORMABLE_DETAIL_COMPILED_SOLVING_HPP

#include <conformable/detail/compiled/systems.hpp>

#include <memory>
#include <type_traits>
#include <utility>

namespace conformable::detail::compiled {

template <class State>
event_action<numbers, double> action_on_vectors(const event_action<State, double>& action) {
    if (!action)
        return nullptr;
    return [action](numbers& x, double t) {
        bool goes_on = true;
        as_state<State>(x, [&](State& y) { goes_on = action(y, t); });
        return goes_on;
    };
}

inline options options_on_vectors(no_options /*none*/) {
    return {};
}

inline const options& options_on_vectors(const options& given) {
    return given;
}

template <class State>
options options_on_vectors(const solve_options<State>& given) {
    // A member that is added to the options stops the build here.
    const auto& [outputs, stops, events, max_steps, progress, schedules, check, nonnegative] =
        given;
    options own{outputs, stops, {}, max_steps, progress, {}, check, nonnegative};
    own.events.resize(events.size());
    for (std::size_t k = 0; k < events.size(); ++k) {
        if (events[k].condition)
            own.events[k].condition = [condition = events[k].condition](const numbers& x,
                                                                        double t) {
                return condition(*state_of<State>(x), t);
            };
        own.events[k].direction = events[k].direction;
        own.events[k].action = action_on_vectors(events[k].action);
    }
    for (const auto& each : schedules)
        own.schedules.push_back({each.times, action_on_vectors(each.action)});
    return own;
}

template <class State>
class curve_of final : public curve<State, double> {
public:
    explicit curve_of(std::shared_ptr<const curve<numbers, double>> source)
        : source_(std::move(source)) {}

    void read(const double& t, State& out) const override {
        numbers x = vector_of(out);
        source_->read(t, x);
        compiled::copy(x, out);
    }

    const run_clock<double>& read_slope(const double& t, State& out) const override {
        numbers x = vector_of(out);
        const run_clock<double>& clock = source_->read_slope(t, x);
        compiled::copy(x, out);
        return clock;
    }

    void visit(std::size_t component, const piece_visitor<double>& job) const override {
        source_->visit(component, job);
    }

private:
    std::shared_ptr<const curve<numbers, double>> source_;
};

template <class State>
record<State, double> record_as(result&& kept) {
    if constexpr (std::is_same_v<State, numbers>) {
        return std::move(kept);
    } else {
        record<State, double> own;
        own.states = std::vector<State>(kept.states.size());
        for (std::size_t k = 0; k < kept.states.size(); ++k)
            compiled::copy(kept.states[k], own.states[k]);
        own.events = std::vector<occurrence<State, double>>(kept.events.size());
        for (std::size_t k = 0; k < kept.events.size(); ++k) {
            own.events[k].index = kept.events[k].index;
            own.events[k].time = kept.events[k].time;
            compiled::copy(kept.events[k].state, own.events[k].state);
        }
        if (kept.between)
            own.between = std::make_shared<curve_of<State>>(kept.between);
        static_cast<run_report<double>&>(own) = std::move(kept);
        return own;
    }
}

/// `solver` is one of the library's.
template <bool HasDelays, class Solver, class System, class State, class Options>
record<State, double> solve_on_vectors(Solver solver, const stepper_recipe& stepper, System& f,
                                       const State& y0, double t0, double t1,
                                       const Options& given) {
    system_on_vectors<State, System> own(f);
    return compiled::record_as<State>(solver(stepper, own.template reference<HasDelays>(),
                                             vector_of(y0), t0, t1,
                                             compiled::options_on_vectors(given)));
}

} // namespace conformable::detail::compiled

#endif
