railward_library(PUBLIC trackside_circuit PRIVATE tools_svg PkgConfig::SndFile)
