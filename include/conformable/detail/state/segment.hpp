// One accepted step as a polynomial.
#ifndef CONFORMABLE_DETAIL_STATE_SEGMENT_HPP
#define CONFORMABLE_DETAIL_STATE_SEGMENT_HPP

#include <conformable/detail/state/state_space.hpp>

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <vector>

namespace conformable::detail {

/// y(τ) = Σ c_k s^k, with s = (τ - origin) / unit. It is a value that knows no system and no
/// method, and many threads may read it at once.
template <class State, class Time>
class segment {
public:
    /// Makes room for c_0 to c_degree, each of the size of `like`.
    CONFORMABLE_DETAIL_INLINE void shape(const Time& origin, const Time& unit, std::size_t degree,
                                         const State& like) {
        origin_ = origin;
        per_unit_ = 1 / unit;
        degree_ = degree;
        if (terms_.size() <= degree)
            terms_.resize(degree + 1);
        if constexpr (!is_small_v<State>) {
            for (std::size_t k = 0; k <= degree; ++k)
                resize_like("segment", *terms_[k], like);
        }
    }

    const Time& origin() const { return origin_; }
    const Time& per_unit() const { return per_unit_; }
    std::size_t degree() const { return degree_; }
    State& operator[](std::size_t k) { return *terms_[k]; }
    const State& operator[](std::size_t k) const { return *terms_[k]; }

    /// A copy that uses the room it has.
    void assign(const segment& other) {
        origin_ = other.origin_;
        per_unit_ = other.per_unit_;
        degree_ = other.degree_;
        terms_.assign(other.terms_.data(), other.terms_.data() + degree_ + 1);
    }

    /// The same polynomial, with a new origin and unit.
    template <class Space>
    void recentre(const Space& space, const Time& origin, const Time& unit) {
        using value = typename Space::value_type;
        const auto shift = static_cast<value>(Time((origin - origin_) * per_unit_));
        for (std::size_t done = 0; done < degree_ && shift != 0; ++done) {
            for (std::size_t k = degree_; k-- > done;)
                space.combine(*terms_[k], once(*terms_[k]), times(shift, *terms_[k + 1]));
        }
        const auto ratio = static_cast<value>(Time(unit * per_unit_));
        value power = 1;
        for (std::size_t k = 1; k <= degree_; ++k)
            space.combine(*terms_[k], times(power *= ratio, *terms_[k]));
        origin_ = origin;
        per_unit_ = 1 / unit;
    }

    /// Component i alone.
    CONFORMABLE_DETAIL_INLINE component_t<State> component(const Time& tau, std::size_t i) const {
        const auto s =
            static_cast<real_part_t<component_t<State>>>(Time((tau - origin_) * per_unit_));
        component_t<State> sum = component_at(*terms_[degree_], i);
        for (std::size_t k = degree_; k-- > 0;)
            sum = s * sum + component_at(*terms_[k], i);
        return sum;
    }

    component_t<State> term(std::size_t k, std::size_t i) const {
        auto x = detail::components(*terms_[k]).first;
        if constexpr (is_contiguous_v<State>)
            return x[i];
        for (; i > 0; --i)
            ++x;
        return *x;
    }

    /// By τ.
    template <class Space>
    void differentiate(const Space& space, const Time& tau, State& out) const {
        using value = typename Space::value_type;
        const auto s = static_cast<value>(Time((tau - origin_) * per_unit_));
        for (std::size_t k = degree_ + 1; k-- > (degree_ > 0 ? 1 : 0);) {
            const auto weight = static_cast<value>(Time(static_cast<Time>(k) * per_unit_));
            space.combine(out, times(k == degree_ ? value(0) : s, out), times(weight, *terms_[k]));
        }
    }

