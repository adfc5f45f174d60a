// The state before the start of a run with delays.
#ifndef CONFORMABLE_DETAIL_DELAY_HISTORY_HPP
#define CONFORMABLE_DETAIL_DELAY_HISTORY_HPP

#include <conformable/detail/equation/recipe.hpp>
#include <conformable/detail/state/norm.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail::delay {

template <class State, class Time>
class history {
public:
    using function = std::function<void(const Time&, box<State>&)>;

    history(function source, bool is_constant)
        : source_(std::move(source)), is_constant_(is_constant) {}

    void describe(stepper_recipe& recipe) const {
        recipe.history = [source = source_](double t) {
            box<State> y;
            source(t, y);
            return vector_of(*y);
        };
        recipe.is_history_constant = is_constant_;
    }

    void forget() {
        entries_.clear();
        used_ = 0;
    }
    /// Within one evaluation of f, each of a few times is computed once.
    void begin_evaluation() { used_ = 0; }

    /// The state at s, until the next call; null if it is unfit for a run with states like y.
    template <class Space>
    const State* at(const Space& space, const Time& s, const State& y) {
        // The states that f holds must not move.
        entries_.reserve(most_entries);
        const Time key = is_constant_ ? Time(0) : s;
        for (std::size_t k = 0; k < used_; ++k) {
            if (entries_[k].time == key)
                return std::addressof(*entries_[k].value);
        }
        used_ = (std::min)(used_ + 1, most_entries);
        if (entries_.size() < used_)
            entries_.emplace_back();
        entry& own = entries_[used_ - 1];
        if (own.time != key) {
            own.time.reset();
            source_(s, own.value);
            if (!detail::same_size(*own.value, y) || !all_finite(space, *own.value))
                return nullptr;
            own.time = key;
        }
        return std::addressof(*own.value);
    }

    /// Why the last call gave null.
    std::string fault(const Time& s, const State& y) const {
        const State& value = *entries_[used_ - 1].value;
        const std::string start = "the history at t = " + to_text(s);
        if (detail::same_size(value, y))
            return start + " is NaN or infinite";
        return start + " has " + to_text(detail::components(value).size) +
               " components, and the state has " + to_text(detail::components(y).size);
    }

private:
    static constexpr std::size_t most_entries = 32;

    struct entry {
        box<State> value;
        std::optional<Time> time;
    };

    function source_;
    bool is_constant_;
    std::vector<entry> entries_;
    std::size_t used_ = 0;
};

} // namespace conformable::detail::delay

#endif
