// Sends any amount of data between two ranks. One message of MPI holds under 2 GB, since it counts
// in int.
#ifndef CONFORMABLE_DETAIL_MPI_CHANNEL_HPP
#define CONFORMABLE_DETAIL_MPI_CHANNEL_HPP

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/mpi/communicator.hpp>

#include <streambuf>
#include <utility>
#include <vector>

namespace conformable::detail {

/// A stream of bytes to or from another rank, in pieces.
class channel final : public std::streambuf {
public:
    channel(const boost::mpi::communicator& world, int other) : world_(world), other_(other) {
        setp(piece_.data(), piece_.data() + piece_size);
    }

    template <class T>
    void send(const T& value) {
        boost::archive::binary_oarchive(*this, flags) << value;
        sync();
    }

    template <class T>
    void receive(T& value) {
        boost::archive::binary_iarchive(*this, flags) >> value;
    }

private:
    static constexpr int piece_size = 1 << 20;
    static constexpr unsigned flags = boost::archive::no_codecvt;

    int sync() override {
        if (pptr() != pbase())
            world_.send(other_, 0, pbase(), static_cast<int>(pptr() - pbase()));
        setp(pbase(), epptr());
        return 0;
    }

    int_type overflow(int_type next) override {
        sync();
        return traits_type::eq_int_type(next, traits_type::eof())
                   ? traits_type::not_eof(next)
                   : sputc(traits_type::to_char_type(next));
    }

    int_type underflow() override {
        const int count = *world_.recv(other_, 0, piece_.data(), piece_size).count<char>();
        setg(piece_.data(), piece_.data(), piece_.data() + count);
        return traits_type::to_int_type(piece_[0]);
    }

    boost::mpi::communicator world_;
    int other_;
    std::vector<char> piece_ = std::vector<char>(piece_size);
};

/// Rank 0 gets the `own` of every rank, and the others get nothing.
template <class T>
std::vector<T> gather_whole(const boost::mpi::communicator& world, T own) {
    // A communicator of its own keeps the pieces apart from the caller's messages.
    const boost::mpi::communicator apart(world, boost::mpi::comm_duplicate);
    std::vector<T> parts;
    if (apart.rank() > 0) {
        channel(apart, 0).send(own);
        return parts;
    }
    parts.push_back(std::move(own));
    for (int rank = 1; rank < apart.size(); ++rank)
        channel(apart, rank).receive(parts.emplace_back());
    return parts;
}

} // namespace conformable::detail

#endif
