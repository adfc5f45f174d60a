#ifndef CONFORMABLE_CROSSING_HPP
#define CONFORMABLE_CROSSING_HPP

namespace conformable {

/// Which sign changes of an event count, in the direction of the run.
enum class crossing { any, rising, falling };

} // namespace conformable

#endif
