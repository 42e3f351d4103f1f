#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "common/web/settings.hpp"
#include "locomotive/cab/driver_input.hpp"
#include "locomotive/cab/view.hpp"

namespace railward::cab {

/// Serves the cab page. The protection cycle calls `take` and `show`, and neither ever waits for a page.
class CabServer {
public:
    /// Refuses an address that cannot be listened on with an `InputError`. The line must outlive the server.
    CabServer(const web::Settings& settings, const Line& line);
    CabServer(const CabServer&) = delete;
    CabServer& operator=(const CabServer&) = delete;
    ~CabServer();

    std::uint16_t port() const;
    std::string url() const;

    /// Call it each cycle: a page that hears nothing for 0.7 s blanks itself.
    void show(const View& view);

    /// The driver's oldest input. It is always among the open requests of the view shown last, so train data
    /// comes at standstill only. That data keeps the valve's delay and the outputs of the data in force.
    std::optional<DriverInput> take();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace railward::cab
