#include "tools/init/site.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "common/crypto/ed25519.hpp"
#include "common/line_file/line_file.hpp"
#include "common/table/cell_text.hpp"
#include "common/text/text_file.hpp"
#include "locomotive/train/train_file.hpp"
#include "tools/authority/authority.hpp"
#include "tools/init/forms.hpp"
#include "tools/init/new_folder.hpp"
#include "tools/init/roster.hpp"

namespace railward::init {
namespace {

using Path = std::filesystem::path;

void write_json(const Path& file, const json::Value& content) {
    write_file(file, content.pretty() + "\n");
}

/// Such as box-1 for "box 1": harmless in a shell, and apart from the others even on a stick that ignores
/// case.
class FolderNames {
public:
    Path take(std::string_view program, std::string id) {
        std::ranges::replace_if(
            id,
            [](unsigned char letter) { return letter < 128 && std::isalnum(letter) == 0 && letter != '_'; },
            '-');
        id.erase(0, id.find_first_not_of('-'));
        const std::string stem = fmt::format("{}/{}", program, id.empty() ? "unit" : id);
        std::string name = stem;
        for (int number = 2; !taken_.insert(lower_case(name)).second; ++number) {
            name = fmt::format("{}-{}", stem, number);
        }
        return name;
    }

private:
    std::set<std::string> taken_;
};

std::vector<std::string> warnings_for(const LineData& given, const LineData& made, const Plan& plan) {
    std::vector<std::string> warnings;
    const auto boxes = [](const LineData& data) {
        return std::ranges::count(data.units, Role::trackside, &Unit::role);
    };
    if (boxes(made) > boxes(given)) {
        warnings.emplace_back(
            "The line had no trackside units, so its signals and points were grouped by distance. Compare "
            "tables/signals.csv and tables/points.csv with your relay rooms.");
    }
    const auto unreported = [](const auto& item) { return !item.unit; };
    if (const auto count = std::ranges::count_if(made.signals, unreported); count > 0) {
        warnings.push_back(
            fmt::format("No unit reports {} of the signals, so trains are not stopped at those.", count));
    }
    if (given.owner ||
        std::ranges::any_of(given.units, [](const Unit& unit) { return unit.key.has_value(); })) {
        warnings.emplace_back(
            "The keys that the line listed are replaced, so these units cannot work with any that were "
            "set up before. To add a unit to a line in service, use `railward keys`.");
    }
    if (plan.is_for_one_computer()) {
        warnings.push_back(fmt::format(
            "The gateway is at {}, which serves for a trial on one computer. For a real line give --host.",
            plan.hosts.front()));
    }
    return warnings;
}

/// What an import from the map needs besides, to give this line again.
void write_tables(const Line& line, const Path& folder) {
    const auto reporters = [&](std::string_view kind, const auto& items) {
        std::string text = std::string{table::utf8_mark} + table::csv_row({kind, "unit"});
        for (const auto& item : items) {
            text += table::csv_row({item.id, item.unit ? std::string_view{line[*item.unit].id} : ""});
        }
        write_file(folder / fmt::format("{}s.csv", kind), text);
    };
    make_private_folder(folder);
    reporters("signal", line.data().signals);
    reporters("point", line.data().points);
    std::string units = std::string{table::utf8_mark} + table::csv_row({"unit", "role", "key"});
    for (const Unit& unit : line.data().units) {
        units += table::csv_row({unit.id, name_of(unit.role), key_to_hex(*unit.key)});
    }
    write_file(folder / "units.csv", units);
}

class Packer {
public:
    Packer(const Line& line, const Plan& plan, Path site)
        : line_(&line), plan_(&plan), site_(std::move(site)), line_text_(line_to_text(line)) {
        write_file(site_ / file::line, line_text_);
    }

    Kit pack_gateway() const {
        Kit kit{"gateway", "gateway", "gateway"};
        while (line_->find_unit(kit.id)) {
            kit.id += "-1";
        }
        begin(kit, {{kit.id, link::Role::gateway}, plan_->hosts}, gateway_settings(*plan_));
        return kit;
    }

