#ifndef CONFORMABLE_COMPARISON_TABLE_HPP
#define CONFORMABLE_COMPARISON_TABLE_HPP

#include <conformable/detail/support/aligned.hpp>
#include <conformable/detail/support/errors.hpp>
#include <conformable/plot.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <ostream>
#include <string>
#include <vector>

namespace conformable {

/// One run of one method. A figure that does not exist is NaN.
struct comparison_row {
    std::string method;
    std::string control; ///< what `setting` is: "dt", "graded steps" or "tolerance"
    double setting = 0;
    /// The largest |y - reference| / (1 + |reference|) over the outputs and components.
    double error = std::numeric_limits<double>::quiet_NaN();
    /// The slope of -log error against log evaluations, from the method's run before, if their work
    /// differs by a fifth or more. It tells what more work buys, and is not the order of
    /// convergence.
    double order = std::numeric_limits<double>::quiet_NaN();
    std::size_t evaluations = 0; ///< of f; calls of a Jacobian are not counted
    double seconds = std::numeric_limits<double>::quiet_NaN();
    std::string failure; ///< why the run failed; empty if it did not
    /// The slope of log error against log step, from the method's run before. That is the order of
    /// convergence. It is NaN for an adaptive run.
    double step_order = std::numeric_limits<double>::quiet_NaN();
    /// The largest |y - reference| over the outputs and components.
    double absolute_error = std::numeric_limits<double>::quiet_NaN();
};

/// What comparison::run returns. Print it with <<, draw it, or write it as CSV.
struct comparison_table {
    std::string reference; ///< what the errors were measured against
    std::vector<comparison_row> rows;

    /// One line per row, after a header. Numbers keep all their digits, whatever the locale. Text
    /// is quoted, with a ' in front where a spreadsheet would take it for a formula.
    void write_csv(std::ostream& out) const {
        using detail::csv_number;
        using detail::csv_text;
        std::string text = "method,control,setting,error,order,evaluations,seconds,reference,"
                           "failure,step_order,absolute_error\n";
        for (const comparison_row& row : rows)
            text += csv_text(row.method) + ',' + csv_text(row.control) + ',' +
                    csv_number(row.setting) + ',' + csv_number(row.error) + ',' +
                    csv_number(row.order) + ',' + std::to_string(row.evaluations) + ',' +
                    csv_number(row.seconds) + ',' + csv_text(reference) + ',' +
                    csv_text(row.failure) + ',' + csv_number(row.step_order) + ',' +
                    csv_number(row.absolute_error) + '\n';
        detail::finish_csv(out << text);
    }

    /// Draws the work-precision diagram: the error against evaluations, and against seconds. A run
    /// that failed, or has no error at all, has no point. The path and the exceptions are those of
    /// `plot`.
    void draw(const std::string& path) const { detail::draw_figure(diagram_for(path)); }

    /// The same at a size in inches, as plot::size.
    void draw(const std::string& path, double width, double height) const {
        detail::drawing::figure diagram = diagram_for(path);
        diagram.size = detail::drawing::inches::checked(width, height);
        detail::draw_figure(diagram);
    }

    friend std::ostream& operator<<(std::ostream& out, const comparison_table& table) {
        using detail::rounded;
        std::vector<std::vector<std::string>> lines{{"method", "setting", "error", "absolute",
                                                     "order in step", "order in work",
                                                     "evaluations", "seconds"}};
        for (const comparison_row& row : table.rows) {
            lines.push_back({row.method, row.control + ' ' + rounded(row.setting, {}, 7),
                             rounded(row.error, std::ios::scientific, 2),
                             rounded(row.absolute_error, std::ios::scientific, 2),
                             rounded(row.step_order, std::ios::fixed, 2),
                             rounded(row.order, std::ios::fixed, 2),
                             std::to_string(row.evaluations),
                             rounded(row.seconds, std::ios::scientific, 2)});
            if (!row.failure.empty())
                lines.back().push_back("failed: " + row.failure);
        }
        return out << "Errors are against " + detail::one_line(table.reference) + ".\n" +
                          detail::aligned(lines, 2);
    }

private:
    detail::drawing::figure diagram_for(const std::string& path) const {
        namespace drawing = detail::drawing;
        drawing::figure diagram{drawing::format_of(path), path, {"error", "error"}};
        diagram.x.is_log = diagram.y.is_log = true;
        diagram.x_names = {"evaluations of f", "seconds"};
        for (auto first = rows.begin(), end = first; first != rows.end(); first = end) {
            drawing::columns points(3);
            for (; end != rows.end() && end->method == first->method &&
                   end->control == first->control;
                 ++end) {
                if (detail::is_finite(end->error * end->seconds) && end->error > 0)
                    drawing::add_row(
                        points, {static_cast<double>(end->evaluations), end->seconds, end->error});
            }
            const bool is_ambiguous =
                std::any_of(rows.begin(), rows.end(), [&](const comparison_row& row) {
                    return row.method == first->method && row.control != first->control;
                });
            for (std::size_t panel = 0; panel < 2 && !points[0].empty(); ++panel)
                diagram.all.push_back(drawing::series_of_data(
                    drawing::look::marked_line,
                    first->method + (is_ambiguous ? ", " + first->control : ""),
                    {points[panel], points[2]}, panel));
        }
        if (diagram.all.empty())
            drawing::refuse("no run of the comparison has an error to draw");
        return diagram;
    }
};

} // namespace conformable

#endif
