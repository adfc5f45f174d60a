// The value of solve_options::nonnegative.
#ifndef CONFORMABLE_DETAIL_RUN_COMPONENT_CHOICE_HPP
#define CONFORMABLE_DETAIL_RUN_COMPONENT_CHOICE_HPP

#include <initializer_list>
#include <type_traits>
#include <vector>

namespace conformable::detail {

/// All the components of a state, as `true`; or some, as {0, 2} or a vector of such indices.
class component_choice {
    template <class Index>
    using if_index = std::enable_if_t<std::is_integral_v<Index> && !std::is_same_v<Index, bool>>;

public:
    component_choice() = default;
    /// A template, so that a bare index is not taken for `true`.
    template <class Bool, std::enable_if_t<std::is_same_v<Bool, bool>, int> = 0>
    component_choice(Bool all) : has_all_(all) {}
    template <class Index, class = if_index<Index>>
    component_choice(std::initializer_list<Index> some) : indices_(some.begin(), some.end()) {}
    template <class Index, class = if_index<Index>>
    component_choice(const std::vector<Index>& some) : indices_(some.begin(), some.end()) {}

    bool empty() const { return !has_all_ && indices_.empty(); }
    bool has_all() const { return has_all_; }
    const std::vector<long long>& indices() const { return indices_; }

private:
    bool has_all_ = false;
    std::vector<long long> indices_;
};

} // namespace conformable::detail

#endif
