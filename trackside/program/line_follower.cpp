#include "trackside/program/line_follower.hpp"

#include <utility>

#include "common/base/origin.hpp"
#include "common/crypto/random.hpp"

namespace railward::trackside {

LineFollower::LineFollower(std::filesystem::path file, const ProgramSettings& settings, link::Client& gateway)
    : file_(std::move(file)),
      settings_(&settings),
      gateway_(&gateway),
      key_(crypto::SigningKey::read(settings.key)),
      revision_(std::make_unique<Revision>(
          Revision{{settings.line, settings.records_folder / release::received_folder}})) {
    revision_->lines.start([&](const Line& line) {
        watches_.emplace(settings, line, as_set_in(file_, [&] { return enrolled_in(line); }));
        revision_->unit.emplace(as_set_in(file_, [&] { return unit_for(line); }));
    });
    start_updater(*revision_);
}

UnitIndex LineFollower::enrolled_in(const Line& line) const {
    telegram::check_enrolled(line, settings_->unit.id, Role::trackside, key_.public_key());
    return line.find_unit(settings_->unit.id).value();
}

TracksideUnit LineFollower::unit_for(const Line& line) const {
    const Charge watched = watches_->charge_in(line, enrolled_in(line));
    const telegram::Epoch epoch{crypto::random_number()};
    return {line, telegram::fingerprint(line), settings_->unit, key_, epoch, watched};
}

void LineFollower::start_updater(Revision& revision) const {
    const distribution::Terms terms{upload::Manners::trickle, [this](const Line& next) { unit_for(next); }};
    revision.updater = std::make_unique<distribution::Updater>(*gateway_, settings_->gateway, revision.lines,
                                                               revision.lines.in_force(), terms);
}

bool LineFollower::attend_to(const link::Client::Event& event) {
    return revision_->updater && revision_->updater->attend_to(event);
}

void LineFollower::step() {
    if (revision_->updater && revision_->updater->waiting()) {
        next_ = std::async(std::launch::async, [this, spent = std::move(revision_->updater)]() mutable {
            spent.reset();
            return prepare_next();
        });
    } else if (next_.valid() && next_.wait_for(std::chrono::seconds{0}) == std::future_status::ready) {
        take_up(next_.get());
    }
}

std::unique_ptr<LineFollower::Revision> LineFollower::prepare_next() const {
    auto next = std::make_unique<Revision>(Revision{revision_->lines});
    next->lines.start([&](const Line& line) { next->unit.emplace(unit_for(line)); });
    start_updater(*next);
    return next;
}

void LineFollower::take_up(std::unique_ptr<Revision> next) {
    if (&next->lines.in_force() == &line()) {
        // The revision could not be taken up, and a new unit would begin with a needless Stop.
        next->unit.emplace(std::move(*revision_->unit));
    }
    watches_->follow(next->lines.in_force());
    revision_ = std::move(next);
    // Only now may the updater fetch, since its checks read what `follow` writes.
    if (gateway_->connected()) {
        revision_->updater->attend_to({link::Client::Event::Kind::connected});
    }
}

}  // namespace railward::trackside
