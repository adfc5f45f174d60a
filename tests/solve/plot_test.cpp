#include "../support/checks.hpp"
#include "../support/scratch_folder.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/detail/plot/sampling.hpp>
#include <conformable/plot.hpp>
#include <conformable/solve.hpp>

#include <cstdlib>
#include <filesystem>
#include <fstream>

using namespace conformable;

namespace plot_suite {

namespace files = std::filesystem;

/// Puts a folder first on the PATH for a while, or alone.
class search_path {
public:
    explicit search_path(const std::string& folder, bool is_alone = false) {
        setenv("PATH", (is_alone ? folder : folder + ':' + before_).c_str(), 1);
    }
    search_path(const search_path&) = delete;
    search_path& operator=(const search_path&) = delete;
    ~search_path() { setenv("PATH", before_.c_str(), 1); }

private:
    std::string before_ = std::getenv("PATH");
};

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

BOOST_FIXTURE_TEST_SUITE(plot_suite, scratch_folder)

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

BOOST_AUTO_TEST_CASE(a_label_is_never_markup) {
    for (const auto& [label, in_svg] : {std::pair<std::string, std::string>{"A]]>Z", "A]]&gt;Z"},
                                        {"A&#xZ &#65;", "A&amp;#xZ &amp;#65;"},
                                        {"A\\U+221E \\\\U+221E", "A\\U+221E \\\\U+221E"},
                                        {"+2 -07", "+2 -07"},
                                        {"é∞𝛼", "é∞𝛼"},
                                        {"caf\xE9 \xC0\x80", "caf\uFFFD \uFFFD\uFFFD"}}) {
        plot(path("a.svg"), {label + " axis"}).add_data(label + " key", {1}, {1}).draw();
        for (const char* end : {" axis<", " key<"})
            BOOST_TEST(holds(contents("a.svg"), '>' + in_svg + end), in_svg << end);
    }
}

BOOST_AUTO_TEST_CASE(a_cut_picture_is_an_error_and_the_old_one_stays) {
    for (const char* file : {"a.svg", "a.png", "a.pdf"}) {
        const plot figure = plot(path(file)).add_data("", {1, 2}, {0, 1});
        figure.draw();
        const std::string old = contents(file);
        CHECK_THROWS(std::runtime_error, "gnuplot", const file_size_cap cap(old.size() / 2);
                     figure.draw());
        BOOST_TEST((contents(file) == old), file);
    }
    BOOST_TEST(count_files() == 3);
}

BOOST_AUTO_TEST_CASE(a_gnuplot_that_draws_nothing_is_an_error) {
    fill("a.svg", "old");
    const search_path mock(path(""));
    for (const auto& [action, words] : {std::pair{"exit 0", "without a message"},
                                        {"echo no terminal; exit 1", "failed: no terminal"},
                                        {"tail -n 1 \"$2\"", "incomplete picture, of 0 bytes"}}) {
        fill("gnuplot",
             std::string("#!/bin/sh\n[ $1 = -d ] || exec echo gnuplot 6 patchlevel 0\n") + action +
                 '\n');
        files::permissions(path("gnuplot"), files::perms::owner_all);
        CHECK_THROWS(std::runtime_error, words, plot(path("a.svg")).add_data("", {1}, {1}).draw());
        BOOST_TEST(contents("a.svg") == "old");
    }
}

BOOST_AUTO_TEST_CASE(a_program_may_ignore_its_children) {
    const ignored_signal ignored(SIGCHLD);
    plot(path("a.svg")).add_data("", {1}, {1}).draw();
    BOOST_TEST(holds(contents("a.svg"), "</svg>"));
}

BOOST_AUTO_TEST_CASE(a_curve_is_smooth_between_long_steps) {
    const auto curve = detail::drawing::series_of("", swing());
    const auto points = detail::drawing::refinement(curve, {0}, {false, false}).run();
    for (std::size_t n = 1; n < points[0].size(); ++n) {
        const double middle = (points[0][n - 1] + points[0][n]) / 2;
        BOOST_TEST(std::abs((points[1][n - 1] + points[1][n]) / 2 - std::cos(middle)) < 1e-3);
    }
}

BOOST_AUTO_TEST_CASE(a_small_swing_about_a_large_value_is_smooth_and_labelled) {
    constexpr double level = 6.4e6;
    constexpr double height = 1e-3;
    const any_system f = [](const vector&, vector& dy, double t) { dy[0] = height * std::cos(t); };
    const auto y = solve(adaptive_adams<vector>(1, 1e-7, 0), f, vector{level}, 0, 10.0);
    const auto curve = detail::drawing::series_of("", y);
    const auto points = detail::drawing::refinement(curve, {0}, {false, false}).run();
    BOOST_TEST(points[0].size() < 1000U);
    for (std::size_t n = 1; n < points[0].size(); ++n) {
        const double middle = (points[0][n - 1] + points[0][n]) / 2;
        BOOST_TEST(std::abs((points[1][n - 1] + points[1][n]) / 2 - y(middle)[0]) < height / 1000);
    }

    // A label ends at the place that it is moved to, and a digit of 14 pixels is 8 wide.
    plot(path("a.svg")).add("", y).draw();
    const std::string picture = contents("a.svg");
    const std::string label = "6399999.9995";
    BOOST_REQUIRE(holds(picture, '>' + label + '<'));
    const std::size_t place = picture.find('(', picture.rfind("translate", picture.find(label)));
    BOOST_TEST(std::stoul(picture.substr(place + 1)) > 8 * label.size());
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

    const search_path nowhere(path(""), true);
    CHECK_THROWS(std::runtime_error, "gnuplot was not found", figure().draw());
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
