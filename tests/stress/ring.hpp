// A large problem is a ring of cells, with diffusion between them. The first cell is at the front
// of the state. Some rings have a hub, and some have far links that set in halfway. Others have a
// stiff sum over all cells.
#ifndef CONFORMABLE_TESTS_STRESS_RING_HPP
#define CONFORMABLE_TESTS_STRESS_RING_HPP

#include "../support/dice.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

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

    /// The sum is a mean, or has weights of both signs, which may turn. It may set in or fade. The
    /// ring grows to a size at which a dense matrix is not the first choice.
    void add_sum(dice& random, double fastest) {
        cells_ += 96 / width_;
        if (random.chance(0.3))
            diffusion_ = 0;
        sum_ = random.log_between(10, fastest);
        waves_ = static_cast<double>(random.chance(0.4) ? 0 : 1 + random.below(5));
        turning_ = random.chance(0.3) ? random.between(0, 3) : 0;
        onset_ = random.chance(0.5) ? 0 : random.between(-400, 400);
    }

    std::size_t cells() const { return cells_; }
    std::size_t size() const { return cells_ * width_; }
    double stiffness() const { return 4 * diffusion_ + hub_ + 2 * far_ + sum_; }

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

    /// Calls add(cell, what the sum adds to its slope). It pulls the cells towards each other.
    template <class Value, class Add>
    void add_flow_of_sum(double x, Value value, Add add) const {
        if (sum_ == 0)
            return;
        const auto count = static_cast<double>(cells_);
        std::vector<double> weights(cells_, 1.0);
        double total = 0;
        for (std::size_t cell = 0; cell < cells_; ++cell) {
            if (waves_ > 0)
                weights[cell] =
                    std::cos(2 * std::acos(-1.0) * waves_ * static_cast<double>(cell) / count +
                             turning_ * x);
            total += weights[cell] * (value(cell) - value(0)) / count;
        }
        const double strength = sum_ / (1 + std::exp(onset_ * (0.5 - x)));
        for (std::size_t cell = 0; cell < cells_; ++cell)
            add(cell, strength *
                          (waves_ > 0 ? -weights[cell] * total : total - (value(cell) - value(0))));
    }

private:
    std::size_t width_;
    std::size_t cells_ = 1;
    bool is_by_species_ = false;
    double diffusion_ = 0;
    double ripple_ = 0;
    double hub_ = 0;
    double far_ = 0;
    double sum_ = 0;
    double waves_ = 0;
    double turning_ = 0;
    double onset_ = 0;
};

} // namespace stress

#endif
