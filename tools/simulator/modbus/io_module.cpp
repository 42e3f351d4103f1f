#include "tools/simulator/modbus/io_module.hpp"

#include <modbus.h>
#include <poll.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <mutex>
#include <span>
#include <thread>

#include "common/base/clock.hpp"
#include "tools/simulator/listener/listener.hpp"

namespace railward::simulator {
namespace {

constexpr std::size_t most_clients = 32;
constexpr int stop_check_ms = 20;

template <class Item, class Values>
void store(Item* table, std::size_t first, const Values& values) {
    std::ranges::copy(values, std::span{table, IoModule::addresses}.subspan(first, values.size()).begin());
}

}  // namespace

class IoModule::Server {
public:
    explicit Server(std::uint16_t port)
        : listener_(port), thread_([this](const std::stop_token& stop) { serve(stop); }) {}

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

    std::uint16_t port() const { return listener_.port(); }
    bool has_been_written() const { return has_been_written_; }
    void delay_replies(Seconds delay) { reply_delay_ = delay; }
    void before_each_reply(std::function<void()> refresh) {
        const std::scoped_lock lock{refresh_mutex_};
        refresh_ = std::move(refresh);
    }

private:
    void serve(const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            std::vector<pollfd> sockets{{listener_.number(), POLLIN}};
            for (const Descriptor& client : clients_) {
                sockets.push_back({client.number(), POLLIN});
            }
            if (poll(sockets.data(), sockets.size(), stop_check_ms) <= 0) {
                continue;
            }
            for (std::size_t i = sockets.size() - 1; i > 0; --i) {
                if (sockets[i].revents != 0 && !reply_to(sockets[i].fd)) {
                    clients_.erase(clients_.begin() + static_cast<std::ptrdiff_t>(i - 1));
                }
            }
            if (sockets.front().revents != 0) {
                admit();
            }
        }
    }

    void admit() {
        Descriptor client = listener_.accept();
        if (client.is_open() && clients_.size() < most_clients) {
            clients_.push_back(std::move(client));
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
        if (const std::scoped_lock lock{refresh_mutex_}; refresh_) {
            refresh_();
        }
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
    Listener listener_;
    std::vector<Descriptor> clients_;
    std::atomic<Seconds> reply_delay_;
    std::atomic<bool> has_been_written_ = false;

    std::mutex refresh_mutex_;
    std::function<void()> refresh_;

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

void IoModule::before_each_reply(std::function<void()> refresh) {
    server_->before_each_reply(std::move(refresh));
}

void IoModule::delay_replies(Seconds delay) {
    server_->delay_replies(delay);
}

}  // namespace railward::simulator
