#include "locomotive/program/io_module.hpp"

#include <algorithm>
#include <utility>

#include "common/base/clock.hpp"
#include "common/log/log.hpp"
#include "locomotive/wiring/wiring.hpp"

namespace railward::locomotive {

IoModule::IoModule(const io::ModbusSettings& settings)
    : client_(settings), place_(fmt::format("{} port {}", settings.host, settings.port)) {}

IoModule::~IoModule() {
    if (last_read_) {
        write({});
    }
}

std::optional<IoModule::Reading> IoModule::read() {
    wiring::InputImage image;
    const Instant began = steady_now();
    const auto contacts = client_.read_inputs(0, image.contacts.size());
    const Instant asked = steady_now();
    const auto words = contacts ? client_.read_input_registers(0, image.words.size()) : std::nullopt;
    const Instant answered = steady_now();
    if (!words) {
        report_fault();
        return std::nullopt;
    }
    last_read_ = began;
    std::ranges::copy(*contacts, image.contacts.begin());
    std::ranges::copy(*words, image.words.begin());
    const wiring::Inputs inputs = wiring::decode(image);
    return Reading{{asked + (answered - asked) / 2, inputs.pulses}, inputs.contacts};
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

void IoModule::report_fault() {
    if (!std::exchange(faulty_, true)) {
        log::error("the I/O module at {} does not answer: {}", place_, client_.fault());
    }
}

}  // namespace railward::locomotive
