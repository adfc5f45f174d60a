// The error that an adaptive method allows in each component. Every decision of a run weighs the
// components by it.
#ifndef CONFORMABLE_DETAIL_STATE_TOLERANCES_HPP
#define CONFORMABLE_DETAIL_STATE_TOLERANCES_HPP

#include <conformable/detail/state/given_tolerance.hpp>
#include <conformable/detail/state/norm.hpp>
#include <conformable/detail/support/table.hpp>

#include <boost/assert.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <vector>

namespace conformable::detail {

template <class State, class Value>
class tolerances {
public:
    tolerances(const char* where, const number_or_absolute_tolerance<Value>& absolute,
               const Value& relative)
        : given_(absolute), given_relative_(relative),
          uniform_(where, absolute.smallest, relative) {
        if (!given_.each)
            return;
        for (const Value& each : *given_.each)
            require_tolerances(where, each, relative);
        if (!has_components_v<State>)
            throw_error<std::invalid_argument>(
                where, "an absolute_tolerance needs a state whose components can be iterated");
    }

    /// Takes the given tolerances for the components that x holds in this process.
    template <class In>
    void fit(const char* where, [[maybe_unused]] const In& x) {
        std::size_t size = 1;
        std::size_t first = 0;
        if constexpr (has_components_v<State>) {
            size = detail::components(x).size;
            if (given_.each) {
                require_count(where, "absolute tolerance", given_.each->size(), x);
                first = first_local_index(x);
            }
        }
        abs_tols_.resize(size);
        for (std::size_t i = 0; i < (std::min)(size, abs_tols_.size()); ++i)
            set_abs_tol(i, factor_ * (given_.each ? (*given_.each)[first + i] : given_.smallest));
    }

    /// From the next `fit` on, the tolerances are those that were given times this factor.
    void scale(const Value& factor) {
        BOOST_ASSERT(factor > 0);
        factor_ = factor;
        uniform_.set(factor * given_.smallest, factor * given_relative_);
    }

    const number_or_absolute_tolerance<Value>& given() const { return given_; }
    const Value& given_relative() const { return given_relative_; }

    const Value& relative() const { return uniform_.relative(); }
    /// The smallest that was given.
    const Value& absolute() const { return uniform_.absolute(); }
    bool is_per_component() const { return given_.each != nullptr; }

    /// The error allowed in a component that is zero. A state that hides its components has one.
    const Value& abs_tol(std::size_t i) const { return abs_tols_[i]; }
    const Value* abs_tol() const { return abs_tols_.data(); }
    std::size_t size() const { return abs_tols_.size(); }
    void set_abs_tol(std::size_t i, const Value& abs_tol) {
        abs_tols_[i] = (std::max)(abs_tol, smallest_normal<Value>());
    }

    void tighten(std::size_t i, int times) { set_abs_tol(i, abs_tols_[i] / times); }

    /// Gives allowed(i, before, after) for a component that goes from `before` to `after`.
    CONFORMABLE_DETAIL_INLINE auto by_component() const {
        return [abs_tol = abs_tols_.data(),
                relative = relative()](std::size_t i, const auto& before, const auto& after)
                   CONFORMABLE_DETAIL_INLINE_LAMBDA {
                       return allowed_error(abs_tol[i], relative, before, after);
                   };
    }

    /// The largest |error| / allowed; infinity if `error` or `after` is not finite. May overwrite
    /// `error`.
    template <class Space, class Error>
    Value norm(const Space& space, Error& error, const State& before, const State& after) const {
        if constexpr (has_components_v<State> && has_components_v<Error>)
            return weighted_norm(space, by_component(), error, before, after);
        else
            return tolerance<Value>("", *std::min_element(abs_tols_.begin(), abs_tols_.end()),
                                    relative())
                .norm(space, error, before, after);
    }

    /// The norm of x, which is left as it is, beside the state y.
    template <class Space>
    Value norm_at(const Space& space, const State& x, const State& y) const {
        if constexpr (has_components_v<State>) {
            return norm(space, x, y, y);
        } else {
            box<State> copy(x);
            return norm(space, *copy, y, y);
        }
    }

private:
    number_or_absolute_tolerance<Value> given_;
    Value given_relative_;
    Value factor_ = 1;
    tolerance<Value> uniform_;
    table<Value, is_small_v<State> ? fixed_size_v<State> : 0> abs_tols_;
};

} // namespace conformable::detail

#endif
