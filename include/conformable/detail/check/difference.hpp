// How far two runs of one problem are apart.
#ifndef CONFORMABLE_DETAIL_CHECK_DIFFERENCE_HPP
#define CONFORMABLE_DETAIL_CHECK_DIFFERENCE_HPP

#include <conformable/detail/check/size_watch.hpp>
#include <conformable/detail/run/record.hpp>

#include <boost/assert.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace conformable::detail {

/// The largest difference so far, as it grows along the run. It is in units of the scales.
template <class Time, class Real>
class difference {
public:
    explicit difference(const Time& t0) : last_time_(t0) {}

    Real largest() const { return rises_.empty() ? Real(0) : rises_.back().size; }

    /// The last time compared before it has passed this level, or else `end`.
    Time below_until(const Real& level, const Time& end) const {
        const auto first = first_above(level);
        return first == rises_.end() ? end : first->after;
    }

    /// Whether it has leapt above this level within one step, as when a run has missed a pulse.
    /// Errors that the problem magnifies grow little in a step.
    bool leaps_above(const Real& level) const {
        return std::any_of(first_above(level), rises_.end(),
                           [](const rise& each) { return each.is_leap; });
    }

    /// In the order of the run.
    void add(const Time& t, const Real& size) {
        if (size > largest())
            rises_.push_back(
                {last_time_, size, size > leap * (std::min)(at_nodes_[0], at_nodes_[1])});
        last_time_ = t;
    }

    /// A step of run 0 or 1 ends at the last time.
    void end_step(std::size_t run) { at_nodes_[run] = largest(); }

private:
    static constexpr int leap = 100;

    struct rise {
        Time after;
        Real size;
        bool is_leap;
    };

    auto first_above(const Real& level) const {
        return std::partition_point(rises_.begin(), rises_.end(),
                                    [&](const rise& each) { return each.size <= level; });
    }

    std::vector<rise> rises_;
    std::array<Real, 2> at_nodes_{};
    Time last_time_;
};

/// What a comparison overlooks. The shifts are shares of the run so far.
template <class Real>
struct leniency {
    Real event_shift;
    Real jump_shift;
    /// A difference up to this size stands, even if a shift explains it.
    Real kept;
};

/// Compares the outputs, or else the curves at the ends of all steps and inside those of `other`.
/// A jump that comes slightly earlier in one run is no difference.
template <class State, class Time, class Space>
class run_comparison {
    using real = typename Space::value_type;
    using run_record = record<State, Time>;

public:
    run_comparison(const Space& space, const run_record& answer, const run_record& other,
                   const std::vector<real>& scales, const leniency<real>& lenient, const State& y0,
                   const Time& t0)
        : space_(space), answer_(answer), other_(other), scales_(scales), lenient_(lenient),
          t0_(t0), first_(y0), second_(y0), found_(t0) {}

    /// The answer has reached its end.
    difference<Time, real> run() {
        BOOST_ASSERT(answer_.failure.empty());
        if (answer_.between)
            compare_curves();
        else
            compare_outputs();
        compare_events();
        if (!other_.failure.empty() ||
            abs(answer_.end - other_.end) > shift_at(answer_.end, lenient_.event_shift))
            found_.add(answer_.end, other_.failure.empty() ? real(1) : infinity<real>());
        return found_;
    }

private:
    /// Steps so many times shorter than the mean so far are in a jump.
    static constexpr int steep = 16;

    Time shift_at(const Time& t, const real& share) const {
        return static_cast<Time>(share) * abs(t - t0_) + 64 * rounding_of(t);
    }

    /// Of first_ from x. It overwrites first_.
    real distance_to(const State& x) {
        space_.combine(*first_, once(*first_), times(real(-1), x));
        return largest_by_size(space_, *first_, [&](std::size_t i, const real& size) {
            return real(size / scales_[i]);
        });
    }

    /// Whether the same event lies so near t in both runs, and on either side of it.
    BOOST_NOINLINE bool is_between_twins(const Time& t) const {
        const auto past = [&](const run_record& own, const Time& time) {
            return std::partition_point(
                       own.events.begin(), own.events.end(),
                       [&](const auto& event) { return own.lead(time, event.time) >= 0; }) -
                   own.events.begin();
        };
        const Time shift = answer_.direction * shift_at(t, lenient_.event_shift);
        return past(answer_, t - shift) < past(answer_, t + shift) &&
               past(other_, t - shift) < past(other_, t + shift);
    }

