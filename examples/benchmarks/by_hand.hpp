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
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include <cmath>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <utility>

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

/// CVODE as SUNDIALS advises: Adams with fixed-point iteration, or for a stiff problem BDF with
/// Newton's method. The Jacobian is dense, or has `band` diagonals on each side.
template <class Problem>
class plain_cvode {
public:
    explicit plain_cvode(const Problem& problem, bool stiff, int band = 0) : state_(problem.y0) {
        const auto n = static_cast<sunindextype>(state_.size());
        require(SUNContext_Create({}, &context_));
        y_ = N_VMake_Serial(n, state_.data(), context_);
        require(N_VEnableFusedOps_Serial(y_, SUNTRUE));
        memory_ = CVodeCreate(stiff ? CV_BDF : CV_ADAMS, context_);
        silence();
        require(CVodeInit(memory_, right_side, 0, y_));
        if (stiff) {
            matrix_ =
                band > 0 ? SUNBandMatrix(n, band, band, context_) : SUNDenseMatrix(n, n, context_);
            linear_ = (band > 0 ? SUNLinSol_Band : SUNLinSol_Dense)(y_, matrix_, context_);
            require(CVodeSetLinearSolver(memory_, linear_, matrix_));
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
        SUNLinSolFree(linear_);
        SUNMatDestroy(matrix_);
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

    static int right_side(double tau, N_Vector y, N_Vector dy, void* f) {
        double* in = NV_DATA_S(y);
        double* out = NV_DATA_S(dy);
        (*static_cast<system*>(f))(in, out, tau);
        return 0;
    }

    /// The search for a tolerance expects some runs to fail.
    void silence() {
#if SUNDIALS_VERSION_MAJOR >= 7
        require(SUNContext_ClearErrHandlers(context_));
#else
        require(CVodeSetErrFile(memory_, nullptr));
#endif
    }

    static void require(int flag) {
        if (flag < 0)
            throw std::runtime_error("CVODE failed");
    }

    typename Problem::state state_{};
    SUNContext context_ = nullptr;
    N_Vector y_ = nullptr;
    SUNNonlinearSolver iteration_ = nullptr;
    SUNMatrix matrix_ = nullptr;
    SUNLinearSolver linear_ = nullptr;
    void* memory_ = nullptr;
};

/// One solver serves every run of a problem, so that building it is not timed.
template <bool Stiff = false, class Problem, class Observer>
void by_cvode(const Problem& problem, double tolerance, Observer observer) {
    static plain_cvode<Problem> solver(problem, Stiff);
    solver.solve(problem, tolerance, observer);
}

#endif
