#include "gateway/registry/notices.hpp"

#include <condition_variable>
#include <utility>

#include "common/base/clock.hpp"
#include "common/json/value.hpp"
#include "common/log/log.hpp"
#include "common/trust/expiry.hpp"
#include "gateway/archive/alarms.hpp"

namespace railward::gateway {
namespace {

constexpr std::chrono::seconds look_again{1};
/// Without news too: the date moves on, and a unit's start ends its alarms.
constexpr Seconds review_period = 30_s;

}  // namespace

Notices::Notices(Archive& archive, const link::Certificate& gateway, std::int64_t authority_expires_ms)
    : archive_(&archive),
      gateway_(gateway.identity.name),
      authority_expires_ms_(authority_expires_ms),
      certificates_{{gateway_, gateway}},
      thread_([this](const std::stop_token& stop) { run(stop); }) {}

bool Notices::shown(const link::Certificate& certificate) {
    const std::scoped_lock lock{mutex_};
    const bool is_new =
        std::exchange(certificates_[certificate.identity.name], certificate).serial != certificate.serial;
    has_news_ |= is_new;
    return is_new;
}

void Notices::disown(link::Serials revoked) {
    const std::scoped_lock lock{mutex_};
    revoked_ = std::move(revoked);
    has_news_ = true;
}

void Notices::note(const std::string& unit, Fault fault, std::string sentence) {
    const std::scoped_lock lock{mutex_};
    const auto [entry, is_new] = noted_.try_emplace({unit, fault});
    has_news_ |= is_new || entry->second.sentence != sentence;
    entry->second.sentence = std::move(sentence);
}

void Notices::run(const std::stop_token& stop) {
    std::condition_variable_any stopped;
    Instant reviewed = steady_now();
    bool is_failing = false;
    std::unique_lock lock{mutex_};
    while (!stopped.wait_for(lock, stop, look_again, [&] { return stop.stop_requested(); })) {
        if (!std::exchange(has_news_, false) && steady_now() - reviewed < review_period) {
            continue;
        }
        reviewed = steady_now();
        lock.unlock();
        try {
            store_changes();
            is_failing = false;
        } catch (const std::exception& error) {
            if (!std::exchange(is_failing, true)) {
                log::error("the alarms about certificates cannot be stored: {}", error.what());
            }
        }
        lock.lock();
    }
}

/// What is known to hold, or with an empty sentence to be over. Any other alarm stays as it is.
Notices::ByFault Notices::wanted(const ByFault& open) const {
    const std::int64_t now_ms = wall_clock_ms();
    const std::scoped_lock lock{mutex_};
    ByFault all;
    for (const auto& [key, notice] : noted_) {
        if (!notice.sentence.empty() || open.contains(key)) {
            all[key] = notice;
        }
    }
    all[{gateway_, Fault::authority_expiring}] = {
        trust::authority_warning(authority_expires_ms_, now_ms).value_or("")};
    for (const auto& [key, notice] : open) {
        if (key.second == Fault::expiring &&
            (revoked_.contains(notice.serial) || certificates_.contains(key.first))) {
            all[key] = {};
        }
    }
    for (const auto& [unit, certificate] : certificates_) {
        if (const auto warning = trust::expiry_warning(certificate, now_ms);
            warning && !revoked_.contains(certificate.serial)) {
            all[{unit, Fault::expiring}] = {*warning, certificate.serial};
        }
    }
    return all;
}

Notices::ByFault Notices::open_alarms() const {
    const store::Database database{archive_->file(), archive_format(), store::Access::read};
    store::Statement row = database.query(
        "SELECT unit, fault, sentence, coalesce(iif(json_valid(detail), detail ->> 'serial', NULL), '') "
        "FROM alarms INDEXED BY open_alarms "
        "WHERE cleared_ms IS NULL AND equipment = 'unit' AND subject IN ('certificate', 'line data')");
    ByFault open;
    while (row.next()) {
        if (const std::optional<Fault> fault = from_name<Fault>(row.text(1))) {
            open[{row.text(0), *fault}] = {row.text(2), row.text(3)};
        }
    }
    return open;
}

void Notices::store_changes() {
    ByFault open = open_alarms();
    std::vector<std::pair<std::string, records::Alarm>> changes;
    for (const auto& [key, notice] : wanted(open)) {
        const auto& [unit, fault] = key;
        if (open[key].sentence == notice.sentence && open[key].serial == notice.serial) {
            continue;
        }
        const bool can_wait = fault == Fault::expiring || fault == Fault::authority_expiring;
        changes.emplace_back(
            unit,
            records::Alarm{
                records::Equipment::unit, fault == Fault::line_refused ? "line data" : "certificate",
                std::string{name_of(fault)}, !notice.sentence.empty(),
                can_wait ? records::Severity::warning : records::Severity::critical, notice.sentence,
                notice.serial.empty() ? "" : json::Value::object().set("serial", notice.serial).compact()});
    }
    if (!changes.empty()) {
        archive_->commit([&](store::Database& database) {
            for (const auto& [unit, alarm] : changes) {
                store_alarm(database, unit, alarm, wall_clock_ms());
            }
        });
    }
}

}  // namespace railward::gateway