    Kit pack(UnitIndex index, const crypto::SigningKey& key) {
        const Unit& unit = (*line_)[index];
        const std::string program{unit.role == Role::train ? "locomotive" : name_of(unit.role)};
        Kit kit{program, unit.id, names_.take(program, unit.id)};
        switch (unit.role) {
            case Role::trackside:
                pack_trackside(kit, unit, line_->charge(index));
                break;
            case Role::train:
                pack_locomotive(kit, unit);
                break;
            case Role::dispatcher:
                begin(kit, {{unit.id, link::Role::dispatcher}}, dispatcher_settings(*plan_, unit));
                break;
        }
        key.write(site_ / kit.folder / file::signing_key);
        return kit;
    }

private:
    void begin(const Kit& kit, const authority::Application& application, const json::Value& settings) const {
        const Path folder = site_ / kit.folder;
        make_private_folder(folder.parent_path());
        make_private_folder(folder);
        authority::issue_to(site_ / "authority", application,
                            {folder / file::authority, folder / file::certificate, folder / file::link_key});
        write_json(folder / file::settings, settings);
        write_file(folder / file::line, line_text_);
    }

    void pack_trackside(Kit& kit, const Unit& unit, const Charge& charge) const {
        begin(kit, {{unit.id, link::Role::trackside}}, trackside_settings(*plan_, unit, charge));
        write_file(site_ / kit.folder / file::io_table, io_table_form(*line_, charge));
        kit.to_fill_in = {file::settings, file::io_table};
        for (std::size_t i = 0; i < charge.crossings.size(); ++i) {
            write_json(site_ / kit.folder / file::crossing(i), crossing_form((*line_)[charge.crossings[i]]));
            kit.to_fill_in.push_back(file::crossing(i));
        }
        kit.signals = charge.signals.size();
        kit.points = charge.points.size();
    }

    void pack_locomotive(Kit& kit, const Unit& unit) const {
        begin(kit, {{unit.id, link::Role::train}}, locomotive_settings(*plan_, unit));
        kit.to_fill_in = {file::settings};
        if (plan_->train) {
            write_file(site_ / kit.folder / file::train, read_text_file(*plan_->train, 4 * mebibyte));
        } else {
            write_json(site_ / kit.folder / file::train, train_form());
            kit.to_fill_in.emplace_back(file::train);
        }
    }

    const Line* line_;
    const Plan* plan_;
    Path site_;
    std::string line_text_;
    FolderNames names_;
};

}  // namespace

Site make_site(const Line& line, const Plan& plan, const Path& folder,
               const std::function<void(std::size_t, std::size_t)>& progress) {
    if (plan.train) {
        read_train_file(*plan.train);
    }
    LineData data = with_units(line, plan);
    std::vector<crypto::SigningKey> keys;
    for (Unit& unit : data.units) {
        unit.key = keys.emplace_back(crypto::SigningKey::generate()).public_key();
    }
    const auto owner = crypto::SigningKey::generate();
    data.owner = owner.public_key();
    data.revision += data.revision < UINT32_MAX ? 1 : 0;
    const Line keyed{std::move(data)};

    NewFolder made{folder};
    make_private_folder(made.draft() / "authority");
    // Named apart from any other, so that a certificate from another site is told for what it is.
    authority::create(made.draft() / "authority",
                      fmt::format("Railward authority {:.8}", key_to_hex(owner.public_key())));
    owner.write(made.draft() / "authority" / "owner.key");
    write_tables(keyed, made.draft() / "tables");

    Packer packer{keyed, plan, made.draft()};
    Site site{keyed.data().revision, {}, warnings_for(line.data(), keyed.data(), plan)};
    site.kits.push_back(packer.pack_gateway());
    for (std::size_t i = 0; i < keys.size(); ++i) {
        site.kits.push_back(packer.pack(static_cast<UnitIndex>(i), keys[i]));
        progress(i + 1, keys.size());
    }
    write_file(made.draft() / "README.txt", instructions(site, plan));
    made.publish();
    return site;
}

}  // namespace railward::init
