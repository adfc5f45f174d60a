// solve_many over MPI ranks. Link Boost.MPI and Boost.Serialization.
#ifndef CONFORMABLE_MPI_HPP
#define CONFORMABLE_MPI_HPP

#include <conformable/detail/mpi/channel.hpp>
#include <conformable/solve_many.hpp>

#include <boost/mpi/collectives.hpp>
#include <boost/mpi/communicator.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/complex.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>

#include <cstddef>
#include <exception>
#include <functional>
#include <utility>
#include <vector>

namespace conformable {

namespace detail {

/// If the job throws on one rank, all throw. If that one left alone, the others would wait for
/// ever.
template <class Job>
void fail_together(const boost::mpi::communicator& world, const char* what, Job job) {
    std::exception_ptr error;
    try {
        job();
    } catch (...) {
        error = std::current_exception();
    }
    if (boost::mpi::all_reduce(world, error ? 1 : 0, std::plus<int>()) == 0)
        return;
    if (error)
        std::rethrow_exception(error);
    throw_error<std::runtime_error>("solve_many", what, " on another process");
}

} // namespace detail

/// As solve_many with a summary, with the members dealt out to the ranks in turn. Every rank calls
/// it with the same arguments. Rank 0 gets all results, in order, and the others none. A result
/// must be a type that Boost.Serialization can send.
template <class Make, class Summary>
std::vector<typename detail::member_traits<Make>::template result<Summary>>
solve_many(const boost::mpi::communicator& world, std::size_t count, Make make,
           typename detail::member_traits<Make>::time t0,
           typename detail::member_traits<Make>::time t1,
           const typename detail::member_traits<Make>::options& options, Summary summary) {
    using results = std::vector<typename detail::member_traits<Make>::template result<Summary>>;
    const auto ranks = static_cast<std::size_t>(world.size());
    results own;
    detail::fail_together(world, "the summary threw", [&] {
        own = detail::sweep<Make, Summary>(count, static_cast<std::size_t>(world.rank()), ranks,
                                           make, t0, t1, options, summary)
                  .run();
    });
    std::vector<results> parts;
    detail::fail_together(world, "the serialisation of a result threw",
                          [&] { parts = detail::gather_whole(world, std::move(own)); });
    results all;
    if (world.rank() == 0) {
        all.reserve(count);
        for (std::size_t i = 0; i < count; ++i)
            all.push_back(std::move(parts[i % ranks][i / ranks]));
    }
    return all;
}

} // namespace conformable

#endif
