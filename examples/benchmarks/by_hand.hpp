// The peers of the adaptive benchmark: what a careful user would write in τ without this library.
#ifndef CONFORMABLE_BENCHMARKS_BY_HAND_HPP
#define CONFORMABLE_BENCHMARKS_BY_HAND_HPP

#include <boost/numeric/odeint.hpp>
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

/// A problem on [0, end], to be observed at 200 even times after the start.
template <class System, class State>
struct timed_problem {
    using state = State;
    static constexpr std::size_t outputs = 200;

    const char* name;
    System f;
    double alpha;
    double end;
    State y0;

    /// With an inlined f that ignores t, the compiler drops the power.
    auto in_tau() const {
        return [f = f, alpha = alpha, inverse = 1 / alpha](const auto& y, auto& dy, double tau) {
            f(y, dy, std::pow(alpha * tau, inverse));
        };
    }

    std::vector<double> times() const {
        std::vector<double> t(outputs + 1);
        for (std::size_t i = 0; i <= outputs; ++i)
            t[i] = end * static_cast<double>(i) / outputs;
        return t;
    }

    std::vector<double> taus() const {
        std::vector<double> tau = times();
        for (double& t : tau)
            t = std::pow(t, alpha) / alpha;
        return tau;
    }
};

template <class Stepper, class Problem, class Observer>
void by_odeint(Stepper stepper, const Problem& problem, Observer observer) {
    auto y = problem.y0;
    const std::vector<double> tau = problem.taus();
    boost::numeric::odeint::integrate_times(stepper, problem.in_tau(), y, tau.begin(), tau.end(),
                                            tau[1], observer);
}

/// CVODE Adams with fixed-point iteration, as SUNDIALS advises for a problem that is not stiff. One
/// solver serves every run, so that building it is not timed.
template <class State>
class plain_cvode {
public:
    plain_cvode() {
        require(SUNContext_Create({}, &context_));
        y_ = N_VMake_Serial(static_cast<sunindextype>(state_.size()), state_.data(), context_);
        iteration_ = SUNNonlinSol_FixedPoint(y_, 0, context_);
        memory_ = CVodeCreate(CV_ADAMS, context_);
    }
    plain_cvode(const plain_cvode&) = delete;
    plain_cvode& operator=(const plain_cvode&) = delete;
    ~plain_cvode() {
        CVodeFree(&memory_);
        SUNNonlinSolFree(iteration_);
        N_VDestroy(y_);
        SUNContext_Free(&context_);
    }

    /// The type of the problem's system must be the same in every call.
    template <class Problem, class Observer>
    void solve(const Problem& problem, double tolerance, Observer observer) {
        auto f = problem.in_tau();
        const CVRhsFn callback = [](double tau, N_Vector y, N_Vector dy, void* system) {
            double* in = NV_DATA_S(y);
            double* out = NV_DATA_S(dy);
            (*static_cast<decltype(f)*>(system))(in, out, tau);
            return 0;
        };
        state_ = problem.y0;
        if (used_) {
            require(CVodeReInit(memory_, 0, y_));
        } else {
            require(CVodeInit(memory_, callback, 0, y_));
            require(CVodeSetNonlinearSolver(memory_, iteration_));
            require(CVodeSetMaxNumSteps(memory_, -1));
            used_ = true;
        }
        require(CVodeSetUserData(memory_, &f));
        require(CVodeSStolerances(memory_, tolerance, tolerance));
        for (double tau : problem.taus()) {
            if (tau > 0)
                require(CVode(memory_, tau, y_, &tau, CV_NORMAL));
            observer(state_, tau);
        }
    }

private:
    static void require(int flag) {
        if (flag < 0)
            throw std::runtime_error("CVODE failed");
    }

    State state_{};
    SUNContext context_ = nullptr;
    N_Vector y_ = nullptr;
    SUNNonlinearSolver iteration_ = nullptr;
    void* memory_ = nullptr;
    bool used_ = false;
};

#endif
