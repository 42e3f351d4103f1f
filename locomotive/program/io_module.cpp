#include "locomotive/program/io_module.hpp"

#include <algorithm>
#include <utility>

#include "common/base/clock.hpp"
#include "common/log/log.hpp"
#include "locomotive/wiring/wiring.hpp"

namespace railward::locomotive {
namespace {

/// The module read its registers at some moment between the question and the answer.
struct TimedWords {
    std::vector<std::uint16_t> words;
    Instant at;
    Seconds error;
};

/// Asks again if an answer was slow, as it is whenever this computer was busy at the wrong moment.
std::optional<TimedWords> read_words(io::ModbusClient& client, Seconds timing_error) {
    constexpr int most_tries = 3;
    constexpr Seconds time_for_tries = 0.03_s;
    const Instant began = steady_now();
    for (int tries = 1;; ++tries) {
        const Instant asked = steady_now();
        auto words = client.read_input_registers(0, wiring::Words{}.size());
        const Instant answered = steady_now();
        if (!words) {
            return std::nullopt;
        }
        const Seconds error = (answered - asked) / 2;
        if (error <= timing_error || tries == most_tries || answered - began > time_for_tries) {
            return TimedWords{std::move(*words), asked + error, error};
        }
    }
}

}  // namespace

IoModule::IoModule(const io::ModbusSettings& settings, Seconds timing_error)
    : client_(settings),
      place_(fmt::format("{} port {}", settings.host, settings.port)),
      timing_error_(timing_error) {}

IoModule::~IoModule() {
    if (last_read_) {
        write({});
    }
}

std::optional<IoModule::Reading> IoModule::read() {
    wiring::InputImage image;
    const Instant began = steady_now();
    const auto contacts = client_.read_inputs(0, image.contacts.size());
    const auto timed = contacts ? read_words(client_, timing_error_) : std::nullopt;
    if (!timed) {
        report_fault();
        return std::nullopt;
    }
    last_read_ = began;
    std::ranges::copy(*contacts, image.contacts.begin());
    std::ranges::copy(timed->words, image.words.begin());
    const wiring::Inputs inputs = wiring::decode(image);
    const bool in_time = timed->error <= timing_error_;
    report_timing(in_time);
    return Reading{in_time ? std::optional{sensors::WheelCount{timed->at, inputs.pulses}} : std::nullopt,
                   inputs.contacts};
}

void IoModule::write(const supervision::Coils& coils) {
    if (coils.hold_epv && (!last_read_ || steady_now() - *last_read_ > reading_lasts)) {
        return;
    }
    const wiring::CoilBits bits = wiring::encode(coils);
    if (!client_.write_coils(0, std::vector<bool>(bits.begin(), bits.end()))) {
        report_fault();
    } else if (std::exchange(faulty_, false)) {
        log::info("the I/O module at {} answers", place_);
    }
}

void IoModule::report_timing(bool in_time) {
    constexpr int worth_a_warning = 10;
    late_counts_ = in_time ? 0 : std::min(late_counts_, worth_a_warning) + 1;
    if (late_counts_ == worth_a_warning) {
        log::warning(
            "the I/O module at {} is too slow for its wheel counts to be used; the wheel's timing error must "
            "be set to half its round trip or more",
            place_);
    }
}

void IoModule::report_fault() {
    if (!std::exchange(faulty_, true)) {
        log::error("{}", client_.fault());
    }
}

}  // namespace railward::locomotive
