// Which components a figure shows, and their names.
#ifndef CONFORMABLE_DETAIL_PLOT_COMPONENTS_HPP
#define CONFORMABLE_DETAIL_PLOT_COMPONENTS_HPP

#include <conformable/detail/plot/figure.hpp>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

namespace conformable::detail::drawing {

/// For a figure with no field, which must outlive it. It checks that each component exists.
class shown_components {
public:
    explicit shown_components(const figure& given) : figure_(given), count_(count_components()) {
        chosen = !given.phase.empty() ? given.phase : given.only;
        if (chosen.empty() && count_ > most_panels)
            refuse(count_, " components are too many to draw, at most ", most_panels,
                   " fit. Choose some with only, or draw a field with add_map");
        if (chosen.size() > most_panels)
            refuse("only takes at most ", most_panels, " components, got ", chosen.size());
        if (chosen.empty()) {
            chosen.resize(count_);
            std::iota(chosen.begin(), chosen.end(), std::size_t(0));
        }
        const auto fits = [&](std::size_t count) { return given.names.size() - count <= 1; };
        names_chosen_ = !fits(count_) && given.phase.empty() && fits(chosen.size());
        if (!given.names.empty() && !fits(count_) && !names_chosen_)
            refuse("needs a name for each of ", count_, " components, got ", given.names.size());
        names_time_ = given.names.size() > (names_chosen_ ? chosen.size() : count_);
    }

    indices chosen;

    std::string name_of_time() const { return names_time_ ? figure_.names[0] : "t"; }

    /// Of chosen[k].
    std::string name(std::size_t k) const {
        if (figure_.names.empty())
            return count_ == 1 ? "y" : "y" + std::to_string(chosen[k]);
        return figure_.names[(names_chosen_ ? k : chosen[k]) + (names_time_ ? 1 : 0)];
    }

private:
    static constexpr std::size_t most_panels = 16;

    std::size_t count_components() const {
        if (!figure_.phase.empty() && (!figure_.only.empty() || figure_.is_together))
            refuse("phase chooses its own components, and takes neither only nor together");
        std::size_t count = 0;
        indices asked = figure_.phase.empty() ? figure_.only : figure_.phase;
        for (const series& each : figure_.all) {
            if (each.is_data() && !figure_.phase.empty() &&
                (each.kind == look::data || figure_.phase.size() > 2))
                refuse("the data \"", each.label,
                       "\" cannot be drawn with phase; in a plane, add_line and add_points can");
            if (each.is_data())
                asked.push_back(each.component);
            else if (count != 0 && count != each.components)
                refuse("the solution \"", each.label, "\" has ", each.components,
                       " components, and an earlier one ", count);
            else
                count = each.components;
        }
        const std::size_t highest =
            asked.empty() ? 0 : *std::max_element(asked.begin(), asked.end());
        // Data alone has the components that it names.
        if (count == 0)
            count = std::clamp<std::size_t>(
                highest + 1, std::max<std::size_t>(figure_.names.size(), 2) - 1,
                figure_.names.empty() ? most_panels : figure_.names.size());
        if (highest >= count)
            refuse("there is no component ", highest, "; the state has ", count,
                   ", and they count from 0");
        return count;
    }

    const figure& figure_;
    std::size_t count_;
    bool names_chosen_ = false; ///< the names are those of the chosen components alone
    bool names_time_ = false;
};

} // namespace conformable::detail::drawing

#endif
