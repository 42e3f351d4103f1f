#pragma once

#include <filesystem>
#include <string>

#include "common/io/modbus_client.hpp"
#include "common/link/settings.hpp"
#include "common/web/settings.hpp"
#include "locomotive/gnss_port/address.hpp"
#include "locomotive/position/installation.hpp"
#include "locomotive/supervision/settings.hpp"
#include "locomotive/train/train_data.hpp"
#include "locomotive/wiring/map.hpp"

namespace railward::locomotive {

/// railward-locomotive's settings file, as docs/locomotive.md describes it.
struct ProgramSettings {
    std::string unit;
    std::filesystem::path line;
    std::filesystem::path train;
    std::filesystem::path signing_key;
    link::ClientSettings gateway;
    Seconds age_limit = 6_s;
    Seconds report_period = 2_s;
    gnss_port::Address gnss;
    io::ModbusSettings io_module;
    web::Settings cab_page{};  ///< the file holds only its address, port and host names
    position::Installation installation{};
    supervision::Settings supervision{};
    std::filesystem::path trip_folder;
    double trip_folder_limit_mb = 2000;  ///< beyond it, trips that the archive has are dropped
    std::string driver_id{};             ///< until another is entered on the cab page
    wiring::Map wiring{};
};

ProgramSettings read_program_settings(const std::filesystem::path& file);
/// Refuses a map that leaves out what the train or the installation is said to have.
void check_equipment(const ProgramSettings& settings, const TrainData& train);
json::Value to_json(const ProgramSettings& settings);

}  // namespace railward::locomotive
