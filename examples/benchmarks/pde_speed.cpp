// Allen-Cahn in two and three dimensions: auto_switching with no hint, beside CVODE with GMRES and,
// from SUNDIALS 7.5, ARKODE's RKC.
#include "allen_cahn.hpp"
#include "by_hand.hpp"
#include "cvode_build.hpp"

#include <conformable/adaptive_runge_kutta.hpp>
#include <conformable/solve.hpp>

#ifdef WITH_ARKODE
#include <arkode/arkode_lsrkstep.h>
#include <sundomeigest/sundomeigest_power.h>
#endif

#include <cstdio>
#include <limits>
#include <map>
#include <random>
#include <string>
#include <vector>

namespace {

using outputs = allen_cahn::outputs;

template <template <class...> class Stepper>
outputs by_ours(const allen_cahn& p, double tolerance) {
    return conformable::solve(Stepper<allen_cahn::state>(p.alpha, tolerance, tolerance), p.f, p.y0,
                              0, p.times.back(), {p.times})
        .states();
}

outputs by_gmres(const allen_cahn& p, double tolerance) {
    return outputs_of_cvode(p, tolerance, with_gmres);
}

#ifdef WITH_ARKODE
/// It estimates the spectral radius by the power method, less often and with fewer first rounds
/// than its defaults, which makes it faster here.
outputs by_arkode(const allen_cahn& p, double tolerance) {
    allen_cahn::state state = p.y0;
    allen_cahn::state guess(state.size());
    std::minstd_rand random;
    for (double& each : guess)
        each = std::uniform_real_distribution<double>(-1, 1)(random);
    SUNContext context = nullptr;
    require(SUNContext_Create({}, &context));
    const auto n = static_cast<sunindextype>(state.size());
    N_Vector y = N_VMake_Serial(n, state.data(), context);
    N_Vector q = N_VMake_Serial(n, guess.data(), context);
    require(N_VEnableFusedOps_Serial(y, SUNTRUE));
    void* memory = LSRKStepCreateSTS(sundials_right_side<allen_cahn_grid>, 0, y, context);
    SUNDomEigEstimator estimator = SUNDomEigEstimator_Power(q, 100, 0.01, context);
    allen_cahn_grid f = p.f;
    require(ARKodeSetUserData(memory, &f));
    require(LSRKStepSetSTSMethod(memory, ARKODE_LSRK_RKC_2));
    require(LSRKStepSetDomEigEstimator(memory, estimator));
    require(LSRKStepSetNumDomEigEstInitPreprocessIters(memory, 10));
    require(LSRKStepSetDomEigFrequency(memory, 100));
    require(LSRKStepSetMaxNumStages(memory, 1000));
    require(ARKodeSStolerances(memory, tolerance, tolerance));
    require(ARKodeSetMaxNumSteps(memory, -1));
    outputs all;
    for (double tau : output_taus(p)) {
        if (tau > 0)
            require(ARKodeEvolve(memory, tau, y, &tau, ARK_NORMAL));
        all.push_back(state);
    }
    ARKodeFree(&memory);
    SUNDomEigEstimator_Destroy(&estimator);
    N_VDestroy(q);
    N_VDestroy(y);
    SUNContext_Free(&context);
    return all;
}
#endif

} // namespace

int main(int argc, char** argv) {
    print_sundials();
    const std::vector<std::pair<std::string, outputs (*)(const allen_cahn&, double)>> methods{
        {"auto_switching", by_ours<conformable::auto_switching>},
        {"CVODE with GMRES", by_gmres},
#ifdef WITH_ARKODE
        {"ARKODE's RKC", by_arkode},
#endif
    };
    const std::vector<allen_cahn> problems{{128, 2, 0.0004}, {256, 2, 0.01}, {48, 3, 0.01}};
    const std::vector<double> targets{1e-4, 1e-6};
    const auto key = [](const allen_cahn& p, double target, const std::string& method) {
        return p.name + '/' + std::to_string(target) + '/' + method;
    };
    std::map<std::string, double> errors;
    for (const allen_cahn& p : problems) {
        const outputs reference = by_ours<conformable::adaptive_runge_kutta>(p, 1e-9);
        for (const auto& [method, run] : methods) {
            std::map<double, double> known;
            const auto error_at = [&, run = run](double tolerance) {
                const auto [place, is_new] = known.try_emplace(tolerance);
                return is_new ? place->second = largest_distance(run(p, tolerance), reference)
                              : place->second;
            };
            double decade = 1e-2;
            for (const double target : targets) {
                const double tolerance = interpolated_tolerance(target, decade, error_at);
                const std::string name = key(p, target, method);
                add_benchmark(name, [&, name, tolerance, reference, run = run] {
                    return errors[name] = largest_distance(run(p, tolerance), reference);
                });
            }
        }
    }
    const best_times seconds(argc, argv, 2);
    double logarithms = 0;
    for (const allen_cahn& p : problems) {
        for (const double target : targets) {
            std::printf("%-6s %g:", p.name.c_str(), target);
            double best_peer = std::numeric_limits<double>::infinity();
            for (const auto& method : methods) {
                const std::string name = key(p, target, method.first);
                std::printf("  %s %.3f s (%.1e)", method.first.c_str(), seconds[name],
                            errors[name]);
                best_peer =
                    &method == methods.data() ? best_peer : std::min(best_peer, seconds[name]);
            }
            const double speed = best_peer / seconds[key(p, target, methods[0].first)];
            std::printf("  speed %.2f\n", speed);
            logarithms += std::log(speed);
        }
    }
    std::printf("Geometric mean %.2f\n",
                std::exp(logarithms / static_cast<double>(problems.size() * targets.size())));
}
