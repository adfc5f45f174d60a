// Times several methods at equal error: finds each one's tolerance, registers that run, and prints
// the ratios.
#ifndef CONFORMABLE_BENCHMARKS_CONTEST_HPP
#define CONFORMABLE_BENCHMARKS_CONTEST_HPP

#include "ratios.hpp"
#include "timed_problem.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <functional>
#include <limits>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

/// The loosest tolerance, in eighths of a decade, that reaches `target` and at which most of the
/// seven nearest tolerances do. The error is a ragged function of the tolerance, more so for some
/// methods than for others, and a majority heeds neither a lucky pass nor an unlucky miss. Where
/// rounding allows no majority, the most votes win.
inline double loosest_tolerance(const std::string& name, double target,
                                const std::function<double(double)>& error_at) {
    const auto tolerance = [](int eighths) { return std::pow(10, -eighths / 8.0); };
    constexpr int side = 3;
    std::bitset<2 * side + 1> passes; // Bit 0 is the tightest tolerance so far.
    std::size_t most_votes = 0;
    int loosest = 0;
    for (int eighths = 2 * 8; eighths < 17 * 8 && most_votes <= side; ++eighths) {
        passes <<= 1;
        passes[0] = error_at(tolerance(eighths)) <= target;
        if (passes[side] && passes.count() > most_votes) {
            most_votes = passes.count();
            loosest = eighths - side;
        }
    }
    if (most_votes == 0)
        throw std::runtime_error(name + " does not reach its target");
    return tolerance(loosest);
}

/// The largest |y - reference| / (floor + |reference|), and infinity if there is a NaN.
template <std::size_t Size>
double largest_error(const std::vector<std::array<double, Size>>& outputs,
                     const reference_solution<Size>& reference, double floor) {
    double largest = 0;
    for (std::size_t n = 0; n < reference.size(); ++n) {
        for (std::size_t i = 0; i < Size; ++i) {
            const auto error = static_cast<double>(std::abs(outputs[n][i] - reference[n][i]) /
                                                   (floor + std::abs(reference[n][i])));
            if (std::isnan(error))
                return std::numeric_limits<double>::infinity();
            largest = std::max(largest, error);
        }
    }
    return largest;
}

template <class System>
struct counted_system {
    static constexpr bool autonomous = System::autonomous;
    System f;
    std::size_t* calls;

    template <class State>
    void operator()(const State& y, State& dy, double t) const {
        ++*calls;
        f(y, dy, t);
    }
};

enum class role {
    ours,           ///< Gets a table of its speed over the peers.
    peer,           ///< Can be the best peer.
    not_comparable, ///< A peer whose times may say more about its build than about its method.
    aside           ///< Is only timed and counted.
};

/// Problems that all meet the same methods, at each of several errors. A Taylor method has no
/// evaluations that would compare with the others'.
template <bool CountsEvaluations>
class basic_contest {
public:
    explicit basic_contest(std::vector<double> targets) : targets_(std::move(targets)) {}

    /// Returns enter(role, method, solve), which registers a method on this problem. The call
    /// solve(problem, tolerance, observer) must give observer(y, time) each output in turn.
    template <class System, std::size_t Size>
    auto add_problem(const timed_problem<System, Size>& problem,
                     const reference_solution<Size>& reference) {
        problems_.emplace_back(problem.name);
        return [this, problem, reference](role part, const std::string& method, auto solve) {
            if (roles_.emplace(method, part).second)
                methods_.push_back(method);
            for (const double target : targets_) {
                try {
                    add_run(key(problem.name, target, method), problem, reference, target, solve);
                } catch (const std::runtime_error& error) { // Its times are then NaN.
                    std::puts(error.what());
                }
            }
        };
    }

    void report(const best_times& seconds) {
        for (const double target : targets_) {
            std::printf("\n-- Error %g\n", target);
            if (CountsEvaluations)
                print_table("evaluations", methods_, 0, [&](auto& problem, auto& method) {
                    return static_cast<double>(evaluations_[key(problem, target, method)]);
                });
            print_table("microseconds", methods_, 1, [&](auto& problem, auto& method) {
                return 1e6 * seconds[key(problem, target, method)];
            });
            for (const std::string& method : methods_)
                if (roles_.at(method) == role::ours)
                    print_speeds(method, target, seconds);
        }
    }

