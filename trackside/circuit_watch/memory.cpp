#include "trackside/circuit_watch/memory.hpp"

#include <cctype>

#include "common/base/error.hpp"
#include "common/criteria/update.hpp"
#include "common/json/field.hpp"
#include "common/json/value.hpp"
#include "common/log/log.hpp"

namespace railward::circuit {
namespace {

constexpr int reference_version = 1;
constexpr double largest_power = 1e15;

std::string file_name(std::string_view id, std::string_view ending) {
    std::string name = "circuit-";
    for (const unsigned char letter : id) {
        name += std::isalnum(letter) != 0 || letter == '-' ? std::string(1, static_cast<char>(letter))
                                                           : fmt::format("%{:02X}", letter);
    }
    return name.append(ending);
}

}  // namespace

InForce in_force_by(ByteView update) {
    const Update decoded = decode_update(update).value();
    return {decoded.version, decoded.signer, digest_of(update), decoded.criteria};
}

Memory::Memory(const std::filesystem::path& folder, const Section& section)
    : criteria_file_(folder / file_name(section.id, ".criteria")),
      reference_file_(folder / file_name(section.id, ".reference.json")),
      tuning_(section.tuning) {}

// The signature was checked on arrival. Checking it again would undo the update when its signer's key
// changes.
InForce Memory::criteria() const {
    if (!exists(criteria_file_)) {
        return {};
    }
    const std::string content = read_file(criteria_file_, largest_update);
    const Bytes bytes{content.begin(), content.end()};
    if (const std::optional<Update> update = decode_update(bytes);
        !update || beyond_safe_bounds(update->criteria)) {
        refuse(
            "{}: is damaged; put a copy of the last signed update in its place, or delete it to use the "
            "defaults",
            criteria_file_.string());
    }
    return in_force_by(bytes);
}

std::optional<Reference> Memory::reference() const {
    if (!exists(reference_file_)) {
        return std::nullopt;
    }
    try {
        const json::Field file = json::Field::read(reference_file_);
        file.format_version(reference_version);
        if (file["carrier_hz"].number() != tuning_.carrier.si() ||
            file["full_scale_mv"].number() != tuning_.full_scale_mv) {
            file.refuse("is for another carrier or full scale");
        }
        const auto power = [&](std::string_view key) { return file[key].number(0, largest_power); };
        return Reference{file["level_mv"].number(1, largest_power), power("mean_mv2"), power("deviation_mv2"),
                         power("beside_mv2"), power("mains_mv2")};
    } catch (const InputError& error) {
        log::warning("{}; the reference will be learned again", error.what());
        return std::nullopt;
    }
}

void Memory::keep(ByteView update) const {
    write_file(criteria_file_, std::string{update.begin(), update.end()});
}

void Memory::keep(const Reference& reference) const {
    write_file(reference_file_, json::Value::object()
                                    .set("version", reference_version)
                                    .set("carrier_hz", tuning_.carrier.si())
                                    .set("full_scale_mv", tuning_.full_scale_mv)
                                    .set("level_mv", reference.level_mv)
                                    .set("mean_mv2", reference.mean)
                                    .set("deviation_mv2", reference.deviation)
                                    .set("beside_mv2", reference.beside)
                                    .set("mains_mv2", reference.mains)
                                    .pretty());
}

}  // namespace railward::circuit
