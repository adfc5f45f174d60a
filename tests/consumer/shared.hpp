// What files with and without separate compilation pass to each other.
#ifndef CONSUMER_SHARED_HPP
#define CONSUMER_SHARED_HPP

#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/solve.hpp>

#include <vector>

struct unit_decay {
    void operator()(const std::vector<double>& y, std::vector<double>& dy, double /*t*/) const {
        dy[0] = -y[0];
    }
};

struct shared_model {
    conformable::adaptive_runge_kutta<std::vector<double>> stepper{0.5, 1e-9, 1e-9};
};

conformable::solution<std::vector<double>> step_and_solve(shared_model& given);

#endif
