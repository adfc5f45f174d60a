// Sends any amount of data between two ranks. One message of MPI holds under 2 GB, since it counts
// in int.
#ifndef CONFORMABLE_DETAIL_MPI_CHANNEL_HPP
#define CONFORMABLE_DETAIL_MPI_CHANNEL_HPP

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/mpi/communicator.hpp>

#include <cstddef>
#include <exception>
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
        try {
            boost::archive::binary_oarchive(*this, flags) << value;
            sync();
        } catch (...) {
            world_.send(other_, broken_end);
            throw;
        }
        world_.send(other_, sound_end);
    }

    /// It takes all that is sent even if it throws, since the sender waits for that. If the sender
    /// has thrown, the error is the sender's, and `value` is of no use.
    template <class T>
    void receive(T& value) {
        std::exception_ptr error;
        try {
            boost::archive::binary_iarchive(*this, flags) >> value;
        } catch (...) {
            error = std::current_exception();
        }
        while (last_tag_ == piece)
            underflow();
        if (error && last_tag_ == sound_end)
            std::rethrow_exception(error);
    }

private:
    /// An empty message ends the stream.
    enum tag { piece, sound_end, broken_end };

    static constexpr int piece_size = 1 << 20;
    static constexpr unsigned flags = boost::archive::no_codecvt;

    int sync() override {
        if (pptr() != pbase())
            world_.send(other_, piece, pbase(), static_cast<int>(pptr() - pbase()));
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
        if (last_tag_ != piece)
            return traits_type::eof();
        const boost::mpi::status got =
            world_.recv(other_, boost::mpi::any_tag, piece_.data(), piece_size);
        last_tag_ = got.tag();
        setg(piece_.data(), piece_.data(), piece_.data() + *got.count<char>());
        return last_tag_ == piece ? traits_type::to_int_type(piece_[0]) : traits_type::eof();
    }

    boost::mpi::communicator world_;
    int other_;
    int last_tag_ = piece;
    std::vector<char> piece_ = std::vector<char>(piece_size);
};

/// Rank 0 gets the `own` of every rank, and the others get nothing. If serialisation throws, it
/// does so on that rank alone, and only once no other waits for it.
template <class T>
std::vector<T> gather_whole(const boost::mpi::communicator& world, T own) {
    // A communicator of its own keeps the pieces apart from the caller's messages.
    const boost::mpi::communicator apart(world, boost::mpi::comm_duplicate);
    std::vector<T> parts;
    if (apart.rank() > 0) {
        channel(apart, 0).send(own);
        return parts;
    }
    parts.resize(static_cast<std::size_t>(apart.size()));
    parts[0] = std::move(own);
    std::exception_ptr error;
    for (int rank = 1; rank < apart.size(); ++rank) {
        try {
            channel(apart, rank).receive(parts[static_cast<std::size_t>(rank)]);
        } catch (...) {
            error = error ? error : std::current_exception();
        }
    }
    if (error)
        std::rethrow_exception(error);
    return parts;
}

} // namespace conformable::detail

#endif
