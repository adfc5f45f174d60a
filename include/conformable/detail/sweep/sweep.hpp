// Shares the members of solve_many among threads, and among the lanes of each.
#ifndef CONFORMABLE_DETAIL_SWEEP_SWEEP_HPP
#define CONFORMABLE_DETAIL_SWEEP_SWEEP_HPP

#include <conformable/detail/odeint/stepper_solve.hpp>
#include <conformable/detail/support/memory_check.hpp>
#include <conformable/detail/sweep/lane_sweep.hpp>
#include <conformable/detail/sweep/runge_kutta_lanes.hpp>
#include <conformable/detail/sweep/taylor_lanes.hpp>
#include <conformable/solve.hpp>

#include <atomic>
#include <cstddef>
#include <exception>
#include <memory>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace conformable::detail {

template <class Make>
struct member_traits {
    static_assert(
        std::is_invocable_v<Make&, std::size_t>,
        "conformable: solve_many needs a function make(i) that returns std::tuple{stepper, f, y0}");
    using parts = bare_t<std::invoke_result_t<Make&, std::size_t>>;
    using stepper = bare_t<std::tuple_element_t<0, parts>>;
    using system = std::decay_t<std::tuple_element_t<1, parts>>;
    using time = time_of<stepper>;
    using options = options_of<stepper>;
    using solution = solution_of<stepper>;

    template <class Summary>
    using result = bare_t<std::invoke_result_t<Summary&, std::size_t, solution>>;
};

/// A slot for each result, which threads may fill at once.
template <class Result>
class result_slots {
    static constexpr bool is_plain = std::is_default_constructible_v<Result> &&
                                     std::is_move_assignable_v<Result> &&
                                     !std::is_same_v<Result, bool>;
    using slot = std::conditional_t<is_plain, Result, std::optional<Result>>;

public:
    explicit result_slots(std::size_t count)
        : slots_(count_that_fits<slot>("solve_many", count, "members")) {}

    void set(std::size_t k, Result result) {
        if constexpr (is_plain)
            slots_[k] = std::move(result);
        else
            slots_[k].emplace(std::move(result));
    }

    std::vector<Result> take() {
        if constexpr (is_plain) {
            return std::move(slots_);
        } else {
            std::vector<Result> results;
            results.reserve(slots_.size());
            for (slot& each : slots_)
                results.push_back(std::move(*each));
            return results;
        }
    }

private:
    std::vector<slot> slots_;
};

/// Solves the members first, first + stride, ... below `count`.
template <class Make, class Summary>
class sweep {
    using traits = member_traits<Make>;
    using time = typename traits::time;
    using state = state_of<typename traits::stepper>;
    using result = typename traits::template result<Summary>;
    using method = method_of<typename odeint::unwrap_reference<typename traits::stepper>::type>;

public:
    sweep(std::size_t count, std::size_t first, std::size_t stride, Make& make, const time& t0,
          const time& t1, typename traits::options options, Summary& summary)
        : size_(count > first ? (count - first - 1) / stride + 1 : 0), first_(first),
          stride_(stride), make_(make), summary_(summary), t0_(t0), t1_(t1),
          options_(std::move(options)), results_(size_),
          progress_(std::exchange(options_.progress, false) && first == 0 ? terminal_stream()
                                                                          : nullptr) {
        // What is wrong for every member is the caller's error.
        require_sound_ends("solve_many", t0, t1, can_end_run(options_));
        require_sound_schedules("solve_many", options_);
        const time direction = t1 < t0 ? -1 : 1;
        put_in_order(options_.stops, "each stop", direction);
        order_outputs("solve", options_.outputs, t0, t1, time(-largest_finite<time>()));
    }

    std::vector<result> run() {
        progress_.begin("solve_many");
        std::exception_ptr error;
#ifdef _OPENMP
#pragma omp parallel if (size_ > 1)
#endif
        try {
            work();
        } catch (...) {
            if (!has_failed_.exchange(true))
                error = std::current_exception();
        }
        if (error)
            std::rethrow_exception(error);
        return results_.take();
    }

private:
    /// Only an exception from the summary leaves this.
    void work() {
        const bool shows_progress = threads_++ == 0;
        std::optional<std::size_t> refused;
        const auto deliver = [&](std::size_t k, record<state, time>&& kept) {
            refused.reset();
            results_.set(
                k, summary_(first_ + k * stride_, typename traits::solution(std::move(kept))));
            if (shows_progress)
                progress_.show(static_cast<double>((std::min)(next_.load(), size_)) /
                               static_cast<double>(size_));
        };
        // Calls start(k, run, system, y0) for the next member, and gives false if there is none.
        const auto take_next = [&](auto start) {
            const std::size_t k = next_++;
            if (k >= size_ || has_failed_)
                return false;
            try {
                refused = k;
                auto parts = make_(first_ + k * stride_);
                start(k, take_run(unwrap(std::get<0>(parts))), std::get<1>(parts),
                      std::get<2>(parts));
            } catch (...) {
                if (!refused)
                    throw;
                record<state, time> empty;
                empty.failure = explain_failure("solve_many", t0_);
                deliver(k, std::move(empty));
            }
            return true;
        };
        const auto alone = [&](std::size_t k, auto& runner, auto& system, const state& y0) {
            deliver(k, solve_with_run(runner, unwrap(system), y0, t0_, t1_, options_));
        };
        if constexpr (!std::is_void_v<typename lanes_of<method>::type> &&
                      std::is_copy_constructible_v<typename traits::system>) {
            const auto lanes =
                std::make_unique<lane_sweep<method, typename traits::system>>(t0_, t1_, options_);
            const auto in_lane = [&](std::size_t k, auto& runner, auto& system, const state& y0) {
                if (runner.has_orders_per_component() || options_.check.value_or(false) ||
                    !options_.nonnegative.empty())
                    return alone(k, runner, system, y0);
                lanes->add(k, runner, system, y0, deliver);
            };
            for (bool has_more = true; !has_failed_; lanes->advance(deliver)) {
                while (has_more && lanes->has_room())
                    has_more = take_next(in_lane);
                if (lanes->is_idle())
                    return;
            }
        } else {
            while (take_next(alone)) {
            }
        }
    }

    std::size_t size_;
    std::size_t first_;
    std::size_t stride_;
    Make& make_;
    Summary& summary_;
    time t0_;
    time t1_;
    typename traits::options options_;
    result_slots<result> results_;
    progress_line progress_;
    std::atomic<int> threads_{0};
    std::atomic<bool> has_failed_{false};
    alignas(64) std::atomic<std::size_t> next_{0};
};

} // namespace conformable::detail

#endif
