#ifndef CONFORMABLE_TESTS_SUPPORT_DICE_HPP
#define CONFORMABLE_TESTS_SUPPORT_DICE_HPP

#include <cmath>
#include <cstddef>
#include <random>

/// Seeded random numbers.
class dice {
public:
    explicit dice(unsigned seed) : engine_(seed) {}
    double between(double low, double high) {
        return std::uniform_real_distribution<double>(low, high)(engine_);
    }
    double log_between(double low, double high) {
        return std::exp(between(std::log(low), std::log(high)));
    }
    bool chance(double probability) { return between(0, 1) < probability; }
    std::size_t below(std::size_t count) { return engine_() % count; }

private:
    std::mt19937 engine_;
};

#endif
