#include "common/trip/chain.hpp"

#include <algorithm>
#include <stdexcept>

#include "common/base/error.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/telegram/wire.hpp"

namespace railward::trip {
namespace {

constexpr std::uint8_t saved_version = 1;

/// The unit signs telegrams with the same key, and none of them begins so.
constexpr std::string_view purpose = "Railward trip block";

void append(Bytes& to, ByteView more) {
    to.insert(to.end(), more.begin(), more.end());
}

Bytes statement_of(const Link& before, ByteView unsigned_block) {
    Bytes statement{purpose.begin(), purpose.end()};
    append(statement, before.digest);
    append(statement, crypto::sha256(unsigned_block));
    return statement;
}

/// The signature is hashed too, so that the last one vouches for all the others.
Link after(const Link& before, std::size_t records, Bytes statement, const crypto::Signature& signature) {
    append(statement, signature);
    return {before.blocks + 1, before.records + records, crypto::sha256(statement)};
}

Fault alteration(const Block& block, const Link& link) {
    const bool is_numbered_right = block.number == link.blocks && block.first_record == link.records + 1;
    const std::size_t unchanged = is_numbered_right ? count_unchanged(block) : 0;
    const std::uint64_t first = link.records + 1;
    if (is_numbered_right && block.well_formed && unchanged == block.records.size()) {
        return {Damage::changed, first,
                fmt::format("block {}, with records {} to {}, does not bear the unit's signature",
                            link.blocks, first, link.records + unchanged)};
    }
    const std::uint64_t number = first + unchanged;
    const std::string record = unchanged < block.records.size()
                                   ? describe_record(number, block.records[unchanged])
                                   : fmt::format("record {}", number);
    return {Damage::changed, number,
            fmt::format("{} in block {} was changed, removed or moved", record, link.blocks)};
}

/// A block that is sound in itself, but is not the next.
std::optional<Fault> misplacement(const Block& block, const Link& link) {
    const std::uint64_t next = link.records + 1;
    if (block.number == link.blocks || block.first_record == next || !block.well_formed ||
        count_unchanged(block) < block.records.size()) {
        return std::nullopt;
    }
    if (block.number < link.blocks) {
        return Fault{Damage::reordered, next,
                     fmt::format("block {} comes again where record {} should", block.number, next)};
    }
    return Fault{Damage::removed, next,
                 fmt::format("record {} is missing: block {} comes where block {} should", next, block.number,
                             link.blocks)};
}

void put_key(telegram::WireWriter& out, const std::optional<PublicKey>& key) {
    out.byte(key ? 1 : 0);
    append(out.bytes(), key.value_or(PublicKey{}));
}

std::optional<PublicKey> get_key(telegram::WireReader& in) {
    const bool is_given = in.byte(1) == 1;
    PublicKey key{};
    std::ranges::generate(key, [&] { return in.byte(); });
    return is_given ? std::optional{key} : std::nullopt;
}

/// Times may repeat, so an event's own word on its sample counts where that fits.
bool belongs_to(const Event& event, const std::vector<Sample>& samples, std::size_t sample) {
    return sample + 1 == samples.size() || samples[sample + 1].at_ms > event.at_ms ||
           (event.sample == sample && event.at_ms == samples[sample].at_ms);
}

}  // namespace

std::string describe_record(std::uint64_t number, const RecordView& record) {
    return fmt::format("record {} ({} at {:.1f} s)", number, name_of(record.kind),
                       static_cast<double>(record.at_us) / 1e6);
}

Bytes Sealer::seal(std::span<const Record> records) {
    Bytes block = join_block(link_.blocks, link_.records + 1, records);
    if (block.size() + sizeof(crypto::Signature) > largest_block) {
        throw std::length_error{"too many records for one block"};
    }
    Bytes statement = statement_of(link_, block);
    const crypto::Signature signature = signer_ ? signer_->sign(statement) : crypto::Signature{};
    link_ = after(link_, records.size(), std::move(statement), signature);
    append(block, signature);
    return block;
}

std::vector<Bytes> to_blocks(const Contents& contents, const crypto::Signer* signer) {
    constexpr std::size_t records_in_a_block = 64;
    Sealer sealer{signer};
    std::vector<Bytes> blocks{sealer.seal(std::array{to_record(contents.header.value())})};
    std::vector<Record> open;
    auto event = contents.events.begin();
    auto train = contents.trains.begin();
    for (std::size_t i = 0; i < contents.samples.size(); ++i) {
        open.push_back(to_record(contents.samples[i]));
        for (; event != contents.events.end() && belongs_to(*event, contents.samples, i); ++event) {
            open.push_back(to_record(*event));
        }
        for (; train != contents.trains.end() && train->at_ms <= contents.samples[i].at_ms; ++train) {
            open.push_back(to_record(*train));
        }
        if (open.size() >= records_in_a_block) {
            blocks.push_back(sealer.seal(std::exchange(open, {})));
        }
    }
    for (; train != contents.trains.end(); ++train) {
        open.push_back(to_record(*train));
    }
    if (contents.duration_ms) {
        open.push_back({Kind::end, *contents.duration_ms * 1000});
    }
    if (!open.empty()) {
        blocks.push_back(sealer.seal(open));
    }
    return blocks;
}

Bytes ChainChecker::save() const {
    telegram::WireWriter out;
    out.byte(saved_version);
    put_key(out, trusted_);
    put_key(out, key_);
    out.number(link_.blocks);
    out.number(link_.records);
    append(out.bytes(), link_.digest);
    out.byte(ended_ ? 1 : 0);
    out.byte(fault_ ? 1 : 0);
    if (fault_) {
        out.byte(static_cast<std::uint8_t>(fault_->damage));
        out.number(fault_->record);
        out.text(fault_->sentence);
    }
    return std::move(out.bytes());
}

ChainChecker ChainChecker::restore(ByteView saved) {
    telegram::WireReader in{saved};
    in.require(in.byte() == saved_version);
    ChainChecker checker{get_key(in)};
    checker.key_ = get_key(in);
    checker.link_ = {in.number(), in.number()};
    std::ranges::generate(checker.link_.digest, [&] { return in.byte(); });
    checker.ended_ = in.byte(1) == 1;
    if (in.byte(1) == 1) {
        checker.fault_ = {in.choice<Damage>(), in.number(), std::string{in.text(saved.size())}};
    }
    if (!in.is_finished()) {
        refuse("the stored state of a trip's chain is damaged; restore the archive from a backup");
    }
    return checker;
}

void ChainChecker::add(ByteView block) {
    take(block, true);
}

void ChainChecker::add_all(std::span<const Bytes> blocks) {
    if (fault_) {
        return;
    }
    const std::uint64_t before = link_.blocks;
    take_all(blocks);
    if (fault_ && fault_->damage == Damage::removed &&
        std::ranges::any_of(blocks.subspan(link_.blocks - before),
                            [&](const Bytes& block) { return split_block(block).number == link_.blocks; })) {
        fault_->damage = Damage::reordered;
        fault_->sentence = fmt::format("record {} is out of order: its block, {}, comes after a later one",
                                       fault_->record, link_.blocks);
    }
}

// Takes as long a run as one signature proves, and halves the run where that fails.
void ChainChecker::take_all(std::span<const Bytes> blocks) {
    for (std::size_t run = blocks.size(); !blocks.empty() && !fault_; run = std::min(run, blocks.size())) {
        ChainChecker trial = *this;
        for (std::size_t i = 0; i < run; ++i) {
            trial.take(blocks[i], i + 1 == run);
        }
        if (trial.fault_ && run > 1) {
            run /= 2;
        } else {
            *this = std::move(trial);
            blocks = blocks.subspan(run);
        }
    }
}

void ChainChecker::take(ByteView bytes, bool check_signature) {
    if (fault_) {
        return;
    }
    const Block block = split_block(bytes);
    fault_ = ended_ ? Fault{Damage::added, link_.records + 1,
                            fmt::format("a block was added after the trip's end, record {}", link_.records)}
                    : misplacement(block, link_);
    if (fault_) {
        return;
    }
    bool is_sound =
        block.well_formed && block.number == link_.blocks && block.first_record == link_.records + 1;
    if (is_sound && link_.blocks == 0) {
        Contents opening;
        is_sound = read_record(block.records.front(), opening) && opening.header;
        key_ = is_sound ? opening.header->key : std::nullopt;
    }
    if (!is_sound) {
        fault_ = alteration(block, link_);
        return;
    }
    crypto::Signature signature{};
    std::ranges::copy(bytes.last(signature.size()), signature.begin());
    Bytes statement = statement_of(link_, bytes.first(bytes.size() - signature.size()));
    if (key_ ? check_signature && !crypto::Ed25519Verifier{}.verify(*key_, statement, signature)
             : count_unchanged(block) < block.records.size()) {
        fault_ = alteration(block, link_);
    } else if (key_ && trusted_ && key_ != trusted_) {
        fault_ = {Damage::other_key, 1,
                  "the trip is signed, from record 1 on, with a key that is not the unit's"};
    } else {
        link_ = after(link_, block.records.size(), std::move(statement), signature);
        ended_ = block.records.back().kind == Kind::end;
    }
}

Integrity ChainChecker::integrity() const {
    if (fault_) {
        return Integrity::broken;
    }
    if (!key_ && link_.blocks > 0) {
        return Integrity::not_signed;
    }
    return ended_ ? Integrity::whole : Integrity::cut_off;
}

}  // namespace railward::trip
