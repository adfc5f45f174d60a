// The time that radau needs for a given error on M y' = f, beside SUNDIALS' IDA; and the cost of
// finite elements beside that of differences.
#include "by_hand.hpp"
#include "constrained_contest.hpp"
#include "cvode_build.hpp"
#include "heap.hpp"

#include <conformable/eigen.hpp>

#ifdef WITH_IDA
#include <ida/ida.h>
#endif

#include <memory>

namespace {

using numbers = std::vector<double>;

#ifdef WITH_IDA
/// With a dense matrix from differences. It is set up outside the timing, and is given y'(0).
template <class Problem>
class plain_ida {
public:
    plain_ida(const Problem& problem, const std::vector<numbers>& rows) : problem_(problem) {
        for (std::size_t i = 0; i < rows.size(); ++i) {
            for (std::size_t j = 0; j < rows.size(); ++j) {
                if (rows[i][j] != 0)
                    entries_.emplace_back(i, j, rows[i][j]);
            }
        }
        const double soon = 1e-8 * problem.times.back();
        const conformable::radau<state> stepper(1, 1e-13, 1e-13, conformable::mass_matrix(rows));
        first_slope_ = conformable::solve(stepper, problem.f, problem.y0, 0, soon)(soon);
        for (std::size_t i = 0; i < rows.size(); ++i)
            first_slope_[i] = (first_slope_[i] - problem.y0[i]) / soon;
        const auto n = static_cast<sunindextype>(rows.size());
        require(SUNContext_Create({}, &context_));
        require(SUNContext_ClearErrHandlers(context_));
        y_ = N_VMake_Serial(n, state_.data(), context_);
        dy_ = N_VMake_Serial(n, slope_.data(), context_);
        require(N_VEnableFusedOps_Serial(y_, SUNTRUE));
        matrix_ = SUNDenseMatrix(n, n, context_);
        solver_ = SUNLinSol_Dense(y_, matrix_, context_);
        memory_ = IDACreate(context_);
        require(IDAInit(memory_, residual, 0, y_, dy_));
        require(IDASetUserData(memory_, this));
        require(IDASetLinearSolver(memory_, solver_, matrix_));
        require(IDASetMaxNumSteps(memory_, 20'000));
    }
    plain_ida(const plain_ida&) = delete;
    plain_ida& operator=(const plain_ida&) = delete;
    ~plain_ida() {
        IDAFree(&memory_);
        SUNLinSolFree(solver_);
        SUNMatDestroy(matrix_);
        N_VDestroy(y_);
        N_VDestroy(dy_);
        SUNContext_Free(&context_);
    }

    template <class Observer>
    void run(double tolerance, Observer observer) {
        state_ = problem_.y0;
        slope_ = first_slope_;
        require(IDAReInit(memory_, 0, y_, dy_));
        require(IDASStolerances(memory_, tolerance, problem_.floor * tolerance));
        for (double t : problem_.times) {
            if (t > 0)
                require(IDASolve(memory_, t, &t, y_, dy_, IDA_NORMAL));
            observer(state_, t);
        }
    }

private:
    using state = typename Problem::state;

    static int residual(double t, N_Vector y, N_Vector dy, N_Vector out, void* self) {
        const auto& own = *static_cast<const plain_ida*>(self);
        const double* in = NV_DATA_S(y);
        double* result = NV_DATA_S(out);
        own.problem_.f(in, result, t);
        for (const auto& [i, j, value] : own.entries_)
            result[i] -= value * NV_DATA_S(dy)[j];
        return std::isnan(result[0]) ? 1 : 0;
    }

    Problem problem_;
    std::vector<std::tuple<std::size_t, std::size_t, double>> entries_;
    state state_{}, slope_{}, first_slope_{};
    SUNContext context_ = nullptr;
    N_Vector y_ = nullptr;
    N_Vector dy_ = nullptr;
    SUNMatrix matrix_ = nullptr;
    SUNLinearSolver solver_ = nullptr;
    void* memory_ = nullptr;
};
#endif

/// u_t = u_xx between cold ends, from a parabola. Gives the bytes that the run has taken.
double heat(bool has_elements) {
    static constexpr int n = 100'000;
    constexpr double h = 1.0 / (n + 1);
    const auto f = [](const numbers& u, numbers& du, double) {
        for (std::size_t i = 0; i < n; ++i)
            du[i] = ((i > 0 ? u[i - 1] : 0) - 2 * u[i] + (i + 1 < n ? u[i + 1] : 0)) / (h * h);
    };
    const double before = heap_in_use();
    numbers start(n);
    for (std::size_t i = 0; i < n; ++i)
        start[i] = 4 * static_cast<double>((i + 1) * (n - i)) * h * h;
    const auto elements = [] {
        Eigen::SparseMatrix<double> matrix(n, n);
        matrix.reserve(Eigen::VectorXi::Constant(n, 3));
        for (int j = 0; j < n; ++j) {
            for (int i = std::max(j - 1, 0); i < std::min(j + 2, n); ++i)
                matrix.insert(i, j) = i == j ? 4.0 / 6 : 1.0 / 6;
        }
        return conformable::mass_matrix(matrix);
    };
    auto stepper = has_elements ? conformable::radau<numbers>(1, 1e-7, 1e-7, elements())
                                : conformable::radau<numbers>(1, 1e-7, 1e-7);
    const auto u = conformable::solve(std::ref(stepper), f, start, 0, 0.1, {{0.1}});
    return heap_in_use() - before;
}

} // namespace

int main(int argc, char** argv) {
    print_sundials();
    basic_contest<false> match({1e-5, 1e-8});
    add_all_constrained(match, []([[maybe_unused]] auto enter, [[maybe_unused]] const auto& problem,
                                  [[maybe_unused]] const auto& rows) {
#ifdef WITH_IDA
        const auto ida =
            std::make_shared<plain_ida<std::decay_t<decltype(problem)>>>(problem, rows);
        enter(cvode_role, "IDA",
              [ida](const auto&, double tol, auto observer) { ida->run(tol, observer); });
#endif
    });
    add_benchmark("differences", [] { return heat(false); });
    add_benchmark("elements", [] { return heat(true); });
    const best_times seconds(argc, argv, 5);
    match.report(seconds);
    std::printf("\nFinite elements over differences, on 1e5 points: time %.2f, memory %.2f\n",
                seconds["elements"] / seconds["differences"], heat(true) / heat(false));
}
