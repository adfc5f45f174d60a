// Times solvers on the everyday models at equal error. Each calls the same f through a pointer, and
// gives 100 outputs. The error is a share of each component's peak.
#ifndef CONFORMABLE_EXAMPLES_BENCHMARKS_EVERYDAY_CONTEST_HPP
#define CONFORMABLE_EXAMPLES_BENCHMARKS_EVERYDAY_CONTEST_HPP

#include "../../tests/models/models.hpp"
#include "contest.hpp"

#include <memory>

struct everyday_problem {
    explicit everyday_problem(everyday::model given)
        : model(std::move(given)), times(model.times_for(1, 99)),
          right(everyday::reference_of(model, 1, times)) {}

    std::size_t size() const { return model.y0.size(); }

    /// Small values are held to 1e-4 of the peak.
    std::vector<double> abs_tols(double rel_tol) const {
        std::vector<double> each = right.peaks;
        for (double& peak : each)
            peak *= 1e-4 * rel_tol;
        return each;
    }

    double error_of(const std::vector<double>& outputs) const {
        double largest = 0;
        for (std::size_t k = 0; k < outputs.size(); ++k) {
            const std::size_t i = k % size();
            const double error =
                std::abs(outputs[k] - right.states[k / size()][i]) / right.peaks[i];
            if (!(error <= largest))
                largest = std::isnan(error) ? std::numeric_limits<double>::infinity() : error;
        }
        return largest;
    }

    everyday::model model;
    std::vector<double> times;
    everyday::reference right;
};

class everyday_contest {
public:
    /// Writes the outputs one after another. It may throw std::runtime_error.
    using solver = std::function<void(const everyday_problem&, const std::vector<double>& abs_tols,
                                      double rel_tol, double* outputs)>;

    static constexpr std::array<double, 2> targets{1e-4, 1e-7};

    /// Chaos, deep troughs and jumps would make the error a matter of luck.
    everyday_contest() {
        for (const everyday::model& own : everyday::all_models()) {
            if (!own.is_chaotic && own.floor > 1e-100L && own.breaks.empty())
                problems_.push_back(std::make_shared<const everyday_problem>(own));
        }
    }

    /// For the models of this size, or for all if that is 0.
    void enter(const std::string& method, const solver& solve, std::size_t size = 0) const {
        for (const auto& problem : problems_) {
            if (size == 0 || size == problem->size())
                enter(method, solve, problem);
        }
    }

    /// Prints the least time of the `peers` over that of `ours`, for each model that has both.
    void report(const std::string& ours, const std::vector<std::string>& peers,
                const best_times& seconds) const {
        std::printf("\n%-26s", ("Speed of " + ours).c_str());
        for (const double target : targets)
            std::printf(" %8s at %-5g %-8s", "us", target, "over");
        std::array<double, targets.size()> logarithms{};
        std::array<double, targets.size()> counts{};
        for (const auto& problem : problems_) {
            for (std::size_t k = 0; k < targets.size(); ++k) {
                const auto time = [&](const std::string& method) {
                    return seconds[key(*problem, k, method)];
                };
                std::string best = peers.front();
                for (const std::string& peer : peers)
                    best = time(peer) < time(best) || std::isnan(time(best)) ? peer : best;
                const double speed = time(best) / time(ours);
                if (std::isnan(speed))
                    break;
                if (k == 0)
                    std::printf("\n%-26s", problem->model.name.c_str());
                std::printf(" %8.1f %8.2f %-8s", 1e6 * time(ours), speed, best.c_str());
                logarithms[k] += std::log(speed);
                ++counts[k];
            }
        }
        std::printf("\n%-26s", "Geometric mean");
        for (std::size_t k = 0; k < targets.size(); ++k)
            std::printf(" %8s %8.2f %-8s", "", std::exp(logarithms[k] / counts[k]), "");
        std::puts("");
    }

private:
    static std::string key(const everyday_problem& problem, std::size_t target,
                           const std::string& method) {
        return problem.model.name + '/' + std::to_string(target) + '/' + method;
    }

    static void enter(const std::string& method, const solver& solve,
                      const std::shared_ptr<const everyday_problem>& problem) {
        std::vector<double> outputs(problem->times.size() * problem->size());
        std::map<double, double> errors;
        const auto error_at = [&](double tolerance) {
            const auto [known, is_new] =
                errors.try_emplace(tolerance, std::numeric_limits<double>::infinity());
            try {
                if (is_new) {
                    solve(*problem, problem->abs_tols(tolerance), tolerance, outputs.data());
                    known->second = problem->error_of(outputs);
                }
            } catch (const std::runtime_error&) { // A loose tolerance can let a run blow up.
            }
            return known->second;
        };
        for (std::size_t k = 0; k < targets.size(); ++k) {
            const std::string name = key(*problem, k, method);
            try {
                const double tolerance = loosest_tolerance(name, targets[k], error_at);
                add_benchmark(name, [=, abs_tols = problem->abs_tols(tolerance)]() mutable {
                    solve(*problem, abs_tols, tolerance, outputs.data());
                    return outputs.data();
                });
            } catch (const std::runtime_error& error) {
                std::puts(error.what());
            }
        }
    }

    std::vector<std::shared_ptr<const everyday_problem>> problems_;
};

#endif
