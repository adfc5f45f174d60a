// Solves a two-point problem: moves the mesh until its local errors are small, and then halves it
// to learn the true error.
#ifndef CONFORMABLE_DETAIL_BOUNDARY_SOLVER_HPP
#define CONFORMABLE_DETAIL_BOUNDARY_SOLVER_HPP

#include <conformable/detail/boundary/error_estimate.hpp>
#include <conformable/detail/boundary/first_scales.hpp>
#include <conformable/detail/boundary/mesh_choice.hpp>
#include <conformable/detail/boundary/uniqueness.hpp>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace conformable::detail::boundary {

/// It throws method_stopped if it finds no answer.
template <class Real, std::size_t Size>
class solver {
    using curve = spline<Real, Size>;
    using verdict = typename error_estimate<Real, Size>::verdict;
    using test = uniqueness_test<Real, Size>;

public:
    solver(const boundary_problem<Real>& problem, const domain<Real>& where)
        : f_(problem, where), newton_(f_), errors_(f_, newton_.matrix),
          most_intervals_(problem.most_intervals > 0 ? problem.most_intervals
                                                     : usual_limit(problem.size)) {}

    const curve& answer() const { return u_; }
    const verdict& error() const { return error_; }
    const counts& work() const { return f_.work; }
    /// What rounding may have added to each component.
    std::vector<Real> noise() const {
        std::vector<Real> each = errors_.blurs;
        for (Real& blur : each)
            blur *= 16 * epsilon<Real>();
        return each;
    }
    std::size_t meshes() const { return meshes_; }

    void run() {
        begin();
        solve_or_refine();
        while (meshes_ < most_meshes) {
            const std::vector<double> parts = wanted_parts();
            // Halving a mesh costs more than moving to a far smaller one and halving that.
            if (largest_local() > slack * goal_ ||
                (meshes_ < free_meshes &&
                 2 * sum_of(parts) + 8 < static_cast<double>(parts.size())))
                move_mesh(parts);
            else if (verify())
                return;
        }
        refuse_mesh("did not settle");
    }

private:
    /// In tolerances: the local error at which a mesh aims, before it is halved.
    static constexpr double first_goal = 12;
    static constexpr double slack = 3;
    /// The estimate is about twice the true error.
    static constexpr double most_error = 2;
    static constexpr std::size_t usual_meshes = 4;
    static constexpr std::size_t most_meshes = 100;
    /// For so many meshes, intervals may also grow.
    static constexpr std::size_t free_meshes = 12;
    /// A solution that no mesh has to work for is tested on up to so many numbers at the nodes, and
    /// so is a guess from which Newton's method fails.
    static constexpr std::size_t fine_enough = 512;

