// Writes states as CSV.
#ifndef CONFORMABLE_DETAIL_RUN_CSV_HPP
#define CONFORMABLE_DETAIL_RUN_CSV_HPP

#include <conformable/detail/state/components.hpp>
#include <conformable/detail/support/text.hpp>

#include <cstddef>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

namespace conformable::detail {

/// A complex component takes two columns.
template <class Time, class State>
void write_states(std::ostream& out, const std::vector<Time>& times,
                  const std::vector<State>& states, std::optional<std::size_t> components,
                  std::vector<std::string> names) {
    static_assert(has_components_v<State>,
                  "conformable: write_csv needs a state whose components can be iterated");
    constexpr bool is_complex = !is_real_v<component_t<State>>;
    const std::size_t size = components.value_or(is_number_v<State> ? 1 : names.size());
    for (std::size_t i = 0, count = names.empty() ? size : 0; i < count; ++i)
        names.push_back(is_number_v<State> ? "y" : "y" + std::to_string(i));
    if (names.size() == size)
        names.insert(names.begin(), "t");
    if (names.size() != size + 1)
        throw_error<std::invalid_argument>("write_csv", "needs a name for each of ", size,
                                           " components, got ", names.size());
    std::string line = csv_text(names[0]);
    for (std::size_t i = 1; i <= size; ++i)
        line +=
            ',' + (is_complex ? csv_text(names[i] + ".real") + ',' + csv_text(names[i] + ".imag")
                              : csv_text(names[i]));
    out.width(0);
    out << line << '\n';
    for (std::size_t row = 0; row < times.size(); ++row) {
        line = to_text(times[row]);
        for (auto x = detail::components(states[row]); x.size > 0; --x.size, ++x.first) {
            const component_t<State> number = *x.first;
            if constexpr (is_complex)
                line += ',' + to_text(number.real()) + ',' + to_text(number.imag());
            else
                line += ',' + to_text(number);
        }
        out << line << '\n';
    }
    finish_csv(out);
}

} // namespace conformable::detail

#endif
