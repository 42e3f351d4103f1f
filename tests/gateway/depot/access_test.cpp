#include <gmock/gmock.h>

#include <thread>

#include "gateway/depot/access/secrets.hpp"
#include "gateway/depot/site.hpp"
#include "gateway/program/routes.hpp"
#include "tests/support/places.hpp"
#include "tests/support/refusal.hpp"
#include "tests/support/rows/outside_sql.hpp"

namespace railward::depot {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

// From Python's hashlib.scrypt(b"correct horse", salt=b"NaCl", n=16, r=8, p=1, dklen=32), which is quick.
constexpr const char* quick_hash =
    "scrypt$16$8$1$NaCl$5c03e9f54419b669a855a0e96b0587a18c79e5bb82e72234a763d9a5daac961b";

// Verifies SR-A1.
TEST(DepotPasswords, AreSaltedScrypt) {
    EXPECT_TRUE(is_password_of(quick_hash, "correct horse"));
    EXPECT_FALSE(is_password_of(quick_hash, "correct horsE"));
    const std::string hash = hash_password("correct horse");
    EXPECT_THAT(hash, testing::StartsWith("scrypt$32768$8$3$"));
    EXPECT_NE(hash, hash_password("correct horse"));
    EXPECT_FALSE(is_password_of("", ""));
    EXPECT_REFUSED(hash_password("āēīōūčšžņ"), "at least 10 characters");
    EXPECT_REFUSED(hash_password("two lines\nof password"), "one line");
}

// Verifies SR-A3.
TEST(DepotSessions, EndWhenIdleOrOld) {
    Sessions sessions{{.idle = 10_s, .longest = 25_s}};
    const Instant start;
    const std::string idle = sessions.open({"a", ""}, start);
    const std::string busy = sessions.open({"a", ""}, start);
    sessions.touch(busy, start + 9_s);
    EXPECT_TRUE(sessions.find(idle, start + 9_s));
    sessions.touch(idle, start + 10_s);
    EXPECT_FALSE(sessions.find(idle, start + 10_s));
    sessions.touch(busy, start + 18_s);
    EXPECT_TRUE(sessions.find(busy, start + 24_s));
    EXPECT_FALSE(sessions.find(busy, start + 25_s));
}

TEST(DepotSessions, OfOneUserAreBounded) {
    Sessions sessions{{}};
    const std::string other = sessions.open({"b", ""}, {});
    const std::string first = sessions.open({"a", ""}, {});
    for (std::size_t i = 0; i < Sessions::most_for_one_user; ++i) {
        sessions.open({"a", ""}, Instant{} + 1_s);
    }
    EXPECT_FALSE(sessions.find(first, {}));
    EXPECT_TRUE(sessions.find(other, {}));
}

// Verifies SR-A4.
TEST(DepotThrottle, LimitsANameAnAddressAndBoth) {
    const auto granted = [](bool new_names, bool new_addresses) {
        Throttle throttle;
        int count = 0;
        for (int i = 0; i < 100; ++i) {
            count += throttle.attempt(new_names ? std::to_string(i) : "a",
                                      new_addresses ? std::to_string(i) : "x", {})
                         ? 0
                         : 1;
        }
        return count;
    };
    EXPECT_EQ(granted(false, false), 5);
    EXPECT_EQ(granted(true, false), 20);
    EXPECT_EQ(granted(false, true), 30);

    Throttle throttle;
    for (int i = 0; i < 100; ++i) {
        ASSERT_FALSE(throttle.attempt("right", "x", {}));
        throttle.forgive("right", "x");
        throttle.attempt("wrong", "x", {});
    }
    EXPECT_EQ(throttle.attempt("WRONG", "x", Instant{} + 20_s), 40_s);
    EXPECT_FALSE(throttle.attempt("wrong", "y", Instant{} + 20_s));
    EXPECT_FALSE(throttle.attempt("wrong", "x", Instant{} + 60_s));
}

/// The whole depot but its sockets. Ilze is a viewer.
class DepotSite : public testing::Test {
protected:
    DepotSite() {
        test::OutsideSql{users.file()}(
            fmt::format("INSERT INTO accounts VALUES ('Ilze', 'person', 'viewer', '{}', 0)", quick_hash));
    }

