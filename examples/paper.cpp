// Solves the paper's three examples, prints their errors, and draws its figures.
#include "problems.hpp"

#include <conformable/plot.hpp>
#include <conformable/predictor_corrector.hpp>

#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <vector>

template <class Problem>
void solve(const char* file) {
    const double dt = 0.001;
    const long steps = std::lround(Problem::end / dt);
    std::vector<double> times, right, marked_times, marked;
    double largest_error = 0;
    auto observer = [&](double y, double t) {
        if (std::lround(t / dt) % (steps / 25) == 0) {
            marked_times.push_back(t);
            marked.push_back(y);
        }
        times.push_back(t);
        right.push_back(Problem::exact(t));
        largest_error = std::max(largest_error, std::abs(y - right.back()));
    };

    double y = Problem::exact(0);
    conformable::predictor_corrector<double> stepper(Problem::alpha);
    boost::numeric::odeint::integrate_n_steps(stepper, Problem(), y, 0.0, dt, steps, observer);

    const double exact = Problem::exact(Problem::end);
    std::printf("%-15s %5.1f %5.1f %6ld %12.9f %12.9f %10.2e %13.2e\n", Problem::name,
                Problem::alpha, Problem::end, steps, y, exact, std::abs(y - exact), largest_error);
    conformable::plot(file)
        .add_line("exact", times, right)
        .add_points("predictor-corrector, dt = 0.001", marked_times, marked)
        .draw();
}

int main() {
    std::printf("%-15s %5s %5s %6s %12s %12s %10s %13s\n", "problem", "alpha", "end", "steps",
                "y(end)", "exact", "error", "largest error");
    solve<growth>("paper_1.png");
    solve<tangent>("paper_2.png");
    solve<decay>("paper_3.png");
}
