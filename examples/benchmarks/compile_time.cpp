// The time to compile a program beside the same with odeint alone: the paper's stepper beside
// runge_kutta4, and the one-line solve beside dopri5. It runs from the top of the checkout.
#include "ratios.hpp"

#include <cstdio>
#include <cstdlib>
#include <stdexcept>

namespace {

/// Pipes what the command `source` prints into the compiler.
int compile(const std::string& source) {
    const std::string command =
        source + " | ${CXX:-c++} -std=c++17 -O2 -Iinclude -x c++ -c - -o /dev/null";
    if (std::system(command.c_str()) != 0)
        throw std::runtime_error("failed: " + command);
    return 0;
}

std::string drop_in(const std::string& edit) {
    return "sed '" + edit + "' examples/drop_in.cpp";
}

std::string lorenz(const std::string& header, const std::string& call) {
    return "printf '%s\\n' '#include <" + header + R"(>
        using state = std::vector<double>;
        double last(state y) {
            auto f = [](const state& x, state& dx, double) {
                dx = {10 * (x[1] - x[0]), x[0] * (28 - x[2]) - x[1], x[0] * x[1] - 8.0 / 3 * x[2]};
            };)" +
           call + "}'";
}

std::string separately(const std::string& source) {
    return "(echo '#define CONFORMABLE_SEPARATE_COMPILATION'; " + source + ")";
}

} // namespace

int main(int argc, char** argv) {
    const std::string one_line = "return conformable::solve(f, 0.8, y, 0.0, 2.0)(2.0)[0];";
    const std::string with_options =
        "return conformable::solve(f, 0.8, y, 0.0, 2.0, {{2.0}})(2.0)[0];";
    const std::string drawn = R"(auto curve = conformable::solve(f, 0.8, y, 0.0, 2.0);
        conformable::plot("lorenz.png").add("y", curve).draw();
        return curve(2.0)[0];)";
    const std::string named = R"(conformable::solve_options<state> options;
        options.events.push_back({[](const state& x, double) { return x[0]; }});
        return conformable::solve(conformable::radau<state>(0.8, 1e-8, 1e-8), f, y, 0.0, 2.0, options)(2.0)[0];)";
    const std::string dopri5 = R"(using namespace boost::numeric::odeint;
        integrate_adaptive(make_dense_output(1e-8, 1e-8, runge_kutta_dopri5<state>()), f, y, 0.0, 2.0, 0.01);
        return y[0];)";
    // odeint's programs are the yardsticks for those after them.
    constexpr std::size_t second_yardstick = 3;
    const std::vector<std::pair<std::string, std::string>> programs{
        {"runge_kutta4",
         drop_in("/include <conformable/d; "
                 "s/conformable::pre[^;]*/boost::numeric::odeint::runge_kutta4<double> stepper/")},
        {"predictor_corrector.hpp", drop_in("")},
        {"the same with conformable.hpp", drop_in("s/predictor_corrector.hpp/conformable.hpp/")},
        {"dopri5", lorenz("boost/numeric/odeint.hpp", dopri5)},
        {"solve with solve.hpp", lorenz("conformable/solve.hpp", one_line)},
        {"solve with conformable.hpp", lorenz("conformable/conformable.hpp", one_line)},
        {"the same with options", lorenz("conformable/conformable.hpp", with_options)},
        {"separately, and drawn",
         separately(lorenz("conformable/solve.hpp>\n#include <conformable/plot.hpp", drawn))},
        {"separately, radau with options",
         separately(lorenz("conformable/conformable.hpp", named))},
        {"the compiled library", "cat include/conformable/src.hpp"}};
    for (const auto& program : programs)
        add_benchmark(program.first, [=] { return compile(program.second); });
    const best_times seconds(argc, argv, 3);

    std::printf("%-32s %8s %14s\n", "program, at -O2", "seconds", "over odeint's");
    for (std::size_t k = 0; k < programs.size(); ++k)
        std::printf("%-32s %8.2f %14.2f\n", programs[k].first.c_str(), seconds[programs[k].first],
                    seconds[programs[k].first] /
                        seconds[programs[k < second_yardstick ? 0 : second_yardstick].first]);
}
