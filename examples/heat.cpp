// The conformable heat equation T_α u = u_xx on (0, π) with cold ends, split over MPI ranks.
// From u = sin x its solution is exp(-t^α/α) sin x.
#include <conformable/adaptive_adams.hpp>

#include <boost/mpi.hpp>
#include <boost/numeric/odeint.hpp>
#include <boost/numeric/odeint/external/mpi/mpi.hpp>
#include <boost/serialization/vector.hpp>

#include <cmath>
#include <iostream>
#include <vector>

namespace odeint = boost::numeric::odeint;
using state = odeint::mpi_state<std::vector<double>>;

constexpr int points = 64;
const double dx = std::acos(-1.0) / (points + 1);

void diffuse(const state& u, state& f, double /*t*/) {
    const int rank = u.world.rank();
    double left = 0;
    double right = 0;
    if (rank > 0)
        u.world.sendrecv(rank - 1, 0, u().front(), rank - 1, 0, left);
    if (rank + 1 < u.world.size())
        u.world.sendrecv(rank + 1, 0, u().back(), rank + 1, 0, right);
    for (std::size_t i = 0; i < u().size(); ++i) {
        const double next = i + 1 < u().size() ? u()[i + 1] : right;
        f()[i] = ((i > 0 ? u()[i - 1] : left) - 2 * u()[i] + next) / (dx * dx);
    }
}

int main(int argc, char** argv) {
    const boost::mpi::environment environment(argc, argv);
    const boost::mpi::communicator world;
    const double alpha = 0.6;
    std::vector<double> whole(points);
    for (int i = 0; i < points; ++i)
        whole[i] = std::sin((i + 1) * dx);

    state u(world);
    odeint::split(whole, u);
    conformable::adaptive_adams<state> stepper(alpha, 1e-8, 1e-8);
    odeint::integrate_adaptive(stepper, diffuse, u, 0.0, 1.0, 0.01);
    odeint::unsplit(u, whole);

    if (world.rank() > 0)
        return 0;
    double error = 0;
    for (int i = 0; i < points; ++i)
        error = std::max(error, std::abs(whole[i] - std::exp(-1 / alpha) * std::sin((i + 1) * dx)));
    // The second difference slows the decay by dx²/12, which costs at most dx²/(12 e).
    const double bound = dx * dx / 12 / std::exp(1.0);
    std::cout << world.size() << " ranks: error " << error << ", allowed " << bound << '\n';
    return error < bound ? 0 : 1;
}
