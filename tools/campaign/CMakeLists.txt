railward_library(PUBLIC tools_simulator_simulation PRIVATE Threads::Threads)