    /// The factors of an interval take 400 n² bytes, and all of them at most 2 GB.
    static std::size_t usual_limit(std::size_t n) {
        return std::clamp<std::size_t>(5'000'000 / (n * n), 16, 50'000);
    }

    double largest_local() const {
        return *std::max_element(errors_.local.begin(), errors_.local.end());
    }

    /// With no tolerances there is no hurry, and more points see a narrower source.
    std::size_t fewest_intervals() const {
        return std::clamp<std::size_t>(most_intervals_ / 2, 1,
                                       f_.problem.abs_tols.empty() ? 16 : 4);
    }

    void begin() {
        std::vector<Real> mesh = f_.where.even_mesh(fewest_intervals());
        if (f_.problem.nodes.size() > mesh.size())
            mesh = with_nodes_of_guess();
        u_ = from_guess(std::move(mesh));
        f_.set_mesh(u_.mesh);
        scale_finder<Real, Size> finder(f_, u_);
        for (std::size_t j = 0; j < f_.size(); ++j)
            newton_.scales.push_back(finder.scale_of(j));
    }

    /// Every other one, since it ends with a halving.
    std::vector<Real> with_nodes_of_guess() const {
        const auto& walls = f_.where.walls();
        std::vector<Real> nodes = f_.problem.nodes;
        std::sort(nodes.begin(), nodes.end());
        const std::size_t stride = (std::max)(std::size_t(2), 4 * nodes.size() / most_intervals_);
        std::vector<Real> mesh{walls[0].tau};
        for (std::size_t wall = 1, k = 0; wall < walls.size(); ++wall) {
            for (; k < nodes.size() && nodes[k] < walls[wall].t; k += stride) {
                const Real tau = f_.where.clock().to_tau((std::max)(nodes[k], walls[0].t));
                const Real least = mesh_choice<Real>::narrowest(tau, tau);
                if (tau > mesh.back() + least && tau < walls[wall].tau - least)
                    mesh.push_back(tau);
            }
            mesh.push_back(walls[wall].tau);
        }
        return mesh;
    }

    curve from_guess(std::vector<Real> mesh) const {
        const instant<Real>& first = f_.where.walls().front();
        const instant<Real>& last = f_.where.walls().back();
        return curve::through(
            f_.size(), std::move(mesh), [&](const Real& tau, std::size_t, Real* y) {
                const Real t = tau == last.tau
                                   ? last.t
                                   : std::clamp(f_.where.clock().to_time(tau), first.t, last.t);
                f_.problem.guess(t, y);
                if (!std::all_of(y, y + f_.size(), [](const Real& x) { return is_finite(x); }))
                    stop_method("the guess is NaN or infinite at t = ", t);
            });
    }

    /// Solves from u, and measures the local errors.
    bool attempt(curve& u, differences kind) {
        if (u.intervals() > most_intervals_)
            refuse_mesh(joined({"would need more than ", most_intervals_,
                                " intervals, a limit that max_steps in the options replaces"}));
        ++meshes_;
        f_.work.steps += u.intervals();
        residuals_.begin_mesh();
        last_ = solve_on_mesh(u, kind);
        if (last_ == outcome::singular)
            stop_method(reason_against(u));
        if (last_ != outcome::converged)
            return ++f_.work.rejections, false;
        // Rounding matters to the answer, to a mesh that does not settle, and to a component that
        // is near zero. That one keeps the size at which it would matter.
        bool probes = kind == differences::other || meshes_ > usual_meshes;
        for (std::size_t j = 0; j < u.size(); ++j) {
            const Real peak = u.peak(j);
            newton_.scales[j] = (std::max)(newton_.scales[j], peak);
            probes = probes || 1024 * peak < newton_.scales[j];
        }
        errors_.measure(u, probes);
        worst_tau_ = u.mesh[worst_interval()];
        for (std::size_t j = 0; probes && j < u.size(); ++j) {
            if (const Real& blur = errors_.blurs[j]; blur > sqrt(smallest_normal<Real>()))
                newton_.scales[j] = std::clamp<Real>(blur / 16, u.peak(j), newton_.scales[j]);
        }
        return true;
    }

    /// A component whose solution is zero would only come ever nearer to that, and have no digits.
    /// So one that has all but vanished starts again from zero.
    outcome solve_on_mesh(curve& u, differences kind) {
        const auto solve = [&](curve& own) {
            return newton_.solve(own, kind, [&](const std::vector<Real>& residual) {
                residuals_.note(own, residual, newton_);
            });
        };
        table<Real, Size> faint;
        faint.resize(u.size());
        for (std::size_t j = 0; j < u.size(); ++j)
            faint[j] = u.peak(j) / 1'000'000;
        const outcome found = solve(u);
        std::optional<curve> zeroed;
        for (std::size_t j = 0; found == outcome::converged && j < u.size(); ++j) {
            if (u.peak(j) < faint[j])
                (zeroed ? *zeroed : zeroed.emplace(u)).clear(j);
        }
        if (!zeroed)
            return found;
        const outcome again = solve(*zeroed);
        if (again == outcome::converged || again == outcome::singular)
            return u = *zeroed, again;
        return solve(u);
    }

    /// A coarse mesh may have no solution, or a false one. So each failure halves it, and every
    /// other one goes back to the guess.
    void solve_or_refine(bool is_guess = true) {
        curve u = u_;
        for (; !attempt(u, differences::usual); u = u_) {
            if (last_ == outcome::not_finite && is_guess)
                refuse_nan();
            if (f_.work.rejections >= 12 ||
                (f_.work.rejections >= 3 && u.intervals() * u.size() >= fine_enough)) {
                const std::string reason = reason_against(u);
                if (meshes_ > f_.work.rejections || !solve_from_bent_guess())
                    stop_method(reason);
                return;
            }
            is_guess = is_guess || f_.work.rejections % 2 == 0;
            u_ = is_guess ? from_guess(u_.halved().mesh) : u_.halved();
        }
        u_ = std::move(u);
    }

    /// On a flat guess a term such as λ y has no derivative by λ, and the matrix is singular. This
    /// is the last resort, since it may lead to a solution that is not the nearest.
    bool solve_from_bent_guess() {
        u_ = from_guess(f_.where.even_mesh(fewest_intervals()));
        curve u = curve::through(u_.size(), u_.mesh, [&](const Real& tau, std::size_t, Real* y) {
            const Real s = (tau - u_.mesh[0]) / f_.where.length();
            for (std::size_t j = 0; j < u_.size(); ++j)
                y[j] = newton_.scales[j] * (1 + s) * (2 - s * s) / 16;
        });
        for (std::size_t k = 0; k < u.values.size(); ++k)
            u.values[k] += u_.values[k];
        if (!attempt(u, differences::usual))
            return false;
        u_ = std::move(u);
        return true;
    }

    static double sum_of(const std::vector<double>& parts) {
        return std::accumulate(parts.begin(), parts.end(), 0.0);
    }

    std::vector<double> wanted_parts() const {
        std::vector<double> parts =
            parts_for(errors_.local, goal_, meshes_ < free_meshes ? 1.0 / 16 : 1, 16);
        // Errors as large as the solution say only that the mesh is too coarse.
        const auto now = static_cast<double>(parts.size());
        const double most = (std::min)(
            3 * now + 4, (std::max)(0.45 * static_cast<double>(most_intervals_), 1.2 * now));
        const double share = (std::min)(most / sum_of(parts), 1.0);
        for (std::size_t i = 0; i < parts.size(); ++i)
            parts[i] = (std::max)(share * parts[i],
                                  static_cast<double>(Real(u_.width(i) / f_.where.length())) *
                                      static_cast<double>(fewest_intervals()));
        return parts;
    }

    void move_mesh(const std::vector<double>& parts) {
        const std::size_t worst = worst_interval();
        if (largest_local() > goal_ &&
            u_.width(worst) < 2 * mesh_choice<Real>::narrowest(u_.mesh[worst], u_.mesh[worst + 1]))
            refuse_mesh("cannot be made finer");
        u_ = u_.moved_to(mesh_choice<Real>(f_.where, u_.mesh, parts).take());
        solve_or_refine(false);
    }

    std::size_t worst_interval() const {
        return static_cast<std::size_t>(
            std::max_element(errors_.local.begin(), errors_.local.end()) - errors_.local.begin());
    }

    /// Solves on the halved mesh, and gives whether that is the answer.
    bool verify() {
        test uniqueness(newton_, u_);
        const std::vector<double> coarse = errors_.local;
        const double worst = largest_local();
        u_ = u_.halved();
        curve fine = u_;
        if (!attempt(fine, differences::other))
            return solve_or_refine(false), false;
        std::swap(fine, u_);
        std::vector<Real>& change = fine.values;
        for (std::size_t k = 0; k < change.size(); ++k)
            change[k] = u_.values[k] - change[k];
        error_ = errors_.judge(u_, change, coarse);
        const auto found = uniqueness.compare(u_);
        if (found == test::result::singular)
            stop_method(reason_against(u_));
        if (found == test::result::growing ||
            (found == test::result::unsettled && error_.moved < 1e-12 &&
             u_.intervals() * u_.size() < fine_enough))
            return false;
        if (error_.in_tolerances <= most_error)
            return true;
        goal_ = (std::min)(goal_, (std::max)(worst, goal_ / 1e3)) /
                std::clamp(2 * error_.in_tolerances, 2 * slack, 1e4);
        return false;
    }

    CONFORMABLE_DETAIL_RARE std::string reason_against(const curve& u) {
        if (std::vector<Real> residual; f_.residual(u, residual))
            residuals_.note(u, residual, newton_);
        return residuals_.reason(u);
    }

    [[noreturn]] CONFORMABLE_DETAIL_RARE void refuse_nan() const {
        if (const std::optional<Real> t = f_.time_of_nan())
            stop_method("f is NaN or infinite on the guess, at t = ", *t);
        stop_method("a condition is NaN or infinite on the guess");
    }

    [[noreturn]] CONFORMABLE_DETAIL_RARE void refuse_mesh(const std::string& what) const {
        stop_method("the mesh ", what,
                    worst_tau_ ? joined({". The error is largest near t = ",
                                         f_.where.clock().to_time(*worst_tau_)})
                               : "",
                    ". The solution may be singular or not exist, f may be noisy, or a layer may "
                    "need the solution of an easier problem as its guess");
    }

    collocation<Real, Size> f_;
    newton<Real, Size> newton_;
    error_estimate<Real, Size> errors_;
    residual_log<Real, Size> residuals_;
    std::size_t most_intervals_;
    curve u_;
    verdict error_;
    outcome last_ = outcome::failed;
    std::optional<Real> worst_tau_;
    double goal_ = first_goal;
    std::size_t meshes_ = 0;
};

} // namespace conformable::detail::boundary

#endif
