#include "common/trip/block.hpp"

#include <zlib.h>

#include "common/crypto/signing.hpp"
#include "common/telegram/wire.hpp"

namespace railward::trip {
namespace {

constexpr std::uint8_t block_version = 2;
constexpr std::size_t signature_size = sizeof(crypto::Signature);

/// It depends on the record's number, so a record that has moved shows as well as one that has changed.
std::uint16_t mark_of(std::uint64_t number, const RecordView& record) {
    telegram::WireWriter marked;
    marked.number(number);
    marked.byte(static_cast<std::uint8_t>(record.kind));
    marked.signed_number(record.at_us);
    Bytes& bytes = marked.bytes();
    bytes.insert(bytes.end(), record.payload.begin(), record.payload.end());
    return static_cast<std::uint16_t>(crc32_z(0, bytes.data(), bytes.size()));
}

}  // namespace

Bytes join_block(std::uint64_t number, std::uint64_t first_record, std::span<const Record> records) {
    telegram::WireWriter out;
    out.byte(block_version);
    out.number(number);
    out.number(first_record);
    out.number(records.size());
    std::int64_t last_us = 0;
    std::uint64_t record_number = first_record;
    for (const Record& record : records) {
        out.byte(static_cast<std::uint8_t>(record.kind));
        out.signed_number(record.at_us - last_us);
        last_us = record.at_us;
        out.number(record.payload.size());
        out.bytes().insert(out.bytes().end(), record.payload.begin(), record.payload.end());
        const std::uint16_t mark = mark_of(record_number++, {record.kind, record.at_us, record.payload});
        out.byte(static_cast<std::uint8_t>(mark));
        out.byte(static_cast<std::uint8_t>(mark >> 8U));
    }
    return std::move(out.bytes());
}

Block split_block(ByteView bytes) {
    Block block;
    if (bytes.size() <= signature_size || bytes.size() > largest_block) {
        return block;
    }
    telegram::WireReader in{bytes.first(bytes.size() - signature_size)};
    in.require(in.byte() == block_version);
    block.number = in.number(INT64_MAX);
    block.first_record = in.number(INT64_MAX);
    block.stated_records = in.count();
    block.records.reserve(block.stated_records);
    std::int64_t at_us = 0;
    while (block.records.size() < block.stated_records) {
        const auto kind = in.choice<Kind>();
        at_us += in.signed_number(2 * longest_trip_us);
        in.require(std::abs(at_us) <= longest_trip_us);
        const std::string_view payload = in.text(largest_block);
        const unsigned low = in.byte();
        const unsigned high = in.byte();
        if (!in.is_sound()) {
            break;
        }
        block.records.push_back({kind,
                                 at_us,
                                 {reinterpret_cast<const std::uint8_t*>(payload.data()), payload.size()},
                                 static_cast<std::uint16_t>(low | high << 8U)});
    }
    block.well_formed = in.is_finished() && !block.records.empty();
    return block;
}

std::size_t count_unchanged(const Block& block) {
    std::size_t count = 0;
    while (count < block.records.size() &&
           block.records[count].mark == mark_of(block.first_record + count, block.records[count])) {
        ++count;
    }
    return count;
}

}  // namespace railward::trip
