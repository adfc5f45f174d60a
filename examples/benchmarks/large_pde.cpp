// Allen-Cahn on 1000 × 1000 points with auto_switching: its memory, and two MPI ranks beside one.
#include "allen_cahn.hpp"

#include <conformable/solve.hpp>

#include <boost/mpi.hpp>
#include <boost/numeric/odeint/external/mpi/mpi.hpp>
#include <sys/resource.h>

#include <array>
#include <cstdio>
#include <limits>
#include <thread>

namespace {

using shared_state = boost::numeric::odeint::mpi_state<allen_cahn::state>;

/// Each rank holds a strip of lines, and gets the two lines beside it from its neighbours.
struct strip {
    allen_cahn_grid grid;
    allen_cahn::state before = allen_cahn::state(grid.side);
    allen_cahn::state after = allen_cahn::state(grid.side);

    void operator()(const shared_state& y, shared_state& f, double /*t*/) {
        const std::size_t side = grid.side;
        const auto count = static_cast<int>(side);
        const int next = (y.world.rank() + 1) % y.world.size();
        const int previous = (y.world.rank() + y.world.size() - 1) % y.world.size();
        const double* const first = y().data();
        const double* const last = first + y().size() - side;
        std::array messages{y.world.irecv(previous, 0, before.data(), count),
                            y.world.irecv(next, 1, after.data(), count),
                            y.world.isend(next, 0, last, count),
                            y.world.isend(previous, 1, first, count)};
        boost::mpi::wait_all(messages.begin(), messages.end());
        for (const double* line = first; line <= last; line += side)
            allen_cahn_line(side, grid.scale(), f().data() + (line - first), line,
                            line == last ? after.data() : line + side,
                            line == first ? before.data() : line - side);
    }
};

double peak_bytes() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

struct result {
    double seconds = std::numeric_limits<double>::infinity();
    std::size_t steps = 0;
    std::size_t evaluations = 0;

    template <class State, class System>
    void run(System f, const State& y0) {
        const boost::mpi::timer timer;
        const auto y = conformable::solve(conformable::auto_switching<State>(0.8, 1e-3, 1e-3), f,
                                          y0, 0, 1, {{1}});
        *this = {std::min(seconds, timer.elapsed()), y.steps(), y.evaluations()};
    }
};

} // namespace

int main(int argc, char** argv) {
    const boost::mpi::environment environment(argc, argv);
    const boost::mpi::communicator world;
    const double bytes_before = peak_bytes();
    const allen_cahn p(1000, 2, 0.001);
    const auto start_of = [&](int rank) {
        return p.y0.begin() + rank * 1000 / world.size() * 1000L;
    };
    result serial;
    result shared;
    double bytes = 0;
    for (int round = 0; round < 3; ++round) {
        if (world.rank() == 0) {
            serial.run(p.f, p.y0);
            bytes = round == 0 ? peak_bytes() - bytes_before : bytes;
            for (int rank = 1; rank < world.size(); ++rank)
                world.send(rank, 2);
        } else {
            // A rank that waits in MPI would keep its core busy.
            while (!world.iprobe(0, 2))
                std::this_thread::sleep_for(std::chrono::milliseconds(5));
            world.recv(0, 2);
        }
        shared_state y0(world);
        y0().assign(start_of(world.rank()), start_of(world.rank() + 1));
        world.barrier();
        shared.run(strip{p.f}, y0);
    }
    if (world.rank() == 0)
        std::printf("One process: %.2f s, %zu steps, %zu evaluations, %.0f bytes a point\n%d "
                    "ranks: %.2f s, %zu steps, %zu evaluations, %.2f times as fast\n",
                    serial.seconds, serial.steps, serial.evaluations,
                    bytes / static_cast<double>(p.y0.size()), world.size(), shared.seconds,
                    shared.steps, shared.evaluations, serial.seconds / shared.seconds);
}
