railward_library(PUBLIC common_base PRIVATE spdlog::spdlog Threads::Threads)
