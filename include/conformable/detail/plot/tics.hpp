// The tics and the range of an axis. gnuplot chooses its own whatever the room, and gives them six
// digits.
#ifndef CONFORMABLE_DETAIL_PLOT_TICS_HPP
#define CONFORMABLE_DETAIL_PLOT_TICS_HPP

#include <conformable/detail/plot/figure.hpp>
#include <conformable/detail/support/real.hpp>

#include <algorithm>
#include <cmath>
#include <ostream>
#include <string>
#include <vector>

namespace conformable::detail::drawing {

struct axis {
    std::string name;
    bool is_log;
    /// Whether it may reach beyond the data, to the next tic.
    bool may_extend = true;
    /// Whether its labels stand side by side, and so need more room than those above each other.
    bool is_crowded = true;
    /// Its length, over that in a usual panel.
    double room = 1;
    double low = infinity<double>();
    double high = -infinity<double>();

    double size() const { return (std::max)(std::abs(low), std::abs(high)); }
    /// Whether its ends differ by more than rounding, but only in digits that usual labels leave
    /// out.
    bool is_narrow() const { return high - low > 1e-14 * size() && high - low < size() / 10'000; }

    /// Two numbers that lie outside it, however it is extended.
    range beyond() const {
        if (is_log)
            return low <= high ? range{low / 1000, high * 1000} : range{1, 10};
        const double margin = 4 * (high > low ? high - low : size() + 1);
        return low <= high ? range{low - margin, high + margin} : range{-1, 1};
    }

    void cover(const std::vector<double>& values) {
        for (const double x : values) {
            if ((!is_log || x > 0) && is_finite(x))
                low = (std::min)(low, x), high = (std::max)(high, x);
        }
    }
};

/// To 1, 2 or 5 times a power of ten.
inline double round_up(double x) {
    const double unit = std::pow(10, std::floor(std::log10(x)));
    return unit * (x <= unit ? 1 : x <= 2 * unit ? 2 : x <= 5 * unit ? 5 : 10);
}

/// For a logarithmic axis of at most two decades, on which few powers of ten would lie.
inline std::vector<double> round_numbers_around(double low, double high, double most) {
    std::vector<double> tics;
    if (high < 5 * low) {
        const double step = round_up((high - low) / most);
        for (double k = (std::max)(1.0, std::floor(low / step)); tics.empty() || tics.back() < high;
             ++k)
            tics.push_back(k * step);
        return tics;
    }
    for (double tic = round_up(low / 3); tics.empty() || tics.back() < high;
         tic = round_up(1.5 * tic)) {
        if (tic <= low)
            tics.clear();
        tics.push_back(tic);
    }
    return tics;
}

/// It reaches from the tic `first` to the tic `last`, if it may.
inline void write_range(std::ostream& out, const axis& own, double first, double last) {
    const double low = own.may_extend ? (std::min)(own.low, first) : own.low;
    const double high = own.may_extend ? (std::max)(own.high, last) : own.high;
    // On a logarithmic axis gnuplot's rounding would drop a tic at an end.
    const double margin = own.is_log ? std::pow(high, 1e-3) / std::pow(low, 1e-3) : 1;
    out << "set " << own.name << "range [" << low / margin << ':' << high * margin << "]\n";
}

/// Significant digits that tell the labels apart. Tics are at least a tenth of the axis apart.
inline int label_digits(const axis& own) {
    constexpr int usual = 6;
    // In a further digit gnuplot's sums of steps would show their rounding.
    constexpr double most = 14;
    // With six, 500000 would stand beside 1e+06.
    if (!own.is_narrow())
        return !own.is_log && own.size() > 7e5 && own.size() < 8e6 ? usual + 1 : usual;
    return static_cast<int>(
        std::fmin(most, std::ceil(std::log10(own.size() / (own.high - own.low))) + 2));
}

/// Letters of the longest label on a narrow axis. On any other the usual margins hold the labels.
inline int long_label_width(const axis& own) {
    if (!own.is_narrow())
        return label_digits(own) > 6 ? 8 : 0;
    const int digits = label_digits(own);
    const int exponent = static_cast<int>(std::floor(std::log10(own.size())));
    // As in 1.5e-100 or 0.00015, and else the point alone.
    const int beside_digits = exponent < -4 || exponent >= digits ? 6 : 1 - (std::min)(exponent, 0);
    return digits + beside_digits + (own.low < 0 ? 1 : 0);
}

/// Among powers of ten, 1 keeps its usual label.
inline void write_list(std::ostream& out, const std::vector<double>& tics) {
    for (const double& tic : tics)
        out << (&tic == tics.data() ? '(' : ',') << (tic == 1 ? "'1' " : "") << tic;
    out << ")\n";
}

/// For a logarithmic axis of many decades. They are counted from 1, which gnuplot 6 would not do.
inline std::vector<double> powers_of_ten_within(double low, double high, double most) {
    const double decades = std::ceil((std::log10(high) - std::log10(low)) / most);
    std::vector<double> tics;
    for (double k = std::floor(std::log10(low) / decades); tics.empty() || tics.back() < high; ++k)
        tics.push_back(std::pow(10, std::clamp(k * decades, -300.0, 300.0)));
    return tics;
}

/// Whether a logarithmic axis is too long, or has too little room, for tics at 1, 2 and 5.
inline bool takes_powers_of_ten(double low, double high, double most) {
    return high > 100 * low ||
           (high >= 5 * low &&
            static_cast<double>(round_numbers_around(low, high, most).size()) > most + 1);
}

inline void write_tics(std::ostream& out, const axis& own) {
    const double low = own.low;
    const double high = own.high;
    const double size = own.size();
    const bool has_long_labels = own.is_log || size >= 10'000 || high - low < 0.1;
    const double most = !own.is_crowded ? std::clamp(8 * own.room, 2.5, 8.0)
                                        : std::clamp(own.room > 1.5 ? 2 : own.room, 0.5, 2.0) *
                                              (own.is_narrow()   ? 2
                                               : has_long_labels ? 4
                                                                 : 6);
    const bool has_round_numbers = high - low > 1e-12 * size && size > 1e-290 && size < 1e290;
    const bool has_decades =
        has_round_numbers && own.is_log && takes_powers_of_ten(low, high, most);
    // Such labels would change their form halfway.
    const bool has_powers = has_decades && (low < 1e-4 || high > 1e5);
    out << "set format " << own.name
        << (has_powers ? " '1e%T'" : " '%." + std::to_string(label_digits(own)) + "g'") << '\n';
    out << "set autoscale " << own.name << '\n';
    if (!own.may_extend)
        out << "set autoscale " << own.name << "fix\n";
    out << "set " << own.name << "tics ";
    if (!has_round_numbers) {
        out << "autofreq\n";
    } else if (has_decades) {
        const std::vector<double> tics = powers_of_ten_within(low, high, most);
        write_list(out, tics);
        write_range(out, own, std::pow(10, std::floor(std::log10(low))),
                    std::pow(10, std::ceil(std::log10(high))));
    } else if (own.is_log) {
        const std::vector<double> tics = round_numbers_around(low, high, most);
        write_list(out, tics);
        write_range(out, own, tics.front(), tics.back());
    } else {
        const double step = round_up((high - low) / most);
        out << step << '\n';
        // An overshoot too small to see adds no further tic.
        write_range(out, own, step * std::floor(low / step + 0.01),
                    step * std::ceil(high / step - 0.01));
    }
}

} // namespace conformable::detail::drawing

#endif