    /// Horner's rule.
    template <class Space>
    CONFORMABLE_DETAIL_INLINE void evaluate(const Space& space, const Time& tau, State& out) const {
        const auto s = static_cast<typename Space::value_type>(Time((tau - origin_) * per_unit_));
        const auto sum_in = [&](State& sum) CONFORMABLE_DETAIL_INLINE_LAMBDA {
            space.copy(*terms_[degree_], sum);
            for (std::size_t k = degree_; k-- > 0;)
                space.combine(sum, times(s, sum), once(*terms_[k]));
        };
        if constexpr (is_small_v<State>) {
            State sum{};
            sum_in(sum);
            out = sum;
        } else {
            sum_in(out);
        }
    }

private:
    Time origin_ = 0;
    Time per_unit_ = 0;
    std::size_t degree_ = 0;
    std::vector<box<State>> terms_;
};

/// A segment of vectors that is only read from now on. It takes one allocation, and not one for
/// each coefficient, which would cost more than the step.
template <class State, class Time>
class packed_segment {
    using number = component_t<State>;

public:
    void assign(const segment<State, Time>& other) {
        origin_ = other.origin();
        per_unit_ = other.per_unit();
        const std::size_t size = other[0].size();
        terms_.resize((other.degree() + 1) * size);
        for (std::size_t i = 0, place = 0; i < size; ++i) {
            for (std::size_t k = other.degree() + 1; k-- > 0;)
                terms_[place++] = other[k][i];
        }
        count_ = other.degree() + 1;
    }

    const Time& origin() const { return origin_; }
    const Time& per_unit() const { return per_unit_; }
    std::size_t degree() const { return count_ - 1; }
    number term(std::size_t k, std::size_t i) const { return terms_[i * count_ + degree() - k]; }

    template <class Space>
    void differentiate(const Space& /*space*/, const Time& tau, State& out) const {
        const auto s = static_cast<number>(Time((tau - origin_) * per_unit_));
        for (std::size_t i = 0; i < out.size(); ++i) {
            number sum = 0;
            for (std::size_t k = degree(); k > 0; --k)
                sum = s * sum + static_cast<number>(k) * term(k, i);
            out[i] = sum * static_cast<number>(per_unit_);
        }
    }

    /// `out` has the right size.
    template <class Space>
    void evaluate(const Space& /*space*/, const Time& tau, State& out) const {
        const auto s = static_cast<number>(Time((tau - origin_) * per_unit_));
        const number* term = terms_.data();
        for (number& each : out) {
            number sum = *term++;
            for (std::size_t k = 1; k < count_; ++k)
                sum = s * sum + *term++;
            each = sum;
        }
    }

private:
    Time origin_ = 0;
    Time per_unit_ = 0;
    std::size_t count_ = 0;
    std::vector<number> terms_; ///< of one component after another, from the highest power down
};

/// Consecutive segments, of a run in either direction.
template <class State, class Time, class Segment = segment<State, Time>>
class segment_chain {
public:
    bool empty() const { return links_.empty(); }
    const Time& end() const { return links_.back().end; }
    void clear() { links_.clear(); }
    /// Each has a polynomial and its end.
    const auto& links() const { return links_; }

    void append(const segment<State, Time>& next, const Time& end) {
        Segment copy;
        copy.assign(next);
        links_.push_back({std::move(copy), end});
    }

    /// The segment that holds τ, or the nearest one.
    const Segment& at(const Time& tau, const Time& direction) const {
        return (std::min)(find(tau, direction), links_.end() - 1)->polynomial;
    }

    void drop_before(const Time& tau, const Time& direction) {
        links_.erase(links_.begin(), find(tau, direction));
    }

    /// Drops what lies beyond τ, for a run that starts afresh there.
    void cut_at(const Time& tau, const Time& direction) {
        if (empty())
            return;
        links_.erase(std::min<typename std::vector<link>::const_iterator>(find(tau, direction),
                                                                          links_.cend() - 1) +
                         1,
                     links_.cend());
        links_.back().end = tau;
    }

private:
    struct link {
        Segment polynomial;
        Time end;
    };

    auto find(const Time& tau, const Time& direction) const {
        return std::partition_point(links_.begin(), links_.end(), [&](const link& each) {
            return direction * (tau - each.end) > 0;
        });
    }

    std::vector<link> links_;
};

} // namespace conformable::detail

#endif
