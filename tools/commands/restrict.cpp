#include <algorithm>
#include <cmath>
#include <memory>

#include "common/base/clock.hpp"
#include "common/base/error.hpp"
#include "common/calendar/timestamp.hpp"
#include "tools/commands/commands.hpp"
#include "tools/dispatch/book_file.hpp"
#include "tools/dispatch/serve.hpp"
#include "tools/dispatch/settings.hpp"
#include "tools/dispatch/zone.hpp"

namespace railward::commands {
namespace {

using dispatch::BookFile;
using dispatch::Entry;
using dispatch::OrderBook;
using dispatch::Service;
using telegram::OrderKind;

struct RestrictOptions {
    std::filesystem::path settings = "dispatcher.json";
    bool json = false;

    std::string kind;
    dispatch::ZoneText zone;
    std::optional<double> speed_kmh;
    std::optional<std::string> train;
    bool all_trains = false;
    std::string reason;

    std::uint64_t number = 0;
};

std::string effect_of(const Entry& entry) {
    const telegram::Order& order = entry.order;
    const double kmh = to_kmh(order.speed.value_or(0_kmh));
    switch (order.kind) {
        case OrderKind::speed_limit:
            return fmt::format("speed limit of {:.0f} km/h", kmh);
        case OrderKind::work_zone:
            return order.speed ? fmt::format("work zone, passed at {:.0f} km/h", kmh) : "work zone, closed";
        case OrderKind::train_removed:
            return fmt::format("train {} is removed from the line", *order.train);
        case OrderKind::remote_stop:
            break;
    }
    if (order.train) {
        return "remote stop of train " + *order.train;
    }
    return entry.zone.empty() ? "remote stop of every train" : "remote stop of the trains in the zone";
}

void print(std::string_view heading, const Entry& entry) {
    fmt::print("{} {}: {}\n", heading, entry.order.number, effect_of(entry));
    for (const dispatch::BookedPart& part : entry.zone) {
        fmt::print("  track {}, {:.0f} to {:.0f} m\n", part.track, part.offsets.low.si(),
                   part.offsets.high.si());
    }
    fmt::print("  issued {}{}{}\n", entry.issued, entry.order.reason.empty() ? "" : ": ", entry.order.reason);
}

/// Ends a command: prints its JSON if that is wanted, and warns if the book does not reach the trains.
cli::Exit conclude(const RestrictOptions& options, const BookFile& book, json::Value result) {
    const Service service = book.service();
    if (options.json) {
        fmt::print("{}\n", result.set("service", name_of(service)).compact());
    }
    if (service == Service::not_running) {
        fmt::print(stderr,
                   "warning: no train is told of these orders until `railward restrict serve` runs\n");
    } else if (service == Service::off_air) {
        fmt::print(stderr,
                   "warning: no train is told of these orders while `railward restrict serve` is off the "
                   "air; its log says why\n");
    }
    return cli::Exit::done;
}

cli::Exit amend(const RestrictOptions& options, const BookFile& book, std::string_view heading,
                const std::function<Entry(OrderBook&)>& change) {
    Entry entry;
    book.amend([&](OrderBook& orders) { entry = change(orders); });
    if (!options.json) {
        print(heading, entry);
    }
    return conclude(options, book, to_json(entry));
}

telegram::Order order_of(const RestrictOptions& options, const Line& line) {
    std::string spelt = options.kind;
    std::ranges::replace(spelt, '-', '_');
    const std::optional<OrderKind> kind = from_name<OrderKind>(spelt);
    if (!kind) {
        refuse("the kind is \"{:.80}\", but must be {}", options.kind, one_of(names_of(OrderKind{})));
    }
    telegram::Order order{.kind = *kind,
                          .zone = find_zone(line, options.zone),
                          .train = options.train,
                          .reason = options.reason};
    if (options.speed_kmh) {
        order.speed = from_kmh(std::floor(cli::in_range("--speed", *options.speed_kmh, 1, 500)));
    }
    // So that a forgotten option does not stop the whole line.
    const bool stops_all = order.kind == OrderKind::remote_stop && !order.train && order.zone.empty();
    if (stops_all && !options.all_trains) {
        refuse("say whom to stop: give --train, a zone, or --all-trains");
    }
    if (options.all_trains && !stops_all) {
        refuse("--all-trains is for a remote_stop with no train and no zone; leave it out");
    }
    return order;
}

cli::Exit add(const RestrictOptions& options) {
    const dispatch::Settings settings = dispatch::read_settings_file(options.settings);
    const Line line = dispatch::line_in_force(settings);
    const telegram::Order order = order_of(options, line);
    return amend(options, BookFile{settings.book}, "Issued order", [&](OrderBook& orders) {
        return orders.issue(line, order, to_iso8601(from_unix_ms(wall_clock_ms())));
    });
}

cli::Exit lift(const RestrictOptions& options) {
    return amend(options, BookFile{dispatch::read_settings_file(options.settings).book}, "Lifted order",
                 [&](OrderBook& orders) { return orders.lift(options.number); });
}

cli::Exit list(const RestrictOptions& options) {
    const BookFile book{dispatch::read_settings_file(options.settings).book};
    const OrderBook orders = book.read();
    if (!options.json) {
        fmt::print("Orders in force: {}\n", orders.entries().size());
        for (const Entry& entry : orders.entries()) {
            print("Order", entry);
        }
    }
    return conclude(options, book, orders.to_json());
}

}  // namespace

void add_restrict(cli::Command& root) {
    cli::Command group = root.group("restrict", "Issue and lift a dispatcher's orders");
    auto options = std::make_shared<RestrictOptions>();
    const auto subcommand = [&](const std::string& name, const std::string& summary,
                                const std::string& example) {
        return group.subcommand(name, summary, "railward restrict " + name + example)
            .option("--settings", options->settings, "The dispatcher's settings; by default dispatcher.json");
    };

    subcommand("add", "Issue an order", " speed_limit --speed 25 --from N1 --to B1 --reason \"broken rail\"")
        .required("kind", options->kind, one_of(names_of(OrderKind{})))
        .option("--from", options->zone.from, "One end of the zone: a signal, TRACK@METRES or LAT,LON")
        .option("--to", options->zone.to, "Its other end")
        .option("--track", options->zone.track, "The zone's only track: whole, or --from and --to in metres")
        .option("--speed", options->speed_kmh, "In km/h. A work zone without one is closed")
        .option("--train", options->train, "The train to stop, or that has been removed")
        .flag("--all-trains", options->all_trains, "Stop every train on the line")
        .option("--reason", options->reason, "For the drivers")
        .json_flag(options->json)
        .action([options] { return add(*options); });

    subcommand("lift", "Lift an order", " 1")
        .required("number", options->number, "The order's number")
        .json_flag(options->json)
        .action([options] { return lift(*options); });

    subcommand("list", "List the orders in force", "").json_flag(options->json).action([options] {
        return list(*options);
    });

    subcommand("serve", "Sign the orders and keep sending them to the gateway", " --settings riga.json")
        .action([options] {
            dispatch::serve(options->settings);
            return cli::Exit::done;
        });
}

}  // namespace railward::commands
