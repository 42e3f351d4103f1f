#pragma once

#include "common/io/modbus_client.hpp"
#include "locomotive/wiring/cab_decoder.hpp"

namespace railward::wiring {

/// Reads all that a map names from the locomotive's I/O module. It writes nothing.
class Reader {
public:
    struct Reading {
        std::optional<sensors::WheelCount> wheel;  ///< absent if its time is not known well enough
        supervision::CabContacts contacts;
        std::vector<std::string_view> disagreeing{};  ///< as `CabDecoder` names them
    };

    /// The client must outlive the reader. `timing_error` is how far the time of a wheel count may be out.
    Reader(io::ModbusClient& client, const Map& map, Seconds timing_error);

    /// Nothing unless the module gave all of it; the client then says why. `epv_energised` is what its coil
    /// was last told.
    std::optional<Reading> read(bool epv_energised);

private:
    /// Addresses that one request reads.
    struct Span {
        std::uint16_t first = UINT16_MAX;
        std::uint16_t last = 0;

        void include(std::optional<std::uint16_t> address);
        std::size_t size() const { return last + std::size_t{1} - first; }
    };

    std::optional<std::vector<std::uint16_t>> read_registers(Span span);
    bool read_counter(Reading& reading);
    bool read_brake_demand(Reading& reading);

    io::ModbusClient& client_;
    Map map_;
    Seconds timing_error_;
    CabDecoder decoder_;
    Span inputs_;
    Span counter_;
    bool demand_adjoins_counter_ = false;
};

}  // namespace railward::wiring
