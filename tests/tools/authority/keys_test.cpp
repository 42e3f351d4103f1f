#include <gmock/gmock.h>

#include "common/json/field.hpp"
#include "tests/support/places.hpp"
#include "tests/support/shell.hpp"
#include "tools/process/child.hpp"

namespace railward {
namespace {

using test::run_railward;
using testing::HasSubstr;
using testing::Not;

class Certificates : public testing::Test {
protected:
    void SetUp() override { ASSERT_EQ(run_railward({"keys", "authority", folder / "ca"}).status, 0); }

    test::Finished issue(std::vector<std::string> words, std::string_view by = "ca") const {
        words.insert(words.begin(), {"keys", "issue"});
        words.insert(words.end(), {"--authority", folder / by, "-o", folder / "unit", "--json"});
        return run_railward(words);
    }

    bool openssl_accepts(std::vector<std::string> words, std::string_view certificate) const {
        words.insert(words.begin(), {"verify", "-x509_strict", "-CAfile", folder / "unit/authority.crt"});
        words.push_back(folder / certificate);
        return process::Child{"openssl", words, folder / "errors"}.wait(30_s) == 0;
    }

    /// A `keys` command of the authority.
    test::Finished keys(std::vector<std::string> words) const {
        words.insert(words.begin(), "keys");
        words.insert(words.end(), {"--authority", folder / "ca", "--json"});
        return run_railward(words);
    }

    test::Finished enrol(std::string_view request,
                         std::vector<std::string> words = {"--role", "train"}) const {
        words.insert(words.begin(), {"enrol", folder / request, "-o", folder / "unit"});
        return keys(words);
    }

    /// Its output, in one line.
    std::string openssl(const std::vector<std::string>& words) const {
        process::Child child{"openssl", words, folder / "errors"};
        std::string output;
        while (const std::optional<std::string> line = child.read_line(30_s)) {
            output += *line;
        }
        EXPECT_EQ(child.wait(30_s), 0) << read_file(folder / "errors", mebibyte);
        return output;
    }

    std::string shown(std::string_view certificate, std::vector<std::string> words) const {
        words.insert(words.begin(), {"x509", "-noout", "-in", folder / certificate});
        return openssl(words);
    }

    std::string serial_of(std::string_view certificate) const {
        return shown(certificate, {"-serial"}).substr(std::string_view{"serial="}.size());
    }

    bool is_in_force(std::string_view certificate) const {
        return openssl_accepts({"-crl_check", "-CRLfile", folder / "ca/authority.crl"}, certificate);
    }

    /// The exit status of `keys list`, and each name with its state.
    std::string roll() const {
        const test::Finished listed = keys({"list"});
        const json::Field all = json::Field::parse(listed.output, "output");
        std::string text = std::to_string(listed.status) + " " + all["authority"]["state"].text();
        for (const json::Field& one : all["certificates"].items()) {
            text += ", " + one["name"].text() + " " + one["state"].text();
        }
        return text;
    }

    static void expect_refused(const test::Finished& run, const std::string& why) {
        EXPECT_EQ(run.status, 2);
        EXPECT_THAT(run.errors, HasSubstr(why));
    }

