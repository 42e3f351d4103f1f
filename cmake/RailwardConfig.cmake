# What `find_package(Railward)` reads. The libraries are static, so their users link what they link.
include(CMakeFindDependencyMacro)
find_dependency(Boost 1.74)
find_dependency(Eigen3 NO_MODULE)
find_dependency(fmt)
find_dependency(nlohmann_json)
find_dependency(PkgConfig)
pkg_check_modules(GeographicLib REQUIRED IMPORTED_TARGET geographiclib)
pkg_check_modules(Uchardet REQUIRED IMPORTED_TARGET uchardet)

include(${CMAKE_CURRENT_LIST_DIR}/RailwardTargets.cmake)
