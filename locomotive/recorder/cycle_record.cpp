#include "locomotive/recorder/cycle_record.hpp"

#include <bit>
#include <cmath>

#include "common/telegram/wire.hpp"
#include "common/trip/block.hpp"
#include "locomotive/recorder/decision.hpp"
#include "locomotive/train/train_file.hpp"

namespace railward::recorder {
namespace {

using enum Figure;
using supervision::CabContacts;

/// A demand that was read from the current loop is a whole number of its steps, which is much shorter.
enum class DemandForm : std::uint8_t { absent, steps, bits };
constexpr double demand_steps = 16'000;

template <class Value>
std::int64_t whole(Value value) {
    if constexpr (std::is_floating_point_v<Value>) {
        return std::bit_cast<std::int64_t>(value);
    } else {
        return static_cast<std::int64_t>(value);
    }
}

void note_fix(Instant now, const sensors::GnssFix& fix, Figures& figures) {
    figures[fix_age] = now.microseconds - fix.received.microseconds;
    figures[time_of_day] = whole(fix.time_of_day.si());
    figures[lat] = whole(fix.at.lat);
    figures[lon] = whole(fix.at.lon);
    figures[fix_kind] = whole(fix.kind);
    figures[has_fix_speed] = whole(fix.speed.has_value());
    if (fix.speed) {
        figures[fix_speed] = whole(fix.speed->si());
    }
}

void note_contacts(const CabContacts& contacts, Figures& figures) {
    figures[cab] = whole(contacts.cab);
    figures[reverser] = whole(contacts.reverser);
    figures[acknowledge] = whole(contacts.acknowledge);
    figures[isolated] = whole(contacts.isolated);
    figures[epv_held] = whole(contacts.epv_held);
    figures[brake_demand_form] = whole(DemandForm::absent);
    if (const auto demand = contacts.brake_demand) {
        const std::int64_t steps = std::llround(*demand * demand_steps);
        const bool fits = whole(static_cast<double>(steps) / demand_steps) == whole(*demand);
        figures[brake_demand_form] = whole(fits ? DemandForm::steps : DemandForm::bits);
        figures[brake_demand] = fits ? steps : whole(*demand);
    }
}

/// The figures of an absent input stay as they were, which costs nothing.
void note_inputs(Instant now, const locomotive::Inputs& inputs, Figures& figures) {
    figures[has_fix] = whole(inputs.fix.has_value());
    figures[has_wheel] = whole(inputs.wheel.has_value());
    figures[has_contacts] = whole(inputs.contacts.has_value());
    figures[has_train] = whole(inputs.train.has_value());
    figures[request] = inputs.request ? whole(*inputs.request) + 1 : 0;
    if (inputs.fix) {
        note_fix(now, *inputs.fix, figures);
    }
    if (inputs.wheel) {
        figures[wheel_age] = now.microseconds - inputs.wheel->read.microseconds;
        figures[pulses] = inputs.wheel->pulses;
    }
    if (inputs.contacts) {
        note_contacts(*inputs.contacts, figures);
    }
}

/// Turns figures back into inputs. One that no sensor could have given makes the record unsound.
class InputReader {
public:
    InputReader(Instant now, const Figures& figures, telegram::WireReader& in)
        : now_(now), figures_(&figures), in_(&in) {}

    locomotive::Inputs inputs() const {
        locomotive::Inputs read;
        if (flag(has_fix)) {
            read.fix = fix();
        }
        if (flag(has_wheel)) {
            read.wheel = {{now_.microseconds - time(wheel_age)}, up_to<std::uint32_t>(pulses, UINT32_MAX)};
        }
        if (flag(has_contacts)) {
            read.contacts = contacts();
        }
        if (const int asked = up_to<int>(request, names_of(supervision::Request{}).size()); asked > 0) {
            read.request = static_cast<supervision::Request>(asked - 1);
        }
        return read;
    }

    bool flag(Figure figure) const { return up_to<int>(figure, 1) == 1; }
    std::int64_t time(Figure figure) const {
        return within(figure, -trip::longest_trip_us, trip::longest_trip_us);
    }

    template <class Value>
    Value up_to(Figure figure, auto most) const {
        return static_cast<Value>(within(figure, 0, whole(most)));
    }

private:
    std::int64_t within(Figure figure, std::int64_t least, std::int64_t most) const {
        const std::int64_t value = (*figures_)[figure];
        in_->require(least <= value && value <= most);
        return in_->is_sound() ? value : 0;
    }

