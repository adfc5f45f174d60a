// The peers of the adaptive benchmark: what a careful user would write in τ without this library.
#ifndef CONFORMABLE_BENCHMARKS_BY_HAND_HPP
#define CONFORMABLE_BENCHMARKS_BY_HAND_HPP

#include "dop853.hpp"
#include "timed_problem.hpp"

#include <boost/numeric/odeint.hpp>
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include <cmath>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <utility>
#include <vector>

/// f as a function of τ. Stages that follow each other at the same τ share one pow.
template <class System>
class system_in_tau {
public:
    system_in_tau(System f, double alpha) : f_(f), alpha_(alpha), inverse_(1 / alpha) {}

    template <class State>
    void operator()(const State& y, State& dy, double tau) {
        if (tau != tau_) {
            tau_ = tau;
            t_ = std::pow(alpha_ * tau, inverse_);
        }
        f_(y, dy, t_);
    }

private:
    System f_;
    double alpha_;
    double inverse_;
    double tau_ = 0;
    double t_ = 0;
};

/// An autonomous f is handed over as it is. The compiler would keep an unused std::pow, because
/// that may set errno.
template <class Problem>
auto in_tau(const Problem& problem) {
    if constexpr (decltype(problem.f)::autonomous)
        return problem.f;
    else
        return system_in_tau(problem.f, problem.alpha);
}

/// One pow for each output, which belongs in the timing: the user asks for times in t.
template <class Problem>
auto output_taus(const Problem& problem) {
    const double inverse = 1 / problem.alpha;
    output_times tau(problem.times.size());
    for (std::size_t i = 0; i < tau.size(); ++i)
        tau[i] = std::pow(problem.times[i], problem.alpha) * inverse;
    return tau;
}

template <class Stepper, class Problem, class Observer>
void by_odeint(Stepper stepper, const Problem& problem, Observer observer) {
    auto y = problem.y0;
    auto f = in_tau(problem);
    const auto tau = output_taus(problem);
    boost::numeric::odeint::integrate_times(std::ref(stepper), std::ref(f), y, tau.begin(),
                                            tau.end(), tau[1], observer);
}

template <class Problem, class Observer>
void by_dop853(const Problem& problem, double tolerance, Observer observer) {
    const auto tau = output_taus(problem);
    dop853::observe(in_tau(problem), problem.y0, tau,
                    {problem.floor * tolerance, tolerance, tau[1]}, observer);
}

/// Calls the System behind `f` for SUNDIALS.
template <class System>
int sundials_right_side(double tau, N_Vector y, N_Vector dy, void* f) {
    double* in = NV_DATA_S(y);
    double* out = NV_DATA_S(dy);
    (*static_cast<System*>(f))(in, out, tau);
    return 0;
}

inline void require(int flag) {
    if (flag < 0)
        throw std::runtime_error("SUNDIALS failed");
}

/// What Newton's method solves with. GMRES has no matrix, and KLU needs a `jacobian`.
struct cvode_linear {
    SUNMatrix matrix = nullptr;
    SUNLinearSolver solver = nullptr;
    CVLsJacFn jacobian = nullptr;
};
using linear_maker = std::function<cvode_linear(N_Vector, SUNContext)>;

/// With `band` diagonals on each side, or dense if that is 0.
inline linear_maker with_matrix(int band = 0) {
    return [band](N_Vector y, SUNContext context) {
        const sunindextype n = N_VGetLength(y);
        SUNMatrix matrix =
            band > 0 ? SUNBandMatrix(n, band, band, context) : SUNDenseMatrix(n, n, context);
        return cvode_linear{matrix,
                            (band > 0 ? SUNLinSol_Band : SUNLinSol_Dense)(y, matrix, context)};
    };
}

inline cvode_linear with_gmres(N_Vector y, SUNContext context) {
    return {nullptr, SUNLinSol_SPGMR(y, SUN_PREC_NONE, 0, context)};
}

/// CVODE as SUNDIALS advises: Adams with fixed-point iteration, or for a stiff problem BDF with
/// Newton's method.
template <class Problem>
class plain_cvode {
public:
    explicit plain_cvode(const Problem& problem, bool stiff,
                         const linear_maker& make = with_matrix())
        : state_(problem.y0) {
        require(SUNContext_Create({}, &context_));
        y_ = N_VMake_Serial(static_cast<sunindextype>(state_.size()), state_.data(), context_);
        require(N_VEnableFusedOps_Serial(y_, SUNTRUE));
        memory_ = CVodeCreate(stiff ? CV_BDF : CV_ADAMS, context_);
        silence();
        require(CVodeInit(memory_, sundials_right_side<system>, 0, y_));
        if (stiff) {
            linear_ = make(y_, context_);
            require(CVodeSetLinearSolver(memory_, linear_.solver, linear_.matrix));
            if (linear_.jacobian != nullptr)
                require(CVodeSetJacFn(memory_, linear_.jacobian));
        } else {
            iteration_ = SUNNonlinSol_FixedPoint(y_, 0, context_);
            require(CVodeSetNonlinearSolver(memory_, iteration_));
        }
        require(CVodeSetMaxNumSteps(memory_, -1));
        require(CVodeSetMaxHnilWarns(memory_, -1));
    }
    plain_cvode(const plain_cvode&) = delete;
    plain_cvode& operator=(const plain_cvode&) = delete;
    ~plain_cvode() {
        CVodeFree(&memory_);
        SUNNonlinSolFree(iteration_);
        SUNLinSolFree(linear_.solver);
        SUNMatDestroy(linear_.matrix);
        N_VDestroy(y_);
        SUNContext_Free(&context_);
    }

    template <class Observer>
    void solve(const Problem& problem, double tolerance, Observer observer) {
        system f = in_tau(problem);
        state_ = problem.y0;
        require(CVodeReInit(memory_, 0, y_));
        require(CVodeSetUserData(memory_, &f));
        require(CVodeSStolerances(memory_, tolerance, problem.floor * tolerance));
        for (double tau : output_taus(problem)) {
            if (tau > 0)
                require(CVode(memory_, tau, y_, &tau, CV_NORMAL));
            observer(state_, tau);
        }
    }

private:
    using system = decltype(in_tau(std::declval<Problem>()));

    /// The search for a tolerance expects some runs to fail.
    void silence() {
#if SUNDIALS_VERSION_MAJOR >= 7
        require(SUNContext_ClearErrHandlers(context_));
#else
        require(CVodeSetErrFile(memory_, nullptr));
#endif
    }

    typename Problem::state state_{};
    SUNContext context_ = nullptr;
    N_Vector y_ = nullptr;
    SUNNonlinearSolver iteration_ = nullptr;
    cvode_linear linear_;
    void* memory_ = nullptr;
};

/// For a large problem, where building the solver is a part of the run.
template <class Problem>
auto outputs_of_cvode(const Problem& problem, double tolerance, const linear_maker& make) {
    std::vector<typename Problem::state> all;
    plain_cvode(problem, true, make).solve(problem, tolerance, [&](const auto& y, double) {
        all.push_back(y);
    });
    return all;
}

/// One solver serves every run of a problem, so that building it is not timed.
template <bool Stiff = false, class Problem, class Observer>
void by_cvode(const Problem& problem, double tolerance, Observer observer) {
    static plain_cvode<Problem> solver(problem, Stiff);
    solver.solve(problem, tolerance, observer);
}

#endif
