// Plays the units of the trial line towards a real gateway, for the browser tests of the live view.
//
// `line_stand FOLDER` writes line.json, and an archive with two alarms, and prints "ready". Then it obeys:
//   connect PORT AUTHORITY_FOLDER
//   stop UNIT         puts its first signal to Stop
//   mute UNIT         keeps its connection, but sends nothing
//   unmute UNIT

#include <iostream>
#include <list>
#include <mutex>
#include <set>
#include <thread>

#include "common/crypto/ed25519.hpp"
#include "common/line_file/line_file.hpp"
#include "common/link/client.hpp"
#include "common/telegram/messages.hpp"
#include "gateway/archive/alarms.hpp"
#include "gateway/archive/archive.hpp"
#include "tests/support/places.hpp"
#include "tools/authority/authority.hpp"

namespace railward {
namespace {

Line trial_line(const PublicKey& key) {
    LineData data = read_line_file(test::source_file("examples/trial/line.json")).data();
    data.units = {{"entry"}, {"exit"}, {"M62-1093", Role::train}, {"control", Role::dispatcher}};
    for (Unit& unit : data.units) {
        unit.key = key;
    }
    data.watched_crossings = {{"Harbour road", UnitIndex{1}, {{"harbour_road", 600_m, 600_m}}}};
    return Line{data};
}

void store_alarms(const std::filesystem::path& file) {
    using records::Equipment;
    constexpr std::int64_t at_ms = 1'772'375'400'000;
    gateway::Archive archive{file, {}};
    archive.commit([&](store::Database& database) {
        records::Alarm past{Equipment::frame,    "<b>7</b>", "loose", true, records::Severity::critical,
                            "<img src=x> moved."};
        gateway::store_alarm(database, "entry", past, at_ms);
        past.raised = false;
        gateway::store_alarm(database, "entry", past, at_ms + 185'000);
        gateway::store_alarm(database, "exit",
                             {Equipment::crossing, "Harbour road", "lamp", true, records::Severity::warning,
                              "One red lamp of road signal A is out."},
                             at_ms + 600'000);
    });
}

class Units {
public:
    explicit Units(const std::filesystem::path& folder) {
        write_line_file(folder / "line.json", line_);
        const TrackIndex approach = line_.find_track("approach").value();
        const TrackIndex onward = line_.find_track("onward").value();
        bodies_["entry"] = TracksideState{{{Aspect::caution, 40_kmh}}, {PointPosition::right}};
        bodies_["exit"] = TracksideState{
            {{Aspect::stop}, {Aspect::stop}, {Aspect::clear}}, {PointPosition::right}, {CrossingState::open}};
        bodies_["M62-1093"] =
            telegram::TrainReport{.occupies = {{{approach}, {1500_m, 2050_m}}}, .speed = 54_kmh};
        bodies_["control"] = telegram::Orders{1,
                                              {{1,
                                                telegram::OrderKind::speed_limit,
                                                {{onward, {1900_m, 2500_m}}},
                                                25_kmh,
                                                {},
                                                "Track repair"}}};
    }

    void obey(const std::string& command, const std::string& word) {
        const std::scoped_lock lock{mutex_};
        if (command == "connect") {
            connect(word);
        } else if (command == "stop") {
            std::get<TracksideState>(bodies_.at(word)).signals.at(0) = {Aspect::stop};
        } else if (command == "mute") {
            muted_.insert(word);
        } else {
            muted_.erase(word);
        }
    }

    void send() {
        const std::scoped_lock lock{mutex_};
        for (link::Client& client : clients_) {
            const std::string& unit = client.identity().name;
            if (!muted_.contains(unit)) {
                client.send(telegram::encode(
                    {unit, telegram::fingerprint(line_), {}, ++sequence_, {}, bodies_.at(unit)}, key_));
            }
        }
    }

private:
    void connect(const std::string& port) {
        std::string folder;
        std::getline(std::cin >> std::ws, folder);
        for (const Unit& unit : line_.data().units) {
            const link::Identity identity{unit.id, from_name<link::Role>(name_of(unit.role)).value()};
            clients_.emplace_back(
                link::ClientSettings{.port = static_cast<std::uint16_t>(std::stoi(port)),
                                     .credentials = authority::issue(folder, {identity}, folder)});
        }
    }

    crypto::SigningKey key_{crypto::Secret{1}};
    Line line_ = trial_line(key_.public_key());
    std::mutex mutex_;
    std::map<std::string, telegram::Body> bodies_;
    std::set<std::string> muted_;
    std::list<link::Client> clients_;
    std::uint64_t sequence_ = 0;
};

void play(const std::filesystem::path& folder) {
    Units units{folder};
    store_alarms(folder / "archive.sqlite");
    std::cout << "ready\n" << std::flush;
    const std::jthread sending{[&](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            units.send();
            std::this_thread::sleep_for(std::chrono::milliseconds{200});
        }
    }};
    for (std::string command, word; std::cin >> command >> word;) {
        units.obey(command, word);
    }
}

}  // namespace
}  // namespace railward

int main(int argc, char** argv) try {
    railward::play(argc == 2 ? argv[1] : ".");
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
