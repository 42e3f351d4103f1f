#pragma once

#include <filesystem>
#include <functional>

#include "common/base/descriptor.hpp"
#include "tools/dispatch/order_book.hpp"

namespace railward::dispatch {

/// Whether the orders in a book reach the gateway.
enum class Service : std::uint8_t { not_running, off_air, on_air };
constexpr auto names_of(Service /*tag*/) {
    return names("not_running", "off_air", "on_air");
}

/// An order book on disk. Two lock files lie beside it, `.lock` and `.served`.
class BookFile {
public:
    explicit BookFile(std::filesystem::path path) : path_(std::move(path)) {}

    /// A book that does not exist yet is empty. One that was served and has gone is refused, since taking it
    /// for empty would lift every order.
    OrderBook read() const;

    /// Reads, changes and writes the book while no other command can. If `change` throws, nothing is written.
    void amend(const std::function<void(OrderBook&)>& change) const;

    Service service() const;

    /// Held by the one program that serves a book. The kernel ends it with that program, however it dies.
    class ServiceLock {
    public:
        /// Makes the book if need be. Refuses one that is being served already.
        explicit ServiceLock(const BookFile& book);
        void set_on_air(bool on_air) const;

    private:
        Descriptor file_;
    };

private:
    std::filesystem::path beside(std::string_view suffix) const;

    std::filesystem::path path_;
};

}  // namespace railward::dispatch
