#include "tests/gateway/crossings/sample/sample.hpp"

#include "common/records/alarm.hpp"
#include "common/records/crossing_passage.hpp"
#include "gateway/crossings/crossings.hpp"

namespace railward::test {

void upload_crossing_sample(gateway::Archive& archive) {
    const std::string name = "<b>Mill/Road";
    const auto time_of = [](std::int64_t passage) { return first_passage_ms + passage * passage_spacing_ms; };
    upload::Batch batch;
    for (std::int64_t i = 0; i < 1000; ++i) {
        const records::CrossingPassage passage{
            .crossing = name,
            .track = "1",
            .from = i % 2 == 0 ? "a" : "b",
            .least_warning_ms = 30'000,
            .warning_ms = i == 500 ? 25'000 : 34'000,
            .closed_ms = 15'000,
            .occupied_ms = 9000,
            .lowering_ms = i == 500 ? 12'000 : 7000 + 2 * i + i * 37 % 200 - 100,
            .rising_ms = 6000 + i * 53 % 150};
        batch.records.push_back(to_record(passage, time_of(i)));
    }
    const auto alarm = [&](std::string fault, bool raised, records::Severity severity, const char* meaning) {
        return records::Alarm{records::Equipment::crossing,
                              name,
                              std::move(fault),
                              raised,
                              severity,
                              "Crossing " + name + ": " + meaning,
                              R"({"crossing": ")" + name + "\"}"};
    };
    using enum records::Severity;
    batch.records.push_back(
        to_record(alarm("barrier_position", true, critical, "A barrier is late."), time_of(500)));
    batch.records.push_back(to_record(alarm("barrier_position", false, critical, ""), time_of(501)));
    batch.records.push_back(to_record(alarm("lamp", true, warning, "A lamp is out."), time_of(990)));

    archive.file_with(records::Kind::crossing_passage, gateway::file_crossing_passage);
    archive.upload({"box", Role::trackside, time_of(1000)}, pack(batch), [](auto /*count*/) {});
    archive.commit([](store::Database& /*after_the_upload*/) {});
}

}  // namespace railward::test
