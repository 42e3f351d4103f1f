#include "gateway/depot/live/monitor.hpp"

#include <chrono>
#include <condition_variable>

#include "common/base/clock.hpp"
#include "common/log/log.hpp"
#include "gateway/archive/alarms.hpp"
#include "gateway/depot/api/priority.hpp"
#include "gateway/depot/live/picture.hpp"

namespace railward::depot {
namespace {

constexpr std::chrono::seconds alarm_period{1};

store::Database for_reading(const gateway::Archive& archive) {
    return {archive.file(), gateway::archive_format(), store::Access::read};
}

std::set<std::string> heard_before(const gateway::Archive& archive) {
    const store::Database database = for_reading(archive);
    std::set<std::string> units;
    for (const auto& [fingerprint, line] : archive.lines()) {
        for (const Unit& unit : line.data().units) {
            if (database.query("SELECT 1 FROM telegrams WHERE unit = ?", {unit.id}).next()) {
                units.insert(unit.id);
            }
        }
    }
    return units;
}

// Read rather than remembered, since a unit's restart also ends its alarms.
Board::Faults open_faults(const gateway::Archive& archive) {
    const store::Database database = for_reading(archive);
    store::Statement row = database.query(
        "SELECT unit, fault FROM alarms INDEXED BY open_alarms "
        "WHERE cleared_ms IS NULL AND equipment = 'unit' AND subject = ?",
        {Board::subject});
    Board::Faults faults;
    while (row.next()) {
        faults.emplace(row.text(0), row.text(1));
    }
    return faults;
}

}  // namespace

Monitor::Monitor(gateway::Archive& archive, LiveLimits limits)
    : archive_(&archive),
      board_(archive.lines(), heard_before(archive), limits, steady_now()),
      watching_([this](const std::stop_token& stop) { watch(stop); }) {}

void Monitor::connected(const std::string& unit, railward::Role role) {
    const std::scoped_lock lock{news_mutex_};
    News& news = news_[unit];
    news.role = role;
    news.connected = true;
}

void Monitor::disconnected(const std::string& unit) {
    const std::scoped_lock lock{news_mutex_};
    news_[unit].connected = false;
}

void Monitor::forwarded(ByteView message) {
    if (const auto envelope = telegram::peek(message); envelope && envelope->is_telegram()) {
        const std::scoped_lock lock{news_mutex_};
        News& news = news_[std::string{envelope->from}];
        news.telegram.assign(message.begin(), message.end());
        news.arrived = steady_now();
    }
}

/// With `board_mutex_` held.
void Monitor::catch_up() {
    std::map<std::string, News> taken;
    {
        const std::scoped_lock lock{news_mutex_};
        taken.swap(news_);
    }
    board_.follow(archive_->lines());
    for (const auto& [unit, news] : taken) {
        board_.take(unit, news);
    }
}

json::Value Monitor::picture(std::optional<telegram::Fingerprint> only) {
    const std::scoped_lock lock{board_mutex_};
    catch_up();
    const Instant now = steady_now();
    json::Value lines = json::Value::list();
    for (const auto& [fingerprint, line] : board_.lines()) {
        if (!only || *only == fingerprint) {
            lines.add(line_picture(board_, fingerprint, line, now));
        }
    }
    return json::Value::object()
        .set("at_ms", wall_clock_ms())
        .set("archive_failing", !archive_->trouble().empty())
        .set("units", units_picture(board_, now))
        .set("lines", std::move(lines));
}

void Monitor::watch(const std::stop_token& stop) {
    give_way();
    std::mutex alone;
    std::unique_lock lock{alone};
    std::condition_variable_any stopped;
    bool is_failing = false;
    while (!stopped.wait_for(lock, stop, alarm_period, [&] { return stop.stop_requested(); })) {
        try {
            store_alarms();
            is_failing = false;
        } catch (const std::exception& error) {
            if (!std::exchange(is_failing, true)) {
                log::error("the units' alarms cannot be stored: {}", error.what());
            }
        }
    }
}

void Monitor::store_alarms() {
    const Board::Faults open = open_faults(*archive_);
    std::unique_lock lock{board_mutex_};
    catch_up();
    const auto changes = board_.alarm_changes(open, steady_now());
    lock.unlock();
    if (changes.empty()) {
        return;
    }
    archive_->commit([&](store::Database& database) {
        for (const auto& [unit, alarm] : changes) {
            gateway::store_alarm(database, unit, alarm, wall_clock_ms());
        }
    });
}

}  // namespace railward::depot
