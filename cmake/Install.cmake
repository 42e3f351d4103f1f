# `cmake --install` puts the programs and all that goes with them in place. The components tools, locomotive,
# trackside and gateway are the Debian packages.
include(GNUInstallDirs)

# What names the prefix, or is read from a program itself, is made while installing.
function(_railward_install_made component call)
  install(CODE "
    set(source [[${PROJECT_SOURCE_DIR}]])
    set(bindir [[${CMAKE_INSTALL_BINDIR}]])
    set(datadir [[${CMAKE_INSTALL_DATADIR}]])
    include([[${PROJECT_SOURCE_DIR}/cmake/InstallMade.cmake]])
    ${call}"
    COMPONENT ${component})
endfunction()

function(_railward_install_program program component)
  install(TARGETS ${program} COMPONENT ${component})
  _railward_install_made(${component} "install_help([[$<TARGET_FILE:${program}>]])")
endfunction()

foreach(unit locomotive trackside gateway)
  _railward_install_program(railward-${unit} ${unit})
  _railward_install_made(${unit} "install_service(${unit})")
endforeach()

_railward_install_program(railward tools)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/railward COMPONENT tools)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/railward COMPONENT tools)
install(DIRECTORY docs sql DESTINATION ${CMAKE_INSTALL_DATADIR}/railward COMPONENT tools)