    /// Their times, as shares of the run. If the lists differ, a curve has only grazed a level.
    CONFORMABLE_DETAIL_RARE void compare_events() {
        const auto& own = answer_.events;
        const auto have_one_index = [](const auto& a, const auto& b) { return a.index == b.index; };
        if (!std::equal(own.begin(), own.end(), other_.events.begin(), other_.events.end(),
                        have_one_index))
            return;
        for (std::size_t k = 0; k < own.size(); ++k) {
            const Time shift = abs(own[k].time - other_.events[k].time);
            if (shift <= shift_at(answer_.end, lenient_.event_shift))
                continue;
            found_.add(own[k].time, 0);
            found_.add(own[k].time, static_cast<real>(Time(shift / abs(answer_.end - t0_))));
        }
    }

    void compare_outputs() {
        for (std::size_t k = 0; k < (std::min)(answer_.states.size(), other_.states.size()); ++k) {
            space_.copy(answer_.states[k], *first_);
            const Time& t = answer_.times[k];
            found_.add(t, is_between_twins(t) ? real(0) : distance_to(other_.states[k]));
            found_.end_step(0);
            found_.end_step(1);
        }
    }

    void compare_curves() {
        const auto& own = answer_.times;
        const auto& others = other_.times;
        if (own.size() < 2 || others.size() < 2)
            return;
        const Time& end = answer_.lead(own.back(), others.back()) > 0 ? others.back() : own.back();
        std::size_t k = 1;
        const auto compare_up_to = [&](const Time& t) {
            for (; k + 1 < own.size() && answer_.lead(t, own[k]) >= 0; ++k) {
                compare_at(own[k], k);
                found_.end_step(0);
            }
            compare_at(t, k);
        };
        for (std::size_t j = 1; j < others.size() && answer_.lead(end, others[j - 1]) > 0; ++j) {
            const Time& to = answer_.lead(others[j], end) > 0 ? end : others[j];
            // No symmetry of a method's error singles this point out.
            compare_up_to(others[j - 1] + static_cast<Time>(0.41) * (to - others[j - 1]));
            compare_up_to(to);
            found_.end_step(1);
        }
    }

    /// t lies in the step of the answer that ends at node k.
    BOOST_NOINLINE void compare_at(const Time& t, std::size_t k) {
        answer_.between->read(t, *first_);
        other_.between->read(t, *second_);
        real size = distance_to(*second_);
        if (size > found_.largest()) {
            const Time step = abs(answer_.times[k] - answer_.times[k - 1]);
            if (is_between_twins(t))
                size = 0;
            else if (size > lenient_.kept && steep * step * static_cast<Time>(k) < abs(t - t0_))
                size = (std::max)(beyond_shift(t, k), lenient_.kept);
        }
        found_.add(t, size);
    }

    /// The part of the difference in first_ that a slight shift of the answer does not explain.
    CONFORMABLE_DETAIL_RARE real beyond_shift(const Time& t, std::size_t k) {
        const auto& own = answer_.times;
        const Time shift = shift_at(t, lenient_.jump_shift);
        std::vector<real> explained(scales_.size());
        box<State> here = second_;
        answer_.between->read(t, *here);
        const auto take_in = [&](const Time& time) {
            const auto [low, high] = std::minmax(own.front(), own.back());
            answer_.between->read(std::clamp(time, low, high), *second_);
            space_.combine(*second_, once(*second_), times(real(-1), *here));
            for_sizes(space_, *second_, [&](std::size_t i, const real& size) {
                explained[i] = (std::max)(explained[i], size);
            });
        };
        take_in(t - shift);
        take_in(t + shift);
        // A spike may lie wholly between those two.
        const auto first =
            std::partition_point(own.begin(), own.begin() + static_cast<std::ptrdiff_t>(k),
                                 [&](const Time& node) { return abs(t - node) > shift; });
        for (auto node = first; node != own.end() && answer_.lead(*node, t) <= shift; ++node)
            take_in(*node);
        return largest_by_size(space_, *first_, [&](std::size_t i, const real& size) {
            return real(std::max<real>(size - 2 * explained[i], 0) / scales_[i]);
        });
    }

    const Space& space_;
    const run_record& answer_;
    const run_record& other_;
    const std::vector<real>& scales_;
    leniency<real> lenient_;
    Time t0_;
    box<State> first_;
    box<State> second_;
    difference<Time, real> found_;
};

} // namespace conformable::detail

#endif
