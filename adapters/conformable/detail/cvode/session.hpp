// One CVODE integrator with everything that it owns. All calls of SUNDIALS are here.
#ifndef CONFORMABLE_DETAIL_CVODE_SESSION_HPP
#define CONFORMABLE_DETAIL_CVODE_SESSION_HPP

#include <conformable/banded.hpp>
#include <conformable/detail/support/memory_check.hpp>
#include <conformable/matrix_free.hpp>

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sundials/sundials_config.h>
#include <sundials/sundials_context.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunmatrix/sunmatrix_band.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

namespace conformable::detail {

static_assert(std::is_same_v<sunrealtype, double>,
              "conformable: SUNDIALS must be built for double");

inline std::string cvode_flag_name(int flag) {
    const std::unique_ptr<char, void (*)(void*)> name(CVodeGetReturnFlagName(flag), std::free);
    return name ? name.get() : std::to_string(flag);
}

/// Adams is solved by iteration, and BDF by Newton's method with a Jacobian from differences.
struct cvode_algebra {
    bool is_stiff = false;
    std::optional<banded> band;
    bool is_matrix_free = false;

    bool has_matrix() const { return is_stiff && !is_matrix_free; }
};

class cvode_session {
public:
    cvode_session(std::size_t size, const cvode_algebra& kind, double abs_tol, double rel_tol,
                  CVRhsFn right_side) {
        const bool has_matrix = kind.has_matrix();
        const std::optional<banded>& band = kind.band;
        // SUNDIALS does not survive a failed allocation. It keeps some 30 vectors, and copies its
        // matrix.
        const auto count = static_cast<double>(size);
        const double columns = !has_matrix ? 0
                               : band      ? static_cast<double>(2 * band->lower + band->upper + 1)
                                           : count;
        require_memory(
            "cvode",
            !has_matrix ? "the history"
            : band      ? "a banded Jacobian"
                        : "a dense Jacobian",
            size,
            sizeof(double) * count * (30 + (kind.is_matrix_free ? krylov_vectors : 2 * columns)),
            has_matrix ? "; if it has a narrow band, pass banded{lower, upper}, or use radau "
                         "with sparse(pattern)"
                       : "");
        const auto length = static_cast<sunindextype>(size);
        SUNContext context = nullptr;
#if SUNDIALS_VERSION_MAJOR >= 7
        check("SUNContext_Create", SUNContext_Create(SUN_COMM_NULL, &context));
#else
        check("SUNContext_Create", SUNContext_Create(nullptr, &context));
#endif
        context_.reset(context);
        y_.reset(made("N_VNew_Serial", N_VNew_Serial(length, context)));
        N_VConst(0, y_.get());
        memory_.reset(made("CVodeCreate", CVodeCreate(kind.is_stiff ? CV_BDF : CV_ADAMS, context)));
        void* memory = memory_.get();
        // Failures become exceptions, so CVODE need not print them.
#if SUNDIALS_VERSION_MAJOR >= 7
        check("SUNContext_ClearErrHandlers", SUNContext_ClearErrHandlers(context));
#else
        check("CVodeSetErrFile", CVodeSetErrFile(memory, nullptr));
#endif
        check("CVodeInit", CVodeInit(memory, right_side, 0, y_.get()));
        check("CVodeSetMaxHnilWarns", CVodeSetMaxHnilWarns(memory, -1));
        check("CVodeSStolerances", CVodeSStolerances(memory, rel_tol, abs_tol));
        check("CVodeSetUserData", CVodeSetUserData(memory, static_cast<void*>(&call_)));
        if (has_matrix) {
            matrix_.reset(made("SUNMatrix",
                               band ? SUNBandMatrix(length, static_cast<sunindextype>(band->upper),
                                                    static_cast<sunindextype>(band->lower), context)
                                    : SUNDenseMatrix(length, length, context)));
            linear_.reset(made("SUNLinSol", (band ? SUNLinSol_Band : SUNLinSol_Dense)(
                                                y_.get(), matrix_.get(), context)));
            check("CVodeSetLinearSolver",
                  CVodeSetLinearSolver(memory, linear_.get(), matrix_.get()));
        } else if (kind.is_stiff) {
            linear_.reset(made("SUNLinSol_SPGMR",
                               SUNLinSol_SPGMR(y_.get(), SUN_PREC_NONE, krylov_vectors, context)));
            linear_->ops->solve = solve_or_fail;
            check("CVodeSetLinearSolver", CVodeSetLinearSolver(memory, linear_.get(), nullptr));
        } else {
            iteration_.reset(
                made("SUNNonlinSol_FixedPoint", SUNNonlinSol_FixedPoint(y_.get(), 0, context)));
            check("CVodeSetNonlinearSolver", CVodeSetNonlinearSolver(memory, iteration_.get()));
        }
    }

