// The work of a solve, as a user reads it.
#ifndef CONFORMABLE_DETAIL_RUN_STATISTICS_HPP
#define CONFORMABLE_DETAIL_RUN_STATISTICS_HPP

#include <conformable/detail/equation/counts.hpp>

#include <cstddef>
#include <ostream>
#include <string>
#include <vector>

namespace conformable::detail {

/// Each count is a sum over all the runs.
struct run_statistics {
    struct method_steps {
        std::string method; ///< the name of a stepper
        std::size_t steps;
    };

    run_statistics(const counts& work, const method_names& names, std::size_t run_count)
        : rejections(work.rejections), jacobians(work.jacobians),
          factorisations(work.factorisations), runs(run_count) {
        const auto [second, third] = work.steps_of_others;
        const std::array all{work.steps - second - third, second, third};
        for (std::size_t k = 0; k < all.size(); ++k) {
            if (all[k] > 0)
                steps.push_back({names[k], all[k]});
        }
    }

    /// Only the methods that took a step.
    std::vector<method_steps> steps;
    std::size_t rejections;
    std::size_t jacobians;
    std::size_t factorisations;
    std::size_t runs;

    friend std::ostream& operator<<(std::ostream& out, const run_statistics& own) {
        using std::to_string;
        std::string line = "runs: " + to_string(own.runs);
        for (const method_steps& each : own.steps)
            line += ", steps of " + each.method + ": " + to_string(each.steps);
        return out << line + ", rejections: " + to_string(own.rejections) +
                          ", Jacobians: " + to_string(own.jacobians) +
                          ", factorisations: " + to_string(own.factorisations);
    }
};

} // namespace conformable::detail

#endif
