#pragma once

#include <mutex>
#include <thread>

#include "trackside/field/doubt.hpp"

namespace railward::trackside {

/// A trackside unit's I/O modules. It writes nothing to them, and logs each fault and its end.
class FieldInputs {
public:
    struct Sample {
        std::vector<bool> contacts{};  ///< by input, true while closed; empty unless every module answered
        std::vector<Input> unknown{};  ///< of the contacts, those that their back contact contradicts
        std::vector<std::uint16_t> registers{};  ///< by address; empty unless they were read lately
    };

    /// Refuses a map that does not fit the inputs `in_use`. The `registers` are those of the module `io`.
    FieldInputs(const io::ModbusSettings& io, const FieldMap& map, const std::vector<Input>& in_use,
                InputRange registers);

    /// Waits for the contacts alone. The registers are the newest that have come in.
    Sample read(Instant now);

    /// Call it once the telegram has gone. Where the registers have no connection of their own it reads them
    /// now, but puts that off for a moment while a change of the contacts is still `settling`.
    void catch_up(bool settling);

    /// Why the contacts could not be read; empty if they were.
    const std::string& fault() const { return fault_; }

private:
    struct Module {
        Slave slave;
        InputRange wired{};
    };

    std::vector<bool> read_contacts();
    void log_changes(const std::vector<Input>& unknown);
    void read_registers(io::ModbusClient& client);

    io::ModbusSettings io_;
    io::ModbusClient client_;
    std::vector<Module> modules_;
    ContactCheck check_;
    std::string fault_;
    std::optional<bool> was_readable_;
    std::vector<Input> was_unknown_;

    InputRange counters_;
    bool counters_failed_ = false;
    std::mutex mutex_;
    std::vector<std::uint16_t> registers_;
    Instant registers_asked_;
    std::jthread counting_;
};

}  // namespace railward::trackside