    /// CVODE holds the address of a member.
    cvode_session(const cvode_session&) = delete;
    cvode_session& operator=(const cvode_session&) = delete;

    /// The vector through which states go in and out.
    double* y() const {
        return N_VGetArrayPointer(y_.get());
    }

    /// With an absolute tolerance for each component. It overwrites y(), which CVODE copies.
    void set_tolerances(const double* abs_tols, double rel_tol) {
        std::copy_n(abs_tols, N_VGetLength(y_.get()), y());
        check("CVodeSVtolerances", CVodeSVtolerances(memory_.get(), rel_tol, y_.get()));
    }

    /// Starts from y(). With a first step of 0, CVODE chooses it.
    void restart(double t, double first_step) {
        check("CVodeReInit", CVodeReInit(memory_.get(), t, y_.get()));
        check("CVodeSetInitStep", CVodeSetInitStep(memory_.get(), first_step));
    }

    /// One step that does not pass `stop`; gives CVODE's flag. The right side's user data points to
    /// `call`. `towards` sets the direction and scale of a first step.
    int step(void* call, double towards, double stop, double& t) {
        call_ = call;
        check("CVodeSetStopTime", CVodeSetStopTime(memory_.get(), stop));
        return CVode(memory_.get(), towards, y_.get(), &t, CV_ONE_STEP);
    }

    double next_step() const {
        double step = 0;
        check("CVodeGetCurrentStep", CVodeGetCurrentStep(memory_.get(), &step));
        return step;
    }

    /// Since the last restart: the Jacobians, and the factorisations.
    std::pair<std::size_t, std::size_t> matrix_work() const {
        long jacobians = 0;
        long factorisations = 0;
        if (matrix_) {
            check("CVodeGetNumJacEvals", CVodeGetNumJacEvals(memory_.get(), &jacobians));
            check("CVodeGetNumLinSolvSetups",
                  CVodeGetNumLinSolvSetups(memory_.get(), &factorisations));
        }
        return {static_cast<std::size_t>(jacobians), static_cast<std::size_t>(factorisations)};
    }

    int last_order() const {
        int order = 0;
        check("CVodeGetLastOrder", CVodeGetLastOrder(memory_.get(), &order));
        return order;
    }

    /// The k-th derivative of the last step's polynomial at t. It overwrites y().
    const double* derivative(double t, int k) const {
        check("CVodeGetDky", CVodeGetDky(memory_.get(), t, k, y_.get()));
        return y();
    }

private:
    /// More than SUNDIALS's five, since each solve must converge.
    static constexpr int krylov_vectors = 16;

    /// CVODE accepts a solve that has only reduced its residual. On a fine grid that loses the slow
    /// part of the solution, unseen by the error estimate. A failure shortens the step instead.
    static int solve_or_fail(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector b,
                             sunrealtype tolerance) {
        const int flag = SUNLinSolSolve_SPGMR(solver, matrix, x, b, tolerance);
        return flag == SUNLS_RES_REDUCED ? SUNLS_CONV_FAIL : flag;
    }

    static void check(const char* call, int flag) {
        if (flag != 0)
            throw_error<std::runtime_error>("cvode", call, " failed with ", cvode_flag_name(flag));
    }

    template <class Pointer>
    static Pointer made(const char* call, Pointer object) {
        if (object == nullptr)
            throw_error<std::runtime_error>("cvode", call, " could not allocate");
        return object;
    }

    struct release {
        void operator()(SUNContext context) const { SUNContext_Free(&context); }
        void operator()(N_Vector vector) const { N_VDestroy(vector); }
        void operator()(SUNMatrix matrix) const { SUNMatDestroy(matrix); }
        void operator()(SUNLinearSolver solver) const { SUNLinSolFree(solver); }
        void operator()(SUNNonlinearSolver solver) const { SUNNonlinSolFree(solver); }
        void operator()(void* memory) const { CVodeFree(&memory); }
    };
    template <class Pointer>
    using owned = std::unique_ptr<std::remove_pointer_t<Pointer>, release>;

    // Each is freed before those above it, which it uses.
    owned<SUNContext> context_;
    owned<N_Vector> y_;
    owned<SUNMatrix> matrix_;
    owned<SUNLinearSolver> linear_;
    owned<SUNNonlinearSolver> iteration_;
    owned<void*> memory_;
    void* call_ = nullptr;
};

} // namespace conformable::detail

#endif
