# Runs during `cmake --install`, when the prefix is known and the programs are built. See Install.cmake.
cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_PREFIX NORMALIZE OUTPUT_VARIABLE prefix)
cmake_path(ABSOLUTE_PATH bindir BASE_DIRECTORY "${prefix}")
cmake_path(ABSOLUTE_PATH datadir BASE_DIRECTORY "${prefix}")

# Writes the variable `text` to a file.
macro(_install_text file)
  message(STATUS "Installing: $ENV{DESTDIR}${file}")
  file(WRITE "$ENV{DESTDIR}${file}" "${text}")
  file(CHMOD "$ENV{DESTDIR}${file}" PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
  list(APPEND CMAKE_INSTALL_MANIFEST_FILES "${file}")
endmacro()

macro(_install_described program form file)
  execute_process(COMMAND "${source}/scripts/describe" ${form} "${program}" "${datadir}"
    OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  _install_text("${file}")
endmacro()

macro(_install_template template file)
  file(READ "${source}/packaging/systemd/${template}" text)
  string(CONFIGURE "${text}" text @ONLY)
  _install_text("${file}")
endmacro()

macro(install_help program)
  get_filename_component(name "${program}" NAME)
  _install_described("${program}" man "${datadir}/man/man1/${name}.1")
  _install_described("${program}" completion "${datadir}/bash-completion/completions/${name}")
endmacro()

macro(install_service name)
  set(unit ${name})
  file(READ "${source}/packaging/systemd/${unit}.conf" own_settings)
  _install_template(service.in "${prefix}/lib/systemd/system/railward-${unit}.service")
  _install_template(${unit}.sysusers "${prefix}/lib/sysusers.d/railward-${unit}.conf")
  _install_template(tmpfiles.in "${prefix}/lib/tmpfiles.d/railward-${unit}.conf")
endmacro()
