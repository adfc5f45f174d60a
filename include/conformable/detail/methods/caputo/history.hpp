// The memory of a Caputo run: all of y but the share of the current step.
#ifndef CONFORMABLE_DETAIL_METHODS_CAPUTO_HISTORY_HPP
#define CONFORMABLE_DETAIL_METHODS_CAPUTO_HISTORY_HPP

#include <conformable/detail/methods/caputo/decay_rates.hpp>
#include <conformable/detail/methods/caputo/equations.hpp>
#include <conformable/detail/methods/caputo/kernel.hpp>
#include <conformable/detail/methods/caputo/mode_sums.hpp>
#include <conformable/detail/methods/caputo/step_moments.hpp>
#include <conformable/detail/state/distinct_orders.hpp>
#include <conformable/detail/state/state_space.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace conformable::detail {

/// Each step is absorbed when the next begins. That lets a shorter step call up faster
/// exponentials: they have forgotten all but the last step. The slope at its end belongs to the
/// next step, which may yet fail, so the sums are owed its share until that step is absorbed in
/// turn.
template <class State, class Space>
class caputo_history {
    using real = typename Space::value_type;
    using split = equations<State, Space>;
    using element = typename split::element;

public:
    /// Forgets the past. `orders` has one entry, or one per equation.
    void start(const Space& space, const std::vector<real>& orders, const State& y0,
               const std::vector<State>& derivatives) {
        choose_kernels(orders);
        depth_ = derivatives.size() + 1;
        taylor_ = std::vector<element>(split::count(y0) * depth_, split::zero(space, y0));
        for (std::size_t q = 0; q < depth_; ++q)
            split::for_each(
                space, [&](std::size_t i, const auto& x) { taylor_[i * depth_ + q] = x; },
                q == 0 ? y0 : derivatives[q - 1]);
        stride_ = valid_ = 0;
        last_step_ = 0;
        owed_.clear();
        is_pending_ = false;
    }

    bool resolves(const real& h) const { return rates_.resolves(h); }

    /// For the step of length h that ends at `end` from the terminal, writes the Taylor polynomial
    /// plus the integral over all earlier steps, by the predictor's rule and by the corrector's.
    /// `from` is the slope at the start of the last step. May be called again if the step fails.
    template <class From>
    void recall(const Space& space, const From& from, const real& end, const real& h,
                State& predicted, State& corrected) {
        const bool repeats = is_pending_ && h == last_step_ && rates_.reaches(end);
        if (!repeats) {
            prepare(space, from, end, h, predicted);
        } else if (repetitions_ < 2) {
            ++repetitions_;
            pay();
            settle();
        }
        const std::size_t absorbed = repeats ? count_ : 0;
        split::for_each(
            space,
            [this, &space, &end, absorbed](std::size_t i, const auto& f0, auto&& p, auto&& y) {
                const auto sums = sums_of(space, i);
                if (absorbed > 0)
                    sums.absorb(coming_, opening_, 0, absorbed, split::operand(f0));
                element flat = taylor_at(space, i, end);
                element sloped = flat;
                sums.read(coming_, count_, flat, sloped);
                split::arithmetic(space).copy(flat, p);
                split::arithmetic(space).copy(sloped, y);
            },
            from, predicted, corrected);
        if (repeats)
            valid_ = count_;
        is_pending_ = false;
    }

    /// Makes the step last recalled a part of the past.
    void commit() {
        last_step_ = coming_.length;
        is_pending_ = true;
    }

    /// The kernel of equation i, prepared for the step last recalled.
    const caputo_kernel<real>& kernel(std::size_t i) const {
        return kernels_[kernel_of_.empty() ? 0 : kernel_of_[i]];
    }

    /// The weights of that step for each equation.
    auto component_weights() const {
        using weights = step_weights<real>;
        struct column {
            const caputo_history* history;
            real weights::*part;
            const real& operator[](std::size_t i) const {
                return history->kernel(i).current().*part;
            }
        };
        return step_weights<column>{
            {this, &weights::whole}, {this, &weights::left}, {this, &weights::right}};
    }

private:
    void choose_kernels(const std::vector<real>& orders) {
        const distinct_orders<real> distinct(orders);
        const auto below_edge = rates_.shares_below_edge();
        kernels_.clear();
        for (const real& alpha : distinct.values)
            kernels_.emplace_back(alpha, rates_, below_edge);
        kernel_of_ = distinct.kinds;
    }

    auto sums_of(const Space& space, std::size_t i) { return view(space, i, sums_, stride_); }

    auto view(const Space& space, std::size_t i, mode_vector<element>& sums, std::size_t stride) {
        return mode_sums(split::arithmetic(space), kernel(i), sums.data() + i * 2 * depth_ * stride,
                         stride);
    }

