#include "../support/checks.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/plot.hpp>
#include <conformable/solve.hpp>

#include <cstdlib>
#include <filesystem>
#include <fstream>

using namespace conformable;

namespace plot_suite {

namespace files = std::filesystem;

struct folder : detail::drawing::work_folder {};

solution<vector> swing(std::size_t size = 2, double end = 10) {
    const any_system f = [](const vector& y, vector& dy, double) { dy[0] = y[1], dy[1] = -y[0]; };
    vector y0(size);
    y0[0] = 1;
    return solve(adaptive_adams<vector>(1, 1e-6, 1e-6), f, y0, 0, end);
}

bool holds(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

} // namespace plot_suite

BOOST_FIXTURE_TEST_SUITE(plot_suite, folder)

BOOST_AUTO_TEST_CASE(the_extension_chooses_the_format) {
    for (const auto& [file, mark] :
         {std::pair{"a.svg", "<svg"}, {"a.PNG", "PNG"}, {"a.pdf", "%PDF"}}) {
        plot(path(file), {"x", "v"})
            .add("swing", swing())
            .add_data("seen", {1, 2}, {0, 1}, 1)
            .draw();
        BOOST_TEST(holds(contents(file).substr(0, 200), mark));
    }
    CHECK_THROWS(std::invalid_argument, "must end in", plot("a.gif"));
}

BOOST_AUTO_TEST_CASE(labels_and_paths_stay_text) {
    const std::string ran = path("ran");
    const std::string label = "`touch " + ran + "` @x 'a' \"b\" c_1^2 \\n # ; α";
    const std::string file = "|`x` $(y) 'a' \"b\" @c\nd_α.svg";
    plot(path(file.c_str()), {label + " t", "x\nEND\n", label + " v"})
        .add(label + " <&>", swing())
        .draw();
    const std::string picture = contents(file.c_str());
    for (const char* end : {" t<", " v<", " &lt;&amp;"})
        BOOST_TEST(holds(picture, label + end), end);
    BOOST_TEST(!files::exists(ran));
}

BOOST_AUTO_TEST_CASE(a_curve_is_smooth_between_long_steps) {
    const auto curve = detail::drawing::series_of("", swing());
    const auto points = detail::drawing::refinement(curve, {0}, {false, false}).run();
    for (std::size_t n = 1; n < points[0].size(); ++n) {
        const double middle = (points[0][n - 1] + points[0][n]) / 2;
        BOOST_TEST(std::abs((points[1][n - 1] + points[1][n]) / 2 - std::cos(middle)) < 1e-3);
    }
}

BOOST_AUTO_TEST_CASE(a_million_points_keep_their_spike) {
    vector x(1'000'000);
    vector y(x.size());
    std::iota(x.begin(), x.end(), 0.0);
    y[123'457] = 7;
    const auto kept = detail::drawing::thinned(x, y, false);
    BOOST_TEST(kept[0].size() < 20'000U);
    BOOST_TEST(*std::max_element(kept[1].begin(), kept[1].end()) == 7);
}

BOOST_AUTO_TEST_CASE(axes_may_be_logarithmic_or_show_components) {
    plot(path("log.svg")).add("", swing()).log_x().log_y().draw();
    plot(path("plane.svg")).add("a", swing(10'000, 1)).phase(1, 0).draw();
    plot(path("space.svg"), {"x", "v", "still"}).add("a", swing(3)).phase(0, 1, 2).draw();
    plot(path("point.svg")).add("a", swing(2, 0)).draw();
    BOOST_TEST(holds(contents("log.svg"), ">0.01<"));
    BOOST_TEST(holds(contents("plane.svg"), ">y1<"));
    BOOST_TEST(holds(contents("space.svg"), ">still<"));
    BOOST_TEST(holds(contents("point.svg"), "</svg>"));
}

BOOST_AUTO_TEST_CASE(a_short_logarithmic_axis_has_labels) {
    plot(path("short.svg")).add_data("", {2, 8}, {21, 700}).log_x().log_y().draw();
    for (const char* label : {">4<", ">6<", ">20<", ">500<"})
        BOOST_TEST(holds(contents("short.svg"), label), label);
    plot(path("ends.svg")).add_data("", {1, 5}, {10, 12}).log_x().log_y().draw();
    for (const char* label : {">1<", ">5<", ">10<", ">12<"})
        BOOST_TEST(holds(contents("ends.svg"), label), label);
    plot(path("wide.svg")).add_data("", {1e-200, 1e200}, {7, 8}).log_x().draw();
    BOOST_TEST(holds(contents("wide.svg"), ">1<"));
}

BOOST_AUTO_TEST_CASE(what_cannot_be_drawn_is_named) {
    using bad = std::invalid_argument;
    const auto figure = [&] { return plot(path("a.svg")).add("a", swing()); };
    CHECK_THROWS(bad, "nothing to draw", plot(path("a.svg")).draw());
    CHECK_THROWS(bad, "no component 2", figure().phase(0, 2).draw());
    CHECK_THROWS(bad, "no component 5", figure().add_data("", {1}, {1}, 5).draw());
    CHECK_THROWS(bad, "as many values", figure().add_data("", {1, 2}, {1}));
    CHECK_THROWS(bad, "NaN", figure().add_data("", {1}, {not_a_number}));
    CHECK_THROWS(bad, "has 3 components", figure().add("b", swing(3)).draw());
    CHECK_THROWS(bad, "holds no state", figure().add("b", solution<vector>()));
    CHECK_THROWS(bad, "too many", plot(path("a.svg")).add("a", swing(10'000, 1)).draw());
    CHECK_THROWS(bad, "a name for each", plot(path("a.svg"), {"x"}).add("a", swing()).draw());
    CHECK_THROWS(bad, "positive", plot(path("a.svg")).add_data("", {1}, {-1}).log_y().draw());
    CHECK_THROWS(std::runtime_error, "could not write",
                 plot(path("no/a.svg")).add("a", swing()).draw());

    const std::string programs = std::getenv("PATH");
    setenv("PATH", path("").c_str(), 1);
    CHECK_THROWS(std::runtime_error, "gnuplot was not found", figure().draw());
    setenv("PATH", programs.c_str(), 1);
    BOOST_TEST(!files::exists(path("a.svg")));
}

BOOST_AUTO_TEST_CASE(a_solution_is_saved_to_a_path) {
    const auto y = swing();
    std::ostringstream text;
    y.write_csv(text, {"x", "v"});
    y.write_csv(path("y.csv"), {"x", "v"});
    CHECK_THROWS(std::invalid_argument, "a name for each", y.write_csv(path("y.csv"), {"x"}));
    BOOST_TEST(contents("y.csv") == text.str());
    CHECK_THROWS(std::runtime_error, "could not write the file", y.write_csv(path("no/y.csv")));
}

BOOST_AUTO_TEST_CASE(a_profile_is_a_line_and_noise_is_not) {
    dice random(1);
    vector profile;
    vector noise;
    for (int i = 0; i < 50; ++i) {
        profile.push_back(std::sin(i / 5.0));
        noise.push_back(random.between(0, 1));
    }
    BOOST_TEST(detail::drawing::looks_like_curve(profile));
    BOOST_TEST(!detail::drawing::looks_like_curve(noise));
}

BOOST_AUTO_TEST_SUITE_END()
