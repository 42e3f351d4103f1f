#include "tools/simulator/modbus/io_module.hpp"

#include <modbus.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <mutex>
#include <span>
#include <system_error>
#include <thread>

#include "common/base/clock.hpp"

namespace railward::simulator {
namespace {

constexpr const char* loopback = "127.0.0.1";
constexpr int most_clients = 32;
constexpr int stop_check_ms = 20;

/// A socket that listens on loopback, and its port. libmodbus's own would stay open in child processes.
std::pair<int, std::uint16_t> listen_on(std::uint16_t port) {
    const int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    const int yes = 1;
    setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    sockaddr_in address{.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    auto* const generic = reinterpret_cast<sockaddr*>(&address);
    if (bind(listener, generic, size) != 0 || listen(listener, most_clients) != 0 ||
        getsockname(listener, generic, &size) != 0) {
        const int cause = errno;
        close(listener);
        throw std::system_error(cause, std::generic_category(), "the simulated I/O module cannot listen");
    }
    return {listener, ntohs(address.sin_port)};
}

template <class Item, class Values>
void store(Item* table, std::size_t first, const Values& values) {
    std::ranges::copy(values, std::span{table, IoModule::addresses}.subspan(first, values.size()).begin());
}

}  // namespace

class IoModule::Server {
public:
    explicit Server(std::uint16_t port) {
        const auto [listener, bound_port] = listen_on(port);
        sockets_.push_back({listener, POLLIN});
        port_ = bound_port;
        thread_ = std::jthread{[this](const std::stop_token& stop) { serve(stop); }};
    }
    Server(const Server&) = delete;
    Server& operator=(const Server&) = delete;
    ~Server() {
        thread_ = {};
        for (const pollfd& socket : sockets_) {
            close(socket.fd);
        }
    }

    /// Calls `use` with the tables locked, after the watchdog has had its turn.
    template <class Use>
    auto with_tables(Use use) {
        const std::scoped_lock lock{mutex_};
        if (drops_at_ && steady_now() >= *drops_at_) {
            std::fill_n(tables_->tab_bits, addresses, 0);
            drops_at_.reset();
        }
        return use(*tables_);
    }

    std::uint16_t port() const { return port_; }
    bool has_been_written() const { return has_been_written_; }
    void delay_replies(Seconds delay) { reply_delay_ = delay; }

private:
    void serve(const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            if (poll(sockets_.data(), sockets_.size(), stop_check_ms) <= 0) {
                continue;
            }
            for (std::size_t i = sockets_.size() - 1; i > 0; --i) {
                if (sockets_[i].revents != 0 && !reply_to(sockets_[i].fd)) {
                    close(sockets_[i].fd);
                    sockets_.erase(sockets_.begin() + static_cast<std::ptrdiff_t>(i));
                }
            }
            if (sockets_.front().revents != 0) {
                admit();
            }
        }
    }

    void admit() {
        const int client = accept4(sockets_.front().fd, nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK);
        if (client >= 0 && sockets_.size() > most_clients) {
            close(client);
        } else if (client >= 0) {
            sockets_.push_back({client, POLLIN});
        }
    }

    bool reply_to(int client) {
        std::array<std::uint8_t, MODBUS_TCP_MAX_ADU_LENGTH> request{};
        modbus_set_socket(context_.get(), client);
        const int size = modbus_receive(context_.get(), request.data());
        if (size <= 0) {
            return false;
        }
        std::this_thread::sleep_for(std::chrono::duration<double>{reply_delay_.load().si()});
        const std::uint8_t function = request.at(modbus_get_header_length(context_.get()));
        return with_tables([&](modbus_mapping_t& tables) {
            if (function == MODBUS_FC_WRITE_SINGLE_COIL || function == MODBUS_FC_WRITE_MULTIPLE_COILS) {
                drops_at_ = steady_now() + watchdog_time;
                has_been_written_ = true;
            }
            return modbus_reply(context_.get(), request.data(), size, &tables) > 0;
        });
    }

    std::unique_ptr<modbus_t, decltype(&modbus_free)> context_{modbus_new_tcp(loopback, 0), modbus_free};
    std::vector<pollfd> sockets_;  ///< the listener first
    std::uint16_t port_ = 0;
    std::atomic<Seconds> reply_delay_;
    std::atomic<bool> has_been_written_ = false;

    std::mutex mutex_;
    std::unique_ptr<modbus_mapping_t, decltype(&modbus_mapping_free)> tables_{
        modbus_mapping_new(addresses, addresses, 0, addresses), modbus_mapping_free};
    std::optional<Instant> drops_at_;

    std::jthread thread_;
};

IoModule::IoModule(std::uint16_t port) : server_(std::make_unique<Server>(port)) {}
IoModule::~IoModule() = default;

io::ModbusSettings IoModule::settings() const {
    return {loopback, server_->port()};
}

void IoModule::set_inputs(std::uint16_t first, const std::vector<bool>& values) {
    server_->with_tables([&](modbus_mapping_t& tables) { store(tables.tab_input_bits, first, values); });
}

void IoModule::set_input_registers(std::uint16_t first, const std::vector<std::uint16_t>& values) {
    server_->with_tables([&](modbus_mapping_t& tables) { store(tables.tab_input_registers, first, values); });
}

bool IoModule::coil(std::uint16_t address) const {
    return server_->with_tables(
        [&](const modbus_mapping_t& tables) { return tables.tab_bits[address] != 0; });
}

bool IoModule::has_been_written() const {
    return server_->has_been_written();
}

void IoModule::delay_replies(Seconds delay) {
    server_->delay_replies(delay);
}

}  // namespace railward::simulator
