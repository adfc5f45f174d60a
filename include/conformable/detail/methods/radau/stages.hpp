// The states and slopes of a step, as arrays of real numbers.
#ifndef CONFORMABLE_DETAIL_METHODS_RADAU_STAGES_HPP
#define CONFORMABLE_DETAIL_METHODS_RADAU_STAGES_HPP

#include <conformable/detail/linear/sparse_rows.hpp>
#include <conformable/detail/methods/radau/tableau.hpp>
#include <conformable/detail/state/types.hpp>
#include <conformable/detail/support/table.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace conformable::detail::radau {

/// How a state maps to "rows". A complex component is two, so that f need not be analytic.
template <class Types>
struct layout {
    using state = typename Types::state_type;
    using component = component_t<state>;
    using part = typename real_part<component>::type;
    using real = wider_t<typename Types::value_type, part>;

    static constexpr std::size_t width = std::is_same_v<component, part> ? 1 : 2;
    /// Whether a state's own memory serves.
    static constexpr bool is_direct = is_contiguous_v<state> && std::is_same_v<component, real> &&
                                      std::is_same_v<state, typename Types::deriv_type>;
    /// The number of rows if it is small and fixed, else 0.
    static constexpr std::size_t size =
        is_direct && is_small_v<state> && fixed_size_v<state> <= 8 ? fixed_size_v<state> : 0;

    /// The Jacobian of so few rows is dense, whatever the user says of it.
    static constexpr bool has_structure = size == 0;

    /// Sets the rows of x to row(i).
    template <class State, class Rows>
    CONFORMABLE_DETAIL_INLINE static void write(State& x, Rows row) {
        auto all = detail::components(x);
        for (std::size_t i = 0; i < all.size; ++i, ++all.first) {
            if constexpr (width == 1)
                *all.first = static_cast<part>(row(i));
            else
                *all.first =
                    component(static_cast<part>(row(2 * i)), static_cast<part>(row(2 * i + 1)));
        }
    }

    template <class State>
    CONFORMABLE_DETAIL_INLINE static void read(const State& x, real* rows) {
        auto all = detail::components(x);
        for (std::size_t i = 0; i < all.size; ++i, ++all.first) {
            const component_t<State> number = *all.first;
            if constexpr (width == 1)
                rows[i] = number;
            else
                rows[2 * i] = number.real(), rows[2 * i + 1] = number.imag();
        }
    }
};

/// Outside Newton's iteration, the states and slopes of the stages serve as work space. Each job
/// has its own names for them, and none outlasts its job.
namespace slot {
// The differences of f, for a Jacobian or for its structure.
inline constexpr std::size_t base = 0;       ///< the point, and f there
inline constexpr std::size_t moved = 1;      ///< a point beside it, and f there
inline constexpr std::size_t increments = 2; ///< how far each row is moved
inline constexpr std::size_t sizes = 4;      ///< what each row counts as
inline constexpr std::size_t given = 3;      ///< the point, if it is not the method's own state
// Sums over a Jacobian.
inline constexpr std::size_t units = 0; ///< the size of each row
inline constexpr std::size_t sums = 1;
// A change in f that is filtered.
inline constexpr std::size_t change = 1;
inline constexpr std::size_t stiff_part = 2;
/// For the contraction_probe. It is no stage, so it serves during the iteration.
inline constexpr std::size_t probe = most_stages;
} // namespace slot

template <class Types>
class stages {
    using rows = layout<Types>;
    using real = typename rows::real;
    using state_type = typename Types::state_type;
    using deriv = typename Types::deriv_type;
    static constexpr std::size_t slot_count = slot::probe + 1;
    static constexpr std::size_t count = rows::is_direct ? slot_count : 1;

public:
    /// Only the first `used` need room.
    void resize(const char* where, const state_type& like, std::size_t used = slot_count) {
        for (std::size_t k = 0; k < (std::min)(count, used); ++k)
            resize_all(where, like, states_[k], slopes_[k]);
        size_ = detail::components(like).size * rows::width;
        if constexpr (!rows::is_direct)
            flat_.resize(2 * slot_count * size_);
    }

    /// From now on each slope is multiplied by L, if the mass matrix has one. That must outlive
    /// this.
    void mix_by(const sparse_rows<real>& mixing) {
        mixing_ = mixing.size() > 0 ? &mixing : nullptr;
        unmixed_.resize(mixing.size());
    }
    const sparse_rows<real>* mixing() const { return mixing_; }

    CONFORMABLE_DETAIL_INLINE real* y(std::size_t k) {
        if constexpr (rows::is_direct)
            return detail::components(*states_[k]).first;
        else
            return flat_.data() + k * size_;
    }

    CONFORMABLE_DETAIL_INLINE real* f(std::size_t k) {
        if constexpr (rows::is_direct)
            return detail::components(*slopes_[k]).first;
        else
            return flat_.data() + (slot_count + k) * size_;
    }

    /// After they have been work space: a component that the system never writes must be zero.
    void clear_slopes(std::size_t first, std::size_t end) {
        for (std::size_t k = first; k < end; ++k)
            rows::write(*slopes_[rows::is_direct ? k : 0], [](std::size_t) { return real(0); });
    }

    /// Calls job(state, slope) with y(k) in the state, and then has the slope in f(k).
    template <class Job>
    CONFORMABLE_DETAIL_INLINE void use(std::size_t k, Job job) {
        use_each(k, k, 1,
                 [&](std::size_t /*k*/, auto& state, auto& slope)
                     CONFORMABLE_DETAIL_INLINE_LAMBDA { job(state, slope); });
    }

    /// The same with job(k, state, slope), for k from `first` to `last`. A test for a mass matrix
    /// within the loop would cost every small system a twentieth.
    template <class Job>
    CONFORMABLE_DETAIL_INLINE void use_each(std::size_t first, std::size_t last, std::size_t stride,
                                            Job job) {
        if (!CONFORMABLE_DETAIL_USUALLY(mixing_ == nullptr))
            prepare_mix(first, last, stride);
        for (std::size_t k = first; k <= last; k += stride) {
            if constexpr (rows::is_direct) {
                job(k, *states_[k], *slopes_[k]);
            } else {
                rows::write(*states_[0], [from = y(k)](std::size_t i) { return from[i]; });
                job(k, *states_[0], *slopes_[0]);
                rows::read(*slopes_[0], f(k));
            }
        }
        if (!CONFORMABLE_DETAIL_USUALLY(mixing_ == nullptr))
            mix(first, last, stride);
    }

private:
    /// A component that f leaves alone must be zero.
    BOOST_NOINLINE void prepare_mix(std::size_t first, std::size_t last, std::size_t stride) {
        for (std::size_t k = first; k <= last; k += stride)
            std::fill_n(f(k), unmixed_.size(), real(0));
    }

    BOOST_NOINLINE void mix(std::size_t first, std::size_t last, std::size_t stride) {
        for (std::size_t k = first; k <= last; k += stride) {
            std::copy_n(f(k), unmixed_.size(), unmixed_.data());
            mixing_->multiply(unmixed_.data(), f(k));
        }
    }

    const sparse_rows<real>* mixing_ = nullptr;
    table<real, rows::size> unmixed_;
    std::array<box<state_type>, count> states_;
    std::array<box<deriv>, count> slopes_;
    std::vector<real> flat_;
    std::size_t size_ = 0;
};

} // namespace conformable::detail::radau

#endif
