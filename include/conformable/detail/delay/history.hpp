// The state before the start of a run with delays.
#ifndef CONFORMABLE_DETAIL_DELAY_HISTORY_HPP
#define CONFORMABLE_DETAIL_DELAY_HISTORY_HPP

#include <conformable/detail/state/norm.hpp>

#include <functional>
#include <optional>
#include <string>
#include <utility>

namespace conformable::detail::delay {

template <class State, class Time>
class history {
public:
    using function = std::function<void(const Time&, box<State>&)>;

    explicit history(function source) : source_(std::move(source)) {}

    /// The state at s, until the next call; null if it is unfit for a run with states like y.
    template <class Space>
    const State* at(const Space& space, const Time& s, const State& y) {
        if (time_ != s) {
            time_.reset();
            source_(s, value_);
            if (!detail::same_size(*value_, y) || !all_finite(space, *value_))
                return nullptr;
            time_ = s;
        }
        return &*value_;
    }

    /// Why the last call gave null.
    std::string fault(const Time& s, const State& y) const {
        const std::string start = "the history at t = " + to_text(s);
        if (detail::same_size(*value_, y))
            return start + " is NaN or infinite";
        return start + " has " + to_text(detail::components(*value_).size) +
               " components, and the state has " + to_text(detail::components(y).size);
    }

    void forget() { time_.reset(); }

private:
    function source_;
    box<State> value_;
    std::optional<Time> time_;
};

} // namespace conformable::detail::delay

#endif
