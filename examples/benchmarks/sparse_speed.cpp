// Allen-Cahn on 256 × 256 points with sparse factors: radau beside CVODE with KLU.
#include "allen_cahn.hpp"
#include "by_hand.hpp"
#include "cvode_build.hpp"

#include <conformable/eigen.hpp>
#include <conformable/runge_kutta_chebyshev.hpp>
#include <conformable/solve.hpp>

#ifdef WITH_KLU
#include <sunlinsol/sunlinsol_klu.h>
#include <sunmatrix/sunmatrix_sparse.h>
#endif

#include <array>
#include <cstdio>
#include <map>
#include <string>

namespace {

using outputs = allen_cahn::outputs;

/// Point k and its neighbours, in order.
std::array<std::size_t, 5> stencil_of(std::size_t k, std::size_t side) {
    const std::size_t n = side * side;
    const std::size_t line = k / side * side;
    std::array all{k, line + (k + 1) % side, line + (k + side - 1) % side, (k + side) % n,
                   (k + n - side) % n};
    std::sort(all.begin(), all.end());
    return all;
}

outputs by_radau(const allen_cahn& p, double tolerance) {
    const auto n = static_cast<Eigen::Index>(p.y0.size());
    Eigen::SparseMatrix<double> pattern(n, n);
    pattern.reserve(Eigen::VectorXi::Constant(n, 5));
    for (std::size_t k = 0; k < p.y0.size(); ++k) {
        for (const std::size_t i : stencil_of(k, p.f.side))
            pattern.insert(static_cast<Eigen::Index>(i), static_cast<Eigen::Index>(k)) = 1;
    }
    const conformable::radau<allen_cahn::state> stepper(p.alpha, tolerance, tolerance,
                                                        conformable::sparse(pattern));
    return conformable::solve(stepper, p.f, p.y0, 0, p.times.back(), {p.times}).states();
}

#ifdef WITH_KLU
int exact_jacobian(double /*tau*/, N_Vector y, N_Vector /*f*/, SUNMatrix matrix, void* system,
                   N_Vector /*a*/, N_Vector /*b*/, N_Vector /*c*/) {
    const auto& grid = *static_cast<const allen_cahn_grid*>(system);
    sunindextype place = 0;
    SM_INDEXPTRS_S(matrix)[0] = 0;
    for (std::size_t k = 0; k < grid.side * grid.side; ++k) {
        const double u = NV_DATA_S(y)[k];
        for (const std::size_t i : stencil_of(k, grid.side)) {
            SM_INDEXVALS_S(matrix)[place] = static_cast<sunindextype>(i);
            SM_DATA_S(matrix)[place++] = i == k ? 1 - 3 * u * u - 4 * grid.scale() : grid.scale();
        }
        SM_INDEXPTRS_S(matrix)[k + 1] = place;
    }
    return 0;
}

/// With minimum degree, which leaves less fill here than KLU's default in SUNDIALS.
outputs by_klu(const allen_cahn& p, double tolerance) {
    return outputs_of_cvode(p, tolerance, [](N_Vector y, SUNContext context) {
        const sunindextype n = N_VGetLength(y);
        SUNMatrix matrix = SUNSparseMatrix(n, n, 5 * n, CSC_MAT, context);
        SUNLinearSolver solver = SUNLinSol_KLU(y, matrix, context);
        require(SUNLinSol_KLUSetOrdering(solver, 0));
        return cvode_linear{matrix, solver, exact_jacobian};
    });
}
#endif

} // namespace

int main(int argc, char** argv) {
    print_sundials();
    const allen_cahn p(256, 2, 0.01);
    const allen_cahn coarse(64, 2, 0.01);
    const auto reference_for = [](const allen_cahn& own) {
        return conformable::solve(
                   conformable::runge_kutta_chebyshev<allen_cahn::state>(own.alpha, 1e-6, 1e-6),
                   own.f, own.y0, 0, own.times.back(), {own.times})
            .states();
    };
    const outputs reference = reference_for(p);
    const outputs coarse_reference = reference_for(coarse);
    const std::map<std::string, outputs (*)(const allen_cahn&, double)> methods{
        {"radau", by_radau},
#ifdef WITH_KLU
        {"CVODE with KLU", by_klu},
#endif
    };
    std::map<std::string, double> errors;
    for (const auto& method : methods) {
        double decade = 1e-2;
        const double tolerance = interpolated_tolerance(1e-4, decade, [&](double candidate) {
            return largest_distance(method.second(coarse, candidate), coarse_reference);
        });
        add_benchmark(method.first, [&, tolerance] {
            return errors[method.first] = largest_distance(method.second(p, tolerance), reference);
        });
    }
    const best_times seconds(argc, argv, 1);
    for (const auto& [name, error] : errors)
        std::printf("%-16s %6.1f s, error %.1e\n", name.c_str(), seconds[name], error);
}
