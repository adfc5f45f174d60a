#ifndef CONFORMABLE_COMPARISON_TABLE_HPP
#define CONFORMABLE_COMPARISON_TABLE_HPP

#include <conformable/detail/support/aligned.hpp>
#include <conformable/detail/support/errors.hpp>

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
    /// differs by a fifth or more.
    double order = std::numeric_limits<double>::quiet_NaN();
    std::size_t evaluations = 0; ///< of f; calls of a Jacobian are not counted
    double seconds = std::numeric_limits<double>::quiet_NaN();
    std::string failure; ///< why the run failed; empty if it did not
};

/// What comparison::run returns. Print it with <<, or write it as CSV.
struct comparison_table {
    std::string reference; ///< what the errors were measured against
    std::vector<comparison_row> rows;

    /// One line per row, after a header. Numbers keep all their digits, whatever the locale. Text
    /// is quoted, with a ' in front where a spreadsheet would take it for a formula.
    void write_csv(std::ostream& out) const {
        using detail::csv_number;
        using detail::csv_text;
        std::string text =
            "method,control,setting,error,order,evaluations,seconds,reference,failure\n";
        for (const comparison_row& row : rows)
            text += csv_text(row.method) + ',' + csv_text(row.control) + ',' +
                    csv_number(row.setting) + ',' + csv_number(row.error) + ',' +
                    csv_number(row.order) + ',' + std::to_string(row.evaluations) + ',' +
                    csv_number(row.seconds) + ',' + csv_text(reference) + ',' +
                    csv_text(row.failure) + '\n';
        detail::finish_csv(out << text);
    }

    friend std::ostream& operator<<(std::ostream& out, const comparison_table& table) {
        using detail::rounded;
        std::vector<std::vector<std::string>> lines{
            {"method", "setting", "error", "order", "evaluations", "seconds"}};
        for (const comparison_row& row : table.rows) {
            lines.push_back({row.method, row.control + ' ' + rounded(row.setting, {}, 7),
                             rounded(row.error, std::ios::scientific, 2),
                             rounded(row.order, std::ios::fixed, 2),
                             std::to_string(row.evaluations),
                             rounded(row.seconds, std::ios::scientific, 2)});
            if (!row.failure.empty())
                lines.back().push_back("failed: " + row.failure);
        }
        return out << "Errors are against " + detail::one_line(table.reference) + ".\n" +
                          detail::aligned(lines, 2);
    }
};

} // namespace conformable

#endif
