railward_library(PUBLIC common_base Threads::Threads PRIVATE CLI11::CLI11)
target_compile_definitions(common_cli PRIVATE RAILWARD_VERSION="${PROJECT_VERSION}")
target_compile_options(common_cli PRIVATE -O1)
