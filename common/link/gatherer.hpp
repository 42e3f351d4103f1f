#pragma once

#include "common/link/connection.hpp"

#include <boost/asio/post.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/beast/core/bind_handler.hpp>
#include <boost/beast/core/role.hpp>

namespace railward::link {

/// Stands between Beast and TLS, and keeps what Beast writes until its owner sends it all at once. A write
/// is taken whole and never waits, so Beast's plain `write` is safe beside its asynchronous reading.
class Gatherer {
public:
    using next_layer_type = asio::ssl::stream<Socket>;
    using executor_type = Socket::executor_type;

    /// `hurry` is called after Beast has written of its own accord: a handshake, a ping or a pong.
    Gatherer(Socket socket, asio::ssl::context& tls, std::function<void()> hurry)
        : secured_(std::move(socket), tls), hurry_(std::move(hurry)) {}

    Bytes& gathered() { return gathered_; }
    next_layer_type& next_layer() { return secured_; }
    executor_type get_executor() { return secured_.get_executor(); }

    template <class Buffers>
    std::size_t write_some(const Buffers& buffers) {
        const std::size_t before = gathered_.size();
        gathered_.resize(before + asio::buffer_size(buffers));
        return asio::buffer_copy(asio::buffer(gathered_) + before, buffers);
    }

    template <class Buffers>
    std::size_t write_some(const Buffers& buffers, Failure& failure) {
        failure = {};
        return write_some(buffers);
    }

    template <class Buffers, class Handler>
    void async_write_some(const Buffers& buffers, Handler&& handler) {
        const std::size_t size = write_some(buffers);
        hurry_();
        asio::post(get_executor(),
                   boost::beast::bind_front_handler(std::forward<Handler>(handler), Failure{}, size));
    }

    template <class Buffers, class Handler>
    void async_read_some(const Buffers& buffers, Handler&& handler) {
        secured_.async_read_some(buffers, std::forward<Handler>(handler));
    }

    // Beast demands these of a stream that it writes plainly, but nothing calls them.
    template <class Buffers>
    std::size_t read_some(const Buffers& buffers);
    template <class Buffers>
    std::size_t read_some(const Buffers& buffers, Failure& failure);

private:
    next_layer_type secured_;
    std::function<void()> hurry_;
    Bytes gathered_;
};

/// There is no TLS farewell: the owner closes the socket.
template <class Handler>
void async_teardown(boost::beast::role_type /*role*/, Gatherer& stream, Handler&& handler) {
    asio::post(stream.get_executor(),
               boost::beast::bind_front_handler(std::forward<Handler>(handler), Failure{}));
}

}  // namespace railward::link
