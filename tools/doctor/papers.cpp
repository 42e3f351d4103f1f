#include <sys/stat.h>
#include <unistd.h>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/crypto/ed25519.hpp"
#include "common/line_file/line_file.hpp"
#include "common/link/tls.hpp"
#include "common/release/line_store.hpp"
#include "common/telegram/fingerprint.hpp"
#include "common/telegram/sender.hpp"
#include "common/trust/expiry.hpp"
#include "common/trust/revocations.hpp"
#include "common/trust/x509.hpp"
#include "tools/doctor/checks.hpp"
#include "tools/line_check/line_check.hpp"

namespace railward::doctor {
namespace {

void check_privacy(const Check& check, const Path& key) {
    struct stat facts{};
    if (stat(key.c_str(), &facts) != 0) {
        return;
    }
    if ((facts.st_mode & (S_IRWXG | S_IRWXO)) != 0) {
        check.say(Verdict::fault, "{0}: others than its owner may use this private key; run chmod 600 {0}",
                  key.string());
    }
    if (facts.st_uid != geteuid()) {
        check.say(Verdict::warning,
                  "{} is another user's; run the doctor as the unit's user, to see what that one may read "
                  "and write",
                  key.string());
    }
}

void check_expiry(const Check& check, const std::optional<std::string>& warning, std::int64_t expires_ms) {
    if (warning) {
        check.say(expires_ms <= wall_clock_ms() ? Verdict::fault : Verdict::warning, "{}", *warning);
    }
}

/// The newer of the list in the settings and the one that the program has received.
trust::RevocationList check_lists(const Check& check, const link::Credentials& files, const Path& kept) {
    trust::RevocationList newest;
    for (const Path& file : {trust::revocation_file(files), kept}) {
        if (std::error_code unknown; file == files.revocations || exists(file, unknown)) {
            check.attempt([&] {
                const trust::RevocationList list = trust::read_revocations(file, files.authority);
                newest = list.number >= newest.number ? list : newest;
            });
        }
    }
    return newest;
}

link::Serials check_revocations(const Check& check, const link::Credentials& files,
                                const link::Certificate& own, const Path& kept) {
    const trust::RevocationList list = check_lists(check, files, kept);
    if (list.der.empty()) {
        check.say(Verdict::warning, "it has no revocation list; copy the authority's to {}",
                  trust::revocation_file(files).string());
    } else if (list.serials.contains(own.serial)) {
        check.say(Verdict::fault, "{}: is revoked; enrol the unit again with a new key",
                  files.certificate.string());
    } else {
        check.say(Verdict::ok, "it is not in revocation list {}", list.number);
    }
    return list.serials;
}

}  // namespace

std::optional<Line> check_line(const Patient& patient, const Path& installed, const Path& received) {
    const Check check = patient.check("line");
    std::optional<Line> line;
    check.attempt([&] {
        line.emplace(received.empty() ? read_line_file(installed)
                                      : release::LineStore{installed, received}.in_force());
        check.say(Verdict::ok, "{}, revision {}, fingerprint {:016x}", line->data().name,
                  line->data().revision, static_cast<std::uint64_t>(telegram::fingerprint(*line)));
        if (const std::size_t count = line_check::check(*line, {}).warnings.size(); count > 0) {
            check.say(Verdict::warning, "`railward line check {}` has warnings: {}", installed.string(),
                      count);
        }
    });
    return line;
}

void check_signing_key(const Patient& patient, const Path& file, const std::optional<Line>& line,
                       const std::string& unit, Role role) {
    const Check check = patient.check("key");
    check.attempt([&] {
        const PublicKey key = crypto::SigningKey::read(file).public_key();
        if (!line) {
            check.say(Verdict::skipped, "{} cannot be compared with the line", file.string());
            return;
        }
        telegram::check_enrolled(*line, unit, role, key);
        check.say(Verdict::ok, "{} is the key that the line lists for {}", file.string(), unit);
    });
}

std::optional<link::Serials> check_credentials(const Patient& patient, const link::Credentials& files,
                                               const link::Identity& expected, const Path& kept) {
    const Check check = patient.check("certificate");
    check_privacy(check, files.key);
    std::optional<link::Certificate> own;
    const bool are_usable = check.attempt([&] {
        link::make_tls_context(files,
                               expected.role == link::Role::gateway ? link::End::server : link::End::client);
        own = link::describe(link::read_certificate(files.certificate).get());
        const auto& [name, role] = own->identity;
        if (role != expected.role || (!expected.name.empty() && name != expected.name)) {
            refuse("{}: is for {} {}; issue one for {} {} with `railward keys issue`",
                   files.certificate.string(), name_of(role), name, name_of(expected.role), expected.name);
        }
        check.say(Verdict::ok, "{} is for {} {}, until {}", files.certificate.string(), name_of(role), name,
                  trust::day_of(own->expires_ms));
        check_expiry(check, trust::expiry_warning(*own, wall_clock_ms()), own->expires_ms);
        const std::int64_t authority_ends = trust::expiry_of(*link::read_certificate(files.authority));
        check_expiry(check, trust::authority_warning(authority_ends, wall_clock_ms()), authority_ends);
    });
    return are_usable ? std::optional{check_revocations(check, files, *own, kept)} : std::nullopt;
}

void check_page_certificate(const Check& check, const Path& certificate, const Path& key) {
    check.attempt([&] {
        const auto paper = link::read_certificate(certificate);
        link::read_key_of(*paper, key);
        const std::int64_t ends = trust::expiry_of(*paper);
        if (trust::is_expiring(ends, wall_clock_ms())) {
            check_expiry(check,
                         fmt::format("{} ends on {}; renew it", certificate.string(), trust::day_of(ends)),
                         ends);
        } else {
            check.say(Verdict::ok, "{} is valid until {}", certificate.string(), trust::day_of(ends));
        }
    });
}

}  // namespace railward::doctor