    element taylor_at(const Space& space, std::size_t i, const real& t) const {
        const element* derivatives = &taylor_[i * depth_];
        element sum = derivatives[kernel(i).degree()];
        for (std::size_t q = kernel(i).degree(); q > 0; --q)
            split::arithmetic(space).combine(sum, once(derivatives[q - 1]),
                                             times(real(t / real(q)), sum));
        return sum;
    }

    /// Prepares to absorb the last step: its first slope also gets the share that was owed.
    void pay() {
        opening_ = coming_.left;
        for (std::size_t q = 0; q < owed_.size(); ++q) {
            for (std::size_t r = 0; r <= q; ++r) {
                for (std::size_t k = 0; k < count_; ++k)
                    opening_[q][k] += coming_.power[r] * (1 + coming_.loss[k]) * owed_[q - r][k];
            }
        }
        owed_ = coming_.right;
    }

    void settle() {
        for (caputo_kernel<real>& each : kernels_)
            each.settle(coming_, owed_, count_);
    }

    /// Brings every sum that a new length of step needs up to the present.
    template <class From>
    BOOST_NOINLINE void prepare(const Space& space, const From& from, const real& end,
                                const real& h, const State& like) {
        const element zero = split::zero(space, like);
        const auto absorb = [&](std::size_t begin, std::size_t stop, bool fresh) {
            split::for_each(
                space,
                [&](std::size_t i, const auto& f0) {
                    if (fresh)
                        sums_of(space, i).clear(begin, stop, zero);
                    if (last_step_ > 0)
                        sums_of(space, i).absorb(coming_, fresh ? coming_.left : opening_, begin,
                                                 stop, split::operand(f0));
                },
                from);
            valid_ = stop;
        };
        if (is_pending_) {
            pay();
            absorb(0, count_, false);
        }
        is_pending_ = false;
        repetitions_ = 0;

        const bool moves = stride_ == 0 || !rates_.reaches(end);
        if (moves || rates_.count_for(h) > stride_)
            rebuild(space, moves, end, h, like);
        count_ = rates_.count_for(h);
        if (last_step_ > 0 && (moves || count_ > valid_)) {
            coming_.compute(rates_, last_step_, (std::max)(count_, valid_), depth_);
            owed_ = coming_.right;
        }
        if (count_ > valid_)
            absorb(valid_, count_, true);
        coming_.compute(rates_, h, count_, depth_);
        for (caputo_kernel<real>& each : kernels_)
            each.prepare(coming_, count_);
        if (last_step_ > 0)
            settle();
    }

    /// Makes room for a step of length h; if the edge `moves`, to rates that reach `end`.
    void rebuild(const Space& space, bool moves, const real& end, const real& h,
                 const State& like) {
        decay_rates<real> rates = rates_;
        const long fall = moves ? rates.reach(end) : 0;
        const std::size_t shift = valid_ == 0 ? 0 : static_cast<std::size_t>(fall);
        const std::size_t valid = valid_ + shift;
        const std::size_t stride = (std::max)(rates.count_for(h), in_whole_blocks(valid));
        std::vector<std::vector<real>> shares(shift == 0 ? 0 : rates.slow_count() + shift);
        for (std::size_t k = 0; k < shares.size(); ++k)
            shares[k] = rates_.shares_at(real(rates[k] / rates_.edge()));
        const element zero = split::zero(space, like);
        const std::size_t size = split::count(like) * 2 * depth_ * stride;
        // A whole state need not take its size from an assignment.
        auto sums =
            is_number_v<element> ? mode_vector<element>(size) : mode_vector<element>(size, zero);
        for (caputo_kernel<real>& each : kernels_)
            each.fit(rates, stride);
        split::for_each(
            space,
            [&](std::size_t i, const auto& /*component*/) {
                std::fill_n(&sums[i * 2 * depth_ * stride], 2 * depth_ * stride, zero);
                view(space, i, sums, stride).rebuild(sums_of(space, i), shares, shift, valid);
            },
            like);
        sums_.swap(sums);
        rates_ = rates;
        stride_ = stride;
        valid_ = valid;
    }

    decay_rates<real> rates_;
    std::vector<caputo_kernel<real>> kernels_; ///< one for each distinct order
    std::vector<std::size_t> kernel_of_;
    std::size_t depth_ = 1;       ///< ⌈α⌉ of the largest order
    std::vector<element> taylor_; ///< y, y', ... at the terminal, by equation
    mode_vector<element> sums_;
    std::size_t stride_ = 0; ///< exponentials that there is room for
    std::size_t valid_ = 0;  ///< those that are up to date
    std::size_t count_ = 0;  ///< those that outlast the coming step
    step_moments<real> coming_;
    std::vector<mode_vector<real>> owed_;    ///< R of the step last absorbed
    std::vector<mode_vector<real>> opening_; ///< the weights of the first slope of the next one
    int repetitions_ = 0;                    ///< after two equal steps, neither changes
    real last_step_ = 0;
    bool is_pending_ = false; ///< whether the last step has yet to be absorbed
};

} // namespace conformable::detail

#endif
