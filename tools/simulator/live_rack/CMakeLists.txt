railward_library(PUBLIC tools_simulator_rack Threads::Threads)