    Response ask(const std::string& method, const std::string& target, Texts headers = {},
                 std::string body = "", bool wants_feed = false) {
        headers.insert({{"host", "depot.example:8443"}, {"cookie", cookie}});
        const Request request{method, target, std::move(headers), std::move(body), "192.0.2.7"};
        const Site::Admission admission = site.admit(request, wants_feed);
        return admission.refusal ? *admission.refusal : site.answer(request);
    }

    Response log_in(const std::string& password = "correct horse", const std::string& name = "ilze") {
        Response response = ask("POST", "/api/session", {},
                                json::Value::object().set("name", name).set("password", password).compact());
        if (response.status == Status::ok) {
            const std::string& set = response.headers.at(0).second;
            cookie = "other=1; " + set.substr(0, set.find(';'));
        }
        return response;
    }

    static Texts bearing(const std::string& token) { return {{"authorization", "Bearer " + token}}; }

    test::ScratchFolder folder;
    Users users{folder / "users.sqlite"};
    gateway::Archive archive{folder / "archive.sqlite", {}};
    Site site{{.users = users.file(), .hide_drivers_from_viewers = true},
              archive,
              gateway::feature_routes(archive)};
    std::string cookie;
};

TEST_F(DepotSite, DescribesEveryRouteOfEveryFeature) {
    EXPECT_THAT(site.routes().disagreements(), testing::IsEmpty());
    const json::Field served = json::Field::parse(ask("GET", "/api/openapi.json").body, "openapi");
    EXPECT_EQ(served["paths"]["/api/audit"]["get"]["x-role"].text(), "admin");
}

// Verifies SR-A1 and SR-A2.
TEST_F(DepotSite, ShowsAStrangerNothingButThePageAndTheLogIn) {
    EXPECT_THAT(ask("GET", "/").body, HasSubstr("<title>Railward depot"));
    const json::Field paths = json::Field::parse(site.routes().description(), "openapi")["paths"];
    std::vector<std::string> open_to_all;
    for (const std::string& path : paths.keys()) {
        for (const auto& [key, method] :
             Texts{{"get", "GET"}, {"post", "POST"}, {"put", "PUT"}, {"delete", "DELETE"}}) {
            if (paths[path].find(key) && ask(method, path).status != Status::unauthorized) {
                open_to_all.push_back(fmt::format("{} {}", method, path));
            }
        }
    }
    EXPECT_THAT(open_to_all,
                ElementsAre("GET /api/openapi.json", "DELETE /api/session", "POST /api/session"));
    EXPECT_EQ(ask("GET", "/api/live", {}, "", true).status, Status::unauthorized);
}

// Verifies SR-A3.
TEST_F(DepotSite, FollowsAnAccountWithinASession) {
    const Response welcome = log_in();
    EXPECT_EQ(welcome.body, R"({"name":"Ilze","role":"viewer","hides_drivers":true})");
    EXPECT_THAT(welcome.headers.at(0).second, HasSubstr("Secure; HttpOnly; SameSite=Strict"));
    EXPECT_EQ(ask("GET", "/api/audit").status, Status::forbidden);
    users.set_role("Ilze", Role::admin);
    EXPECT_THAT(ask("GET", "/api/session").body, HasSubstr(R"("admin","hides_drivers":false)"));

    ask("DELETE", "/api/session");
    EXPECT_EQ(ask("GET", "/api/session").status, Status::unauthorized);
    log_in();
    users.set_password("Ilze", "battery staple");
    EXPECT_EQ(ask("GET", "/api/session").status, Status::unauthorized);
    EXPECT_EQ(log_in("battery staple").status, Status::ok);
    users.remove("Ilze");
    EXPECT_EQ(ask("GET", "/api/session").status, Status::unauthorized);
}

// Verifies SR-A4 and SR-A5.
TEST_F(DepotSite, AuditsFailedLogInsAndThenRefusesMore) {
    EXPECT_EQ(log_in("wrong", "my secret").body, log_in("wrong").body);
    for (int i = 0; i < 4; ++i) {
        EXPECT_EQ(log_in("wrong").status, Status::unauthorized);
    }
    EXPECT_EQ(log_in().status, Status::too_many_requests);

    const Texts admin = bearing(users.add_token({"auditor", Role::admin}));
    const json::Field page = json::Field::parse(ask("GET", "/api/audit", admin).body, "audit");
    std::vector<std::string> entries;
    for (const json::Field& entry : page["entries"].items()) {
        entries.push_back(entry["action"].text() + " " + entry["subject"].text());
    }
    std::ranges::sort(entries);
    EXPECT_EQ(std::ranges::count(entries, "session.refuse Ilze"), 5);
    EXPECT_THAT(std::span{entries}.subspan(5),
                ElementsAre("session.refuse an unknown name", "user.add auditor"));
    EXPECT_THAT(ask("GET", "/api/audit?offset=5&limit=1", admin).body, HasSubstr(R"("more":true)"));
    EXPECT_THAT(ask("GET", "/api/audit?to=2001-01-01", admin).body, HasSubstr(R"("entries":[])"));
}

// Verifies SR-A6.
TEST_F(DepotSite, TakesNothingFromOtherSites) {
    log_in();
    for (const char* origin :
         {"https://other.example", "https://depot.example", "http://depot.example:8443", "null"}) {
        EXPECT_EQ(ask("DELETE", "/api/session", {{"origin", origin}}).status, Status::forbidden);
        EXPECT_EQ(ask("POST", "/api/session", {{"origin", origin}}).status, Status::forbidden);
        EXPECT_EQ(ask("GET", "/api/live", {{"origin", origin}}, "", true).status, Status::forbidden);
    }
    EXPECT_EQ(ask("DELETE", "/api/session", {{"sec-fetch-site", "same-site"}}).status, Status::forbidden);
    EXPECT_EQ(ask("GET", "/api/live", {{"origin", "https://Depot.example:8443"}}, "", true).status,
              Status::ok);
    EXPECT_EQ(ask("GET", "/", {{"sec-fetch-site", "cross-site"}}).status, Status::ok);
}

// Verifies SR-A1 and SR-A2.
TEST_F(DepotSite, KnowsAMachineByATokenThatItDoesNotKeep) {
    const std::string token = users.add_token({"logger", Role::machine});
    EXPECT_THAT(read_file(users.file(), mebibyte), Not(HasSubstr(token.substr(token.size() - 20))));
    EXPECT_EQ(status(users.file()).permissions(), std::filesystem::perms{0600});
    EXPECT_THAT(ask("GET", "/api/live", bearing(token)).body, HasSubstr("logger has the role machine"));
    EXPECT_EQ(ask("GET", "/api/live", bearing(users.get("logger").secret)).status, Status::unauthorized);
    EXPECT_EQ(log_in(token, "logger").status, Status::unauthorized);
    users.remove("logger");
    EXPECT_EQ(ask("GET", "/api/live", bearing(token)).status, Status::unauthorized);
}

TEST_F(DepotSite, AnswersWhileItsUsersAreBeingChanged) {
    log_in();
    std::atomic<int> changing = 2;
    const auto change = [&](const std::string& name) {
        for (int i = 0; i < 15; ++i) {
            EXPECT_NO_THROW(users.add_token({name + std::to_string(i), Role::machine}));
        }
        --changing;
    };
    const std::jthread one{change, "a"};
    const std::jthread other{change, "b"};
    while (changing > 0) {
        ASSERT_EQ(ask("GET", "/api/session").status, Status::ok);
    }
    EXPECT_EQ(users.list().size(), 31);
}

TEST_F(DepotSite, LetsPeopleInWhileTheArchiveIsBlocked) {
    const test::OutsideSql blocker{archive.file()};
    blocker("BEGIN IMMEDIATE");
    EXPECT_EQ(log_in().status, Status::ok);
    EXPECT_THAT(ask("GET", "/api/live").body, HasSubstr(R"("archive_failing":true)"));
    blocker("ROLLBACK");
}

TEST_F(DepotSite, RefusesUnfitAccounts) {
    EXPECT_REFUSED(users.add({"ILZE", Role::viewer}, "correct horse"), "has a user ILZE already");
    EXPECT_REFUSED(users.add({"a\nb", Role::viewer}, "correct horse"), "on one line");
    EXPECT_REFUSED(users.add({"a", Role::machine}, "correct horse"), "a person cannot have the role machine");
    EXPECT_REFUSED(users.remove("nobody"), "has no user nobody");
    EXPECT_REFUSED(Users{archive.file()}.list(), "is not a Railward users' database");
}

}  // namespace
}  // namespace railward::depot