    double real(Figure figure, double largest_magnitude) const {
        const auto value = std::bit_cast<double>((*figures_)[figure]);
        in_->require(std::abs(value) <= largest_magnitude);
        return value;
    }

    sensors::GnssFix fix() const {
        constexpr double beyond_any_receiver = 1e12;
        return {
            {now_.microseconds - time(fix_age)},
            Seconds{real(time_of_day, beyond_any_receiver)},
            {real(lat, 90), real(lon, 360)},
            up_to<sensors::FixKind>(fix_kind, sensors::FixKind::rtk),
            flag(has_fix_speed) ? std::optional{Speed{real(fix_speed, beyond_any_receiver)}} : std::nullopt};
    }

    CabContacts contacts() const {
        CabContacts read{up_to<sensors::Cab>(cab, sensors::Cab::b),
                         up_to<supervision::Reverser>(reverser, supervision::Reverser::reverse),
                         flag(acknowledge), flag(isolated), flag(epv_held)};
        const auto form = up_to<DemandForm>(brake_demand_form, DemandForm::bits);
        if (form == DemandForm::steps) {
            read.brake_demand = up_to<double>(brake_demand, static_cast<int>(demand_steps)) / demand_steps;
        } else if (form == DemandForm::bits) {
            read.brake_demand = real(brake_demand, 1);
        }
        return read;
    }

    Instant now_;
    const Figures* figures_;
    telegram::WireReader* in_;
};

// Differences wrap around, so that any two figures have one.
void write_changes(const Figures& before, const Figures& after, telegram::WireWriter& out) {
    std::uint64_t mask = 0;
    for (std::uint8_t i = 0; i < Figures::count; ++i) {
        mask |= after[Figure{i}] != before[Figure{i}] ? std::uint64_t{1} << i : 0;
    }
    out.number(mask);
    for (; mask != 0; mask &= mask - 1) {
        const auto figure = static_cast<Figure>(std::countr_zero(mask));
        out.signed_number(whole(static_cast<std::uint64_t>(after[figure]) - before[figure]));
    }
}

void read_changes(telegram::WireReader& in, Figures& figures) {
    for (std::uint64_t mask = in.number((std::uint64_t{1} << Figures::count) - 1); mask != 0;
         mask &= mask - 1) {
        const std::uint64_t folded = in.number();
        const std::uint64_t change = folded % 2 == 1 ? ~(folded >> 1U) : folded >> 1U;
        std::int64_t& figure = figures[static_cast<Figure>(std::countr_zero(mask))];
        figure = whole(figure + change);
    }
}

}  // namespace

Bytes CycleWriter::write(const Cycle& cycle) {
    const locomotive::Exchange& exchange = *cycle.exchange;
    std::vector<telegram::Nonce> used;
    for (const Bytes& message : exchange.sent) {
        if (const auto challenge = telegram::decode_challenge(message)) {
            used.push_back(challenge->nonce);
        }
    }
    Figures figures = last_;
    note_inputs(cycle.now, exchange.inputs, figures);
    note_decision({cycle.status, cycle.estimate, exchange.sent}, figures);
    figures[transmit_delay] = exchange.transmitted.microseconds - cycle.now.microseconds;
    figures[nonces] = std::ssize(used);

    telegram::WireWriter out;
    write_changes(last_, figures, out);
    last_ = figures;
    for (const telegram::Nonce nonce : used) {
        out.fixed(static_cast<std::uint64_t>(nonce));
    }
    if (exchange.inputs.train) {
        out.text(to_json(*exchange.inputs.train).compact());
    }
    return std::move(out.bytes());
}

std::optional<RecordedCycle> CycleReader::read(Instant now, ByteView payload) {
    telegram::WireReader in{payload};
    read_changes(in, last_);
    const InputReader reader{now, last_, in};
    RecordedCycle cycle{reader.inputs(), {now.microseconds + reader.time(transmit_delay)}, {}, last_};
    cycle.nonces.resize(reader.up_to<std::size_t>(nonces, payload.size()));
    for (telegram::Nonce& nonce : cycle.nonces) {
        nonce = telegram::Nonce{in.fixed()};
    }
    const std::string_view train = reader.flag(has_train) ? in.text(payload.size()) : "";
    if (!in.is_finished()) {
        return std::nullopt;
    }
    if (!train.empty()) {
        cycle.inputs.train = read_train(json::Field::parse(train, "the train data that the driver entered"));
    }
    return cycle;
}

}  // namespace railward::recorder
