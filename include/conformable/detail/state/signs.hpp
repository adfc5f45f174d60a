// The components of a state that must not be negative.
#ifndef CONFORMABLE_DETAIL_STATE_SIGNS_HPP
#define CONFORMABLE_DETAIL_STATE_SIGNS_HPP

#include <conformable/detail/state/components.hpp>

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace conformable::detail {

/// It knows only the components of this process.
class sign_rule {
public:
    sign_rule() = default;
    explicit sign_rule(std::vector<char> flags) : flags_(std::move(flags)), is_on_(true) {}

    /// Below zero f is flat, so a constraint would no longer fix its unknown there. In these
    /// components it goes on as a straight line: see equation::evaluate_unscaled.
    sign_rule reflecting(std::vector<char> algebraic) const {
        sign_rule rule = *this;
        rule.reflected_ = std::move(algebraic);
        return rule;
    }
    bool reflects() const { return !reflected_.empty(); }

    /// As `apply`, but the reflected ones become positive. Gives whether any did.
    template <class State>
    bool mirror(State& y) const {
        bool has_any = false;
        auto x = detail::components(y).first;
        for (std::size_t i = 0; i < flags_.size(); ++i, ++x) {
            if (flags_[i] != 0 && *x < 0 && reflected_[i] != 0)
                *x = -*x, has_any = true;
        }
        apply(y);
        return has_any;
    }

    /// The same on every process.
    bool is_on() const { return is_on_; }
    bool holds_for(std::size_t i) const { return is_on_ && flags_[i] != 0; }

    template <class State>
    bool is_broken_by([[maybe_unused]] const State& y) const {
        if constexpr (is_real_v<component_t<State>>) {
            auto x = detail::components(y).first;
            for (std::size_t i = 0; i < flags_.size(); ++i, ++x) {
                if (flags_[i] != 0 && *x < 0)
                    return true;
            }
        }
        return false;
    }

    /// Raises the negative ones to zero.
    template <class State>
    void apply([[maybe_unused]] State& y) const {
        if constexpr (is_real_v<component_t<State>>) {
            auto x = detail::components(y).first;
            for (std::size_t i = 0; i < flags_.size(); ++i, ++x) {
                if (flags_[i] != 0 && *x < 0)
                    *x = 0;
            }
        }
    }

    /// The same for component i alone.
    template <class Number>
    Number applied([[maybe_unused]] std::size_t i, const Number& x) const {
        if constexpr (is_real_v<Number>) {
            if (holds_for(i) && x < 0)
                return 0;
        }
        return x;
    }

    /// Calls job(y), or job(a copy to which the rule is applied).
    template <class State, class Job>
    void with_applied(const State& y, Job job) const {
        std::optional<box<State>> copy;
        if constexpr (is_real_v<component_t<State>>) {
            if (is_broken_by(y))
                apply(*copy.emplace(y));
        }
        job(copy ? std::as_const(**copy) : y);
    }

private:
    std::vector<char> flags_;
    std::vector<char> reflected_;
    bool is_on_ = false;
};

} // namespace conformable::detail

#endif
