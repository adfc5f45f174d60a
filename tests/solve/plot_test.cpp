#include "../support/checks.hpp"
#include "../support/scratch_folder.hpp"

#include <conformable/adaptive_adams.hpp>
#include <conformable/detail/plot/field.hpp>
#include <conformable/detail/plot/sampling.hpp>
#include <conformable/detail/plot/thinning.hpp>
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

std::size_t count_of(const std::string& text, const std::string& part) {
    std::size_t count = 0;
    for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; ++at)
        ++count;
    return count;
}

/// u = x t, on so many even points in [0, 1].
std::pair<vector, solution<vector>> ramp(std::size_t count, const vector& outputs) {
    vector x(count);
    for (std::size_t i = 0; i < count; ++i)
        x[i] = static_cast<double>(i) / static_cast<double>(count - 1);
    const any_system f = [&](const vector&, vector& du, double) { du = x; };
    return {x, solve(adaptive_adams<vector>(1, 1e-6, 1e-6), f, vector(count), 0, 2, {outputs})};
}

} // namespace plot_suite

BOOST_FIXTURE_TEST_SUITE(plot_suite, scratch_folder)

BOOST_AUTO_TEST_CASE(the_extension_chooses_the_format) {
    for (const auto& [file, mark] :
         {std::pair{"a.svg", "<svg"}, {"a.PNG", "PNG"}, {"a.pdf", "%PDF"}, {"a.eps", "EPSF"}}) {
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
    for (const char* file : {"a.svg", "a.png", "a.pdf", "a.eps"}) {
        const plot figure = plot(path(file)).add_data("", {1, 2}, {0, 1});
        figure.draw();
        const std::string old = contents(file);
        CHECK_THROWS(std::runtime_error, "gnuplot", const file_size_cap cap(old.size() / 2);
                     figure.draw());
        BOOST_TEST((contents(file) == old), file);
    }
    BOOST_TEST(count_files() == 4);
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
    const auto points = detail::drawing::refinement(curve, {0}, {{}, {}}).run();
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
    const auto points = detail::drawing::refinement(curve, {0}, {{}, {}}).run();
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
    const auto kept = detail::drawing::thinned({x, y}, {});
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
    // Seven labels such as 0.0002 would overlap.
    plot(path("small.svg")).add_line("", {9e-6, 5e-4}, {7, 8}).log_x().size(3, 2).draw();
    BOOST_TEST((holds(contents("small.svg"), ">1e-4<") && !holds(contents("small.svg"), "0.0002")));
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

BOOST_AUTO_TEST_CASE(lines_and_points_are_never_guessed) {
    vector x(300);
    std::iota(x.begin(), x.end(), 0.0);
    const auto marks_in = [&](const plot& figure) {
        return figure.draw(), count_of(contents("a.svg"), "transform='translate(");
    };
    BOOST_TEST(marks_in(plot(path("a.svg")).add("", swing()).add_line("", x, x)) == 0U);
    BOOST_TEST(marks_in(plot(path("a.svg")).add_points("", x, x)) == 300U);
    BOOST_TEST(marks_in(plot(path("a.svg")).add_data("", x, x)) == 0U);
    x[1] = 0;
    BOOST_TEST(marks_in(plot(path("a.svg")).add_data("", x, x)) == 300U);
}

BOOST_AUTO_TEST_CASE(components_and_ranges_can_be_chosen) {
    plot(path("a.svg"), {"first", "second", "third"})
        .add("", swing(3))
        .only({2, 1})
        .x_range(2, 2.5)
        .y_range(-30, 30)
        .draw();
    const std::string apart = contents("a.svg");
    BOOST_TEST((!holds(apart, ">first<") && apart.find(">third<") < apart.find(">second<")));
    BOOST_TEST((holds(apart, ">2.5<") && holds(apart, ">-30<") && !holds(apart, ">4<")));
    plot(path("a.svg"), {"`x`", "v"}).add("one", swing(100)).only({0, 1}).together().draw();
    BOOST_TEST((holds(contents("a.svg"), ">`x`, one<") && holds(contents("a.svg"), ">v, one<")));
}

BOOST_AUTO_TEST_CASE(a_band_lies_behind_and_may_be_infinite) {
    plot(path("a.svg"))
        .add_line("", {1, 2}, {1, 2})
        .add_band("<95%>", {1, 2, 3}, {0.5, -infinite, -1}, {2, 3, infinite})
        .log_y()
        .draw();
    const std::string picture = contents("a.svg");
    BOOST_TEST(picture.find("<polygon", picture.find("gnuplot_plot_1")) <
               picture.find("gnuplot_plot_2"));
    BOOST_TEST(holds(picture, "&lt;95%"));
}

BOOST_AUTO_TEST_CASE(a_png_with_a_size_has_300_dots_an_inch) {
    plot(path("a.png")).add("", swing()).size(3.5, 4).draw();
    using namespace std::string_literals;
    BOOST_TEST(contents("a.png").substr(16, 8) == "\0\0\x04\x1A\0\0\x04\xB0"s);
    BOOST_TEST(holds(contents("a.png"), "pHYs\0\0\x2E\x23"s));
}

BOOST_AUTO_TEST_CASE(large_clouds_and_fields_make_small_files, *boost::unit_test::label("long")) {
    dice random(1);
    vector x(100'000);
    vector y(x.size());
    for (std::size_t n = 0; n < x.size(); ++n)
        x[n] = random.between(0, 1), y[n] = random.between(0, 1);
    const auto [places, u] = ramp(10'000, {0, 0.1, 2});
    for (const plot& figure :
         {plot(path("a.svg")).add_points("", x, y), plot(path("a.svg")).add_line("", x, y),
          plot(path("a.svg")).add_map(places, u), plot(path("a.svg")).add_surface(places, u)}) {
        figure.draw();
        BOOST_TEST(contents("a.svg").size() < 5'000'000U);
    }
}

BOOST_AUTO_TEST_CASE(a_field_keeps_its_values_and_its_names) {
    for (const vector& outputs : {vector(), vector{0, 0.3, 2}}) {
        const auto [x, u] = ramp(7, outputs);
        const auto field = detail::drawing::field_of(detail::drawing::look::surface, x, u);
        const auto grid = detail::drawing::field_grid(field, {}, {}, 0.01).sample(0).points;
        for (std::size_t n = 0; n < grid[0].size(); ++n)
            BOOST_TEST(std::abs(grid[2][n] - grid[0][n] * grid[1][n]) < 1e-12);
        plot(path("a.svg"), {"`x`", "@t", "u_1"}).add_surface(x, u).add_map(x, u).draw();
        for (const char* name : {">`x`<", ">@t<", ">u_1<"})
            BOOST_TEST(count_of(contents("a.svg"), name) >= 2U, name);
    }
}

BOOST_AUTO_TEST_CASE(a_fast_field_shows_no_false_period) {
    const auto u = swing(2, 75 * 6.283185307179586);
    CHECK_THROWS(std::invalid_argument, "too fast",
                 plot(path("a.svg")).add_surface({0, 1}, u).draw());
    const auto field = detail::drawing::field_of(detail::drawing::look::map, {0, 1}, u);
    const auto grid = detail::drawing::field_grid(field, {}, {}, 1).sample(0);
    BOOST_TEST(grid.points[0].size() / grid.row_length > 5 * 75U);
}

BOOST_AUTO_TEST_CASE(a_bad_range_size_or_field_leaves_the_old_file) {
    using bad = std::invalid_argument;
    fill("a.svg", "old");
    const auto figure = [&] { return plot(path("a.svg")).add("a", swing(9)); };
    CHECK_THROWS(bad, "must be finite and rise", figure().x_range(2, 1));
    CHECK_THROWS(bad, "must be finite and rise", figure().y_range(0, not_a_number));
    CHECK_THROWS(bad, "must be positive", figure().y_range(0, 1).log_y().draw());
    CHECK_THROWS(bad, "inches", figure().size(800, 600));
    CHECK_THROWS(bad, "too little room", figure().size(2, 2).draw());
    CHECK_THROWS(bad, "no component 9", figure().only({9}).draw());
    CHECK_THROWS(bad, "each once", figure().only({1, 1}));
    CHECK_THROWS(bad, "above its upper", figure().add_band("", {1}, {2}, {1}));
    const auto field = ramp(3, {});
    CHECK_THROWS(bad, "an x for each", figure().add_map({0, 1}, field.second));
    CHECK_THROWS(bad, "rise or fall", figure().add_map({0, 1, 1}, field.second));
    CHECK_THROWS(bad, "only fields", figure().add_map(field.first, field.second).draw());
    CHECK_THROWS(bad, "no part of the field",
                 plot(path("a.svg")).add_map(field.first, field.second).x_range(5, 6).draw());
    BOOST_TEST(contents("a.svg") == "old");
}

BOOST_AUTO_TEST_SUITE_END()
