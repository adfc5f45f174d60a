// How far a run gets for its evaluations.
#ifndef CONFORMABLE_DETAIL_METHODS_SWITCHING_PROGRESS_METER_HPP
#define CONFORMABLE_DETAIL_METHODS_SWITCHING_PROGRESS_METER_HPP

#include <cmath>
#include <cstddef>
#include <utility>

namespace conformable::detail {

/// τ and the evaluations of a run so far.
struct run_mark {
    double tau = 0;
    std::size_t evaluations = 0;
};

class progress_meter {
public:
    /// Two methods are compared over about so many evaluations.
    static constexpr std::size_t round = 600;

    void reach(const run_mark& next) {
        const run_mark last = std::exchange(mark_, next);
        length_ += std::abs(next.tau - last.tau);
        work_ += next.evaluations - last.evaluations;
    }
    void restart() { length_ = 0, work_ = 0; }

    /// Counts a setback, of which `patience` will end in a trial. Only the later half is measured,
    /// since the trouble may have begun late.
    void note_setback(const run_mark& at, std::size_t& count, std::size_t patience) {
        reach(at);
        if (2 * ++count <= patience)
            restart();
    }

    const run_mark& mark() const { return mark_; }
    std::size_t work() const { return work_; }
    double speed() const { return length_ / static_cast<double>(work_ + 1); }

private:
    run_mark mark_;
    double length_ = 0;
    std::size_t work_ = 0;
};

} // namespace conformable::detail

#endif