    /// Prints the time of one method over that of another, for each error and problem.
    void report_cost(const std::string& method, const std::string& yardstick,
                     const best_times& seconds) const {
        std::printf("\nTime of %s over %s\n", method.c_str(), yardstick.c_str());
        print_heading("error");
        for (const double target : targets_) {
            std::printf("\n%-*g", label_width, target);
            for (const std::string& problem : problems_)
                std::printf(" %*.2f", cell_width,
                            seconds[key(problem, target, method)] /
                                seconds[key(problem, target, yardstick)]);
        }
        std::puts("");
    }

private:
    static constexpr int label_width = 30;
    static constexpr int cell_width = 11;
    using table_cell = std::function<double(const std::string& problem, const std::string& row)>;

    static std::string key(const std::string& problem, double target, const std::string& method) {
        std::array<char, 16> error{};
        std::snprintf(error.data(), error.size(), "%g", target);
        return problem + '/' + error.data() + '/' + method;
    }

    /// The search and the timing call the same compiled function, so that both round alike.
    template <class System, std::size_t Size, class Solve>
    void add_run(const std::string& name, const timed_problem<System, Size>& problem,
                 const reference_solution<Size>& reference, double target, Solve solve) {
        using state = std::array<double, Size>;
        const std::function<void(double, state*)> run = [=](double tolerance, state* out) {
            solve(problem, tolerance, [&out](const state& y, double) { *out++ = y; });
        };
        std::vector<state> outputs(problem.times.size());
        const double tolerance = loosest_tolerance(name, target, [&](double candidate) {
            std::fill(outputs.begin(), outputs.end(),
                      state{std::numeric_limits<double>::quiet_NaN()});
            try {
                run(candidate, outputs.data());
            } catch (const std::runtime_error&) { // A loose tolerance can let a run blow up.
                return std::numeric_limits<double>::infinity();
            }
            return largest_error(outputs, reference, problem.floor);
        });
        add_benchmark(name, [=]() mutable {
            run(tolerance, outputs.data());
            return outputs.data();
        });

        if constexpr (CountsEvaluations) {
            const timed_problem<counted_system<System>, Size> counted{
                problem.name, problem.alpha, problem.times,
                problem.y0,   problem.floor, {problem.f, &evaluations_[name]}};
            solve(counted, tolerance, [](const state&, double) {});
        }
    }

    void print_speeds(const std::string& ours, double target, const best_times& seconds) const {
        const std::string best = "the best peer";
        std::vector<std::string> rows;
        for (const std::string& method : methods_)
            if (roles_.at(method) == role::peer || roles_.at(method) == role::not_comparable)
                rows.push_back(method);
        if (rows.empty())
            return;
        rows.push_back(best);
        const auto speed = [&](const std::string& problem, const std::string& row) {
            const auto time = [&](auto& method) { return seconds[key(problem, target, method)]; };
            if (row != best)
                return time(row) / time(ours);
            double least = std::numeric_limits<double>::infinity();
            for (const auto& [method, part] : roles_)
                if (part == role::peer && (std::isnan(time(method)) || time(method) < least))
                    least = time(method);
            return least / time(ours);
        };
        print_table("speed of " + ours + " over", rows, 2, speed, true);
    }

    void print_heading(const std::string& title) const {
        std::printf("%-*s", label_width, title.c_str());
        for (const std::string& problem : problems_)
            std::printf(" %*s", cell_width, problem.c_str());
    }

    void print_table(const std::string& title, const std::vector<std::string>& rows, int decimals,
                     const table_cell& cell, bool with_mean = false) const {
        std::puts("");
        print_heading(title);
        std::puts(with_mean ? "  geometric mean" : "");
        for (const std::string& row : rows) {
            std::printf("%-*s", label_width, row.c_str());
            double logarithms = 0;
            for (const std::string& problem : problems_) {
                std::printf(" %*.*f", cell_width, decimals, cell(problem, row));
                logarithms += std::log(cell(problem, row));
            }
            if (with_mean)
                std::printf(" %15.*f", decimals,
                            std::exp(logarithms / static_cast<double>(problems_.size())));
            const auto found = roles_.find(row);
            const bool marked = found != roles_.end() && found->second == role::not_comparable;
            std::puts(marked ? "  (times not comparable)" : "");
        }
    }

    std::vector<double> targets_;
    std::vector<std::string> problems_;
    std::vector<std::string> methods_;
    std::map<std::string, role> roles_;
    std::map<std::string, std::size_t> evaluations_;
};

using contest = basic_contest<true>;

#endif
