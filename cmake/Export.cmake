# The component "libraries" lets another project `find_package(Railward)`. It holds the offered libraries and all
# that they link, each named after its last folder: locomotive/braking is Railward::braking.
include(CMakePackageConfigHelpers)

function(_railward_export target)
  if(NOT TARGET ${target})
    return()
  endif()
  get_target_property(folder ${target} RAILWARD_FOLDER)
  get_target_property(exported ${target} EXPORT_NAME)
  if(NOT folder OR exported)
    return()
  endif()
  cmake_path(GET folder FILENAME name)
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  install(TARGETS ${target} EXPORT Railward
    ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/railward COMPONENT libraries
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/railward)
  install(DIRECTORY ${folder}/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/railward/${folder} COMPONENT libraries
    FILES_MATCHING PATTERN *.hpp)

  get_target_property(linked ${target} INTERFACE_LINK_LIBRARIES)
  list(TRANSFORM linked REPLACE "^\\$<LINK_ONLY:(.*)>$" "\\1")
  foreach(library IN LISTS linked)
    _railward_export(${library})
  endforeach()
endfunction()

foreach(offered locomotive_braking locomotive_position common_line_file)
  _railward_export(${offered})
endforeach()

# Every library links the units. Inline code must round in the user's program as it does in ours.
target_compile_features(common_units INTERFACE $<INSTALL_INTERFACE:cxx_std_20>)
target_compile_options(common_units INTERFACE $<INSTALL_INTERFACE:-ffp-contract=off>)

set(destination ${CMAKE_INSTALL_LIBDIR}/cmake/Railward)
install(EXPORT Railward NAMESPACE Railward:: FILE RailwardTargets.cmake DESTINATION ${destination} COMPONENT libraries)
write_basic_package_version_file(RailwardConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/RailwardConfig.cmake ${PROJECT_BINARY_DIR}/RailwardConfigVersion.cmake
  DESTINATION ${destination} COMPONENT libraries)
