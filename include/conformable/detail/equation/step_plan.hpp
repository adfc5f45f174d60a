// A method's plan for its next step, and the two ways back: to the last accepted step, and to the
// step from before a restart.
#ifndef CONFORMABLE_DETAIL_EQUATION_STEP_PLAN_HPP
#define CONFORMABLE_DETAIL_EQUATION_STEP_PLAN_HPP

#include <conformable/detail/support/real.hpp>

#include <optional>
#include <tuple>
#include <utility>

namespace conformable::detail {

struct no_choices {};

/// `Choices` is whatever else a rejection changes, such as the order.
template <class Time, class Choices = no_choices>
class step_plan {
public:
    explicit step_plan(Choices first = {}) : choices(std::move(first)) {}

    Time step = 0;
    Choices choices;

    /// Before an attempt first changes `step` or `choices`.
    void keep() {
        if (!kept_)
            kept_.emplace(step, choices);
    }

    /// Undoes what attempts have changed since the last accepted step. False if there were none.
    bool revert() {
        if (kept_)
            std::tie(step, choices) = *kept_;
        return kept_.has_value();
    }

    /// The step before any rejection.
    const Time& first_step() const { return kept_ ? kept_->first : step; }

    /// A step is accepted, for which this length was `wanted`. A stop may have made it shorter.
    void accept(const Time& wanted, const Time& next) {
        last_wanted_ = wanted;
        step = next;
        kept_.reset();
    }

    /// After a stop or an action, with a step of at most `longest`. Gives the length that served
    /// before, or 0 if no step has been accepted since the last start.
    Time restart(const Time& longest) {
        revert();
        const Time before = last_wanted_ == 0 ? Time(0) : largest_magnitude(step, last_wanted_);
        accept(0, longest);
        return before;
    }

    /// The next restart resumes nothing.
    void forget_steps() { last_wanted_ = 0; }

private:
    std::optional<std::pair<Time, Choices>> kept_;
    Time last_wanted_ = 0;
};

} // namespace conformable::detail

#endif
