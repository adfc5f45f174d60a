// A large problem is a ring of cells, with diffusion between them. The first cell is at the front
// of the state. Some rings have a hub, and some have far links that set in halfway.
#ifndef CONFORMABLE_TESTS_STRESS_RING_HPP
#define CONFORMABLE_TESTS_STRESS_RING_HPP

#include "../support/dice.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace stress {

class ring {
public:
    /// One cell of so many components.
    explicit ring(std::size_t width) : width_(width) {}

    ring(dice& random, std::size_t width, double fastest)
        : width_(width), cells_(12 + random.below(40)), is_by_species_(random.chance(0.5)),
          diffusion_(random.log_between(1, fastest)), ripple_(random.chance(0.7) ? 0.25 : 0),
          hub_(random.chance(0.2) ? random.log_between(0.1, 1e4) : 0),
          far_(random.chance(0.2) ? random.log_between(1, fastest / 10) : 0) {}

    std::size_t cells() const { return cells_; }
    std::size_t size() const { return cells_ * width_; }
    double stiffness() const { return 4 * diffusion_ + hub_ + 2 * far_; }

    std::size_t index(std::size_t cell, std::size_t i) const {
        return is_by_species_ && cell > 0 ? width_ + i * (cells_ - 1) + cell - 1
                                          : cell * width_ + i;
    }

    /// A cell differs from the first by this times a smooth function.
    double ripple(std::size_t cell) const {
        return ripple_ * static_cast<double>(cell * 7 % 5) / 4;
    }

    /// The cells that the slope in a cell can depend on.
    std::array<std::size_t, 6> neighbours(std::size_t cell) const {
        const std::size_t reach = far_ > 0 ? cells_ / 3 : 0;
        return {cell,
                hub_ > 0 ? 0 : cell,
                (cell + 1) % cells_,
                (cell + cells_ - 1) % cells_,
                (cell + reach) % cells_,
                (cell + cells_ - reach) % cells_};
    }

    /// What the links add to the slope in a cell, at the progress x. value(cell) lacks the ripple.
    template <class Value>
    double flow(std::size_t cell, double x, Value value) const {
        const double own = value(cell);
        const auto spread = [&](std::size_t reach) {
            return value((cell + reach) % cells_) - own +
                   (value((cell + cells_ - reach) % cells_) - own);
        };
        return (diffusion_ > 0 ? diffusion_ * spread(1) : 0) +
               (hub_ > 0 ? hub_ * (value(0) - own) : 0) +
               (far_ > 0 && x > 0.5 ? far_ * (x - 0.5) * spread(cells_ / 3) : 0);
    }

private:
    std::size_t width_;
    std::size_t cells_ = 1;
    bool is_by_species_ = false;
    double diffusion_ = 0;
    double ripple_ = 0;
    double hub_ = 0;
    double far_ = 0;
};

} // namespace stress

#endif
