// The work that a run has done.
#ifndef CONFORMABLE_DETAIL_EQUATION_COUNTS_HPP
#define CONFORMABLE_DETAIL_EQUATION_COUNTS_HPP

#include <array>
#include <cstddef>

namespace conformable::detail {

/// Of the methods that auto_switching chooses from. Any other stepper has only the first.
using method_names = std::array<const char*, 3>;

struct counts {
    std::size_t steps = 0;
    std::size_t rejections = 0;
    std::size_t evaluations = 0;
    std::size_t jacobians = 0;
    std::size_t factorisations = 0;
    /// Those of the steps that the second and the third method took.
    std::array<std::size_t, 2> steps_of_others{};

    /// Sets each count to operation(it, that of `other`).
    template <class Operation>
    void combine(const counts& other, Operation operation) {
        for (const auto member : {&counts::steps, &counts::rejections, &counts::evaluations,
                                  &counts::jacobians, &counts::factorisations})
            this->*member = operation(this->*member, other.*member);
        for (std::size_t k = 0; k < steps_of_others.size(); ++k)
            steps_of_others[k] = operation(steps_of_others[k], other.steps_of_others[k]);
    }
};

} // namespace conformable::detail

#endif
