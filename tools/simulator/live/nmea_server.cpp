#include "tools/simulator/live/nmea_server.hpp"

#include <sys/socket.h>

#include <utility>

#include "tools/simulator/nmea/sentences.hpp"

namespace railward::simulator {

void NmeaServer::send(const sensors::GnssFix& fix) {
    constexpr std::size_t most_clients = 8;
    for (Descriptor client = listener_.accept(); client.is_open(); client = listener_.accept()) {
        if (clients_.size() < most_clients) {
            clients_.push_back(std::move(client));
        }
    }
    if (std::exchange(time_of_day_, fix.time_of_day) > fix.time_of_day) {
        date_ = date_ + 1;
    }
    const std::string text = nmea_sentences(fix, date_);
    std::erase_if(clients_, [&text](const Descriptor& client) {
        return ::send(client.number(), text.data(), text.size(), MSG_NOSIGNAL) != std::ssize(text);
    });
}

}  // namespace railward::simulator