    test::ScratchFolder folder;
};

// Verifies SR-U1.
TEST_F(Certificates, AreGoodForTheirOwnPurposeAlone) {
    ASSERT_EQ(issue({"gw", "--role", "gateway", "--host", "gw.example", "--host", "10.0.0.1"}).status, 0);
    const test::Finished train = issue({"M62", "--role", "train", "--days", "30"});
    const auto key = json::Field::parse(train.output, "output")["key"].path();
    using std::filesystem::perms;
    EXPECT_EQ(status(key).permissions(), perms::owner_read | perms::owner_write);
    EXPECT_EQ(status(folder / "ca/authority.key").permissions(), perms::owner_read | perms::owner_write);
    EXPECT_FALSE(exists(folder / "unit/authority.key"));

    EXPECT_TRUE(openssl_accepts({"-purpose", "sslserver", "-verify_hostname", "gw.example"}, "unit/gw.crt"));
    EXPECT_TRUE(openssl_accepts({"-verify_ip", "10.0.0.1"}, "unit/gw.crt"));
    EXPECT_TRUE(openssl_accepts({"-purpose", "sslclient"}, "unit/M62.crt"));
    EXPECT_FALSE(openssl_accepts({"-purpose", "sslserver"}, "unit/M62.crt"));
    const auto in_days = [](int days) { return std::to_string(time(nullptr) + std::time_t{days} * 86'400); };
    EXPECT_TRUE(openssl_accepts({"-attime", in_days(29)}, "unit/M62.crt"));
    EXPECT_FALSE(openssl_accepts({"-attime", in_days(31)}, "unit/M62.crt"));
}

TEST_F(Certificates, NeverReplaceAFile) {
    ASSERT_EQ(issue({"M62", "--role", "train"}).status, 0);
    const auto secrets = [&] {
        return read_file(folder / "ca/authority.key", mebibyte) +
               read_file(folder / "unit/M62.tls.key", mebibyte);
    };
    const std::string before = secrets();
    expect_refused(run_railward({"keys", "authority", folder / "ca"}), "authority.crt: exists already");
    expect_refused(issue({"M62", "--role", "train"}), "M62.crt: exists already");
    ASSERT_EQ(run_railward({"keys", "authority", folder / "other"}).status, 0);
    expect_refused(issue({"M63", "--role", "train"}, "other"), "is another authority's");
    EXPECT_TRUE(secrets() == before);
}

TEST_F(Certificates, AreNotIssuedOnAFaultyApplication) {
    expect_refused(issue({"a", "--role", "driver"}), "trackside, train, dispatcher or gateway");
    expect_refused(issue({"../a", "--role", "train"}), "cannot name a unit's files");
    expect_refused(issue({std::string(65, 'a'), "--role", "train"}), "1 to 64 characters");
    expect_refused(issue({"a", "--role", "train", "--days", "0"}), "--days");
    expect_refused(issue({"a", "--role", "gateway"}), "needs a host");
    expect_refused(issue({"a", "--role", "gateway", "--host", "a,DNS:b"}), "neither a host name");
    expect_refused(issue({"a", "--role", "train"}, "nowhere"), "railward keys authority");
    EXPECT_FALSE(exists(folder / "unit"));
}

// Verifies SR-Y3.
TEST_F(Certificates, AreIssuedForARequestWhoseKeyStaysOnItsUnit) {
    const test::Finished asked = run_railward({"keys", "request", "M62", "-o", folder / "cab", "--json"});
    openssl({"req", "-verify", "-noout", "-in", folder / "cab/M62.csr"});
    openssl(
        {"pkey", "-in", folder / "cab/M62.tls.key", "-pubout", "-outform", "DER", "-out", folder / "public"});
    const std::string digest = openssl({"dgst", "-sha256", "-r", folder / "public"}).substr(0, 64);
    EXPECT_THAT(asked.output, HasSubstr(digest));
    EXPECT_THAT(enrol("cab/M62.csr").output, HasSubstr(digest));
    EXPECT_TRUE(openssl_accepts({"-purpose", "sslclient"}, "unit/M62.crt"));
    EXPECT_EQ(shown("unit/M62.crt", {"-pubkey"}),
              openssl({"pkey", "-pubout", "-in", folder / "cab/M62.tls.key"}));
    EXPECT_FALSE(exists(folder / "unit/M62.tls.key"));
    expect_refused(run_railward({"keys", "request", "M62", "-o", folder / "cab"}), "exists already");
}

// Verifies SR-Y3.
TEST_F(Certificates, GrantARequestNothingButItsKey) {
    const auto request = [&](const std::string& key) {
        openssl({"req", "-new", "-newkey", key, "-nodes", "-keyout", folder / "key", "-outform", "DER",
                 "-out", folder / "request", "-subj", "/OU=gateway/CN=box", "-addext",
                 "basicConstraints=CA:TRUE", "-addext", "subjectAltName=DNS:gw.example"});
    };
    request("rsa:1024");
    expect_refused(enrol("request"), "too weak");
    request("ed25519");
    std::string altered = read_file(folder / "request", mebibyte);
    folder.write("altered", altered.replace(altered.find("box"), 3, "fox"));
    expect_refused(enrol("altered"), "is not signed by its own key");
    expect_refused(enrol("ca/authority.crt"), "holds no signing request");
    EXPECT_FALSE(exists(folder / "unit"));

    ASSERT_EQ(enrol("request", {"--role", "trackside"}).status, 0);
    EXPECT_EQ(shown("unit/box.crt", {"-subject"}), "subject=OU = trackside, CN = box");
    EXPECT_THAT(shown("unit/box.crt", {"-text"}),
                testing::AllOf(HasSubstr("CA:FALSE"), Not(HasSubstr("gw.example"))));
}

// Verifies SR-Y5.
TEST_F(Certificates, AreMarkedThirtyDaysBeforeTheyExpireUntilTheyAreRenewed) {
    issue({"M62", "--role", "train", "--days", "31"});
    EXPECT_EQ(roll(), "0 valid, M62 valid");
    issue({"gw", "--role", "gateway", "--host", "gw.example", "--host", "::1", "--days", "30"});
    EXPECT_EQ(roll(), "1 valid, M62 valid, gw expiring");

    const std::vector<std::string> lasting{"-subject", "-pubkey", "-ext", "subjectAltName"};
    const std::string before = shown("unit/gw.crt", lasting);
    ASSERT_EQ(keys({"renew", "gw", "-o", folder / "unit"}).status, 0);
    EXPECT_EQ(shown("unit/gw.crt", lasting), before);
    EXPECT_EQ(roll(), "0 valid, M62 valid, gw renewed, gw valid");

    ASSERT_EQ(keys({"renew", "authority", "--days", "10"}).status, 0);
    EXPECT_THAT(roll(), testing::StartsWith("1 expiring"));
    ASSERT_EQ(issue({"M63", "--role", "train"}).status, 0);
    EXPECT_EQ(serial_of("unit/authority.crt"), serial_of("ca/authority.crt"));
    EXPECT_TRUE(openssl_accepts({}, "unit/M62.crt"));
}

// Verifies SR-Y2.
TEST_F(Certificates, AreRevokedInAListThatOpensslHonours) {
    run_railward({"keys", "request", "M62", "-o", folder / "unit"});
    enrol("unit/M62.csr");
    issue({"M63", "--role", "train"});
    EXPECT_TRUE(is_in_force("unit/M62.crt"));
    keys({"renew", "M62", "-o", folder / "later"});

    EXPECT_THAT(keys({"revoke", serial_of("unit/M62.crt")}).errors,
                HasSubstr(serial_of("later/M62.crt") + " has the same key"));
    EXPECT_FALSE(is_in_force("unit/M62.crt"));
    EXPECT_TRUE(is_in_force("later/M62.crt"));
    expect_refused(keys({"renew", "M62", "-o", folder / "later"}), "has the key of the revoked");
    for (int time = 0; time < 2; ++time) {
        EXPECT_THAT(keys({"revoke", "M62"}).output, HasSubstr(R"("number":2)"));
    }
    EXPECT_FALSE(is_in_force("unit/M62.crt") || is_in_force("later/M62.crt"));
    EXPECT_TRUE(is_in_force("unit/M63.crt"));
    EXPECT_EQ(roll(), "0 valid, M62 revoked, M62 revoked, M63 valid");

    expect_refused(keys({"renew", "M62", "-o", folder / "unit"}), "is revoked");
    expect_refused(enrol("unit/M62.csr", {"--role", "train", "--name", "M64"}), "has the key of the revoked");
    expect_refused(keys({"revoke", "M26"}), "no certificate with the name");
}

TEST_F(Certificates, FromAnAuthorityWithoutARegisterAreListedRenewedAndRevoked) {
    for (const char* name : {"a", "b", "c", "d"}) {
        issue({name, "--role", "train", "--days", "100"});
    }
    std::filesystem::rename(folder / "unit/a.crt", folder / "ca/a.crt");
    for (const char* later : {"ca/issued", "ca/authority.crl", "unit/authority.crl"}) {
        remove_all(folder / later);
    }
    EXPECT_EQ(roll(), "0 valid, a valid");
    EXPECT_THAT(keys({"list"}).errors, HasSubstr("railward keys adopt"));
    EXPECT_EQ(keys({"renew", folder / "unit/b.crt", "-o", folder / "unit"}).status, 0);
    EXPECT_EQ(keys({"revoke", serial_of("unit/c.crt")}).status, 0);
    EXPECT_FALSE(is_in_force("unit/c.crt"));
    EXPECT_EQ(keys({"adopt", folder / "unit"}).status, 0);
    EXPECT_EQ(roll(), "0 valid, a valid, b renewed, b valid, c revoked, d valid");
}

using Releases = Certificates;

// Verifies SR-Y6.
TEST_F(Releases, AreVerifiedAgainstTheRevisionThatTheyFollow) {
    const auto line = [&](const std::string& command, std::string_view file, std::vector<std::string> words) {
        for (std::string& word : words) {
            word = word.starts_with('-') ? word : (folder / word).string();
        }
        words.insert(words.begin(), {"line", command, folder / file});
        return run_railward(words);
    };
    copy(test::source_file("examples/trial/line.json"), folder / "first.json");
    run_railward({"keys", "new", folder / "old.key"});
    run_railward({"keys", "new", folder / "new.key"});
    expect_refused(line("sign", "first.json", {"--key", "old.key", "-o", "a.release"}), "has no owner");
    ASSERT_EQ(line("own", "first.json", {"--owner", "old.key"}).status, 0);
    copy(folder / "first.json", folder / "next.json");
    EXPECT_THAT(line("own", "next.json", {"--owner", "new.key"}).output, HasSubstr("is revision 3"));

    expect_refused(line("sign", "next.json", {"--key", "old.key", "-o", "a.release"}), "hand the line over");
    ASSERT_EQ(
        line("sign", "next.json", {"--key", "old.key", "--after", "first.json", "-o", "a.release"}).status,
        0);
    ASSERT_EQ(line("sign", "next.json", {"--key", "new.key", "-o", "usurped.release"}).status, 0);
    expect_refused(line("sign", "first.json", {"--key", "old.key", "-o", "a.release"}), "units may be using");
    folder.write("cut.release", read_file(folder / "a.release", mebibyte).substr(0, 900));

    EXPECT_EQ(line("verify", "a.release", {"--after", "first.json"}).status, 0);
    EXPECT_EQ(line("verify", "a.release", {"--after", "a.release"}).status, 1);
    EXPECT_EQ(line("verify", "a.release", {"--owner", "new.key"}).status, 1);
    EXPECT_EQ(line("verify", "usurped.release", {"--after", "first.json"}).status, 1);
    EXPECT_EQ(line("verify", "cut.release", {"--after", "first.json"}).status, 1);
    expect_refused(line("verify", "absent.release", {"--after", "first.json"}), "cannot be read");
    expect_refused(line("verify", "a.release", {}), "anyone can sign");
}

}  // namespace
}  // namespace railward
