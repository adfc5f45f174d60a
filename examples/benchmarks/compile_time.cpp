// The time to compile the README's snippet beside the same program with runge_kutta4.
// It runs from the top of the checkout.
#include "ratios.hpp"

#include <cstdio>
#include <cstdlib>
#include <stdexcept>

namespace {

/// Pipes examples/drop_in.cpp through the sed script `edit` into the compiler.
int compile(const std::string& edit, const std::string& level) {
    const std::string command = "sed '" + edit +
                                "' examples/drop_in.cpp | ${CXX:-c++} -std=c++17 " + level +
                                " -Iinclude -x c++ -c - -o /dev/null";
    if (std::system(command.c_str()) != 0)
        throw std::runtime_error("failed: " + command);
    return 0;
}

} // namespace

int main(int argc, char** argv) {
    const std::map<std::string, std::string> programs{
        {"runge_kutta4",
         "/include <conformable/d; s/conformable::pre[^)]*)/odeint::runge_kutta4<double>()/"},
        {"predictor_corrector.hpp", ""},
        {"conformable.hpp", "s/predictor_corrector.hpp/conformable.hpp/"}};
    for (const auto& program : programs)
        for (const std::string level : {"-O0", "-O2"})
            add_benchmark(program.first + level, [=] { return compile(program.second, level); });
    const best_times seconds(argc, argv, 3);

    std::printf("%-24s %5s %8s %20s\n", "program", "flags", "seconds", "time / runge_kutta4");
    for (const auto& [name, edit] : programs)
        for (const std::string level : {"-O0", "-O2"})
            std::printf("%-24s %5s %8.2f %20.2f\n", name.c_str(), level.c_str(),
                        seconds[name + level],
                        seconds[name + level] / seconds["runge_kutta4" + level]);
}
