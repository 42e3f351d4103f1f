# TypeScript is bundled by esbuild at build time. Types are checked by `./run lint`, not here.

# railward_bundle(OUTPUTS files... ARGUMENTS esbuild-arguments...) bundles sources of the current folder.
function(railward_bundle)
  cmake_parse_arguments(arg "" "" "OUTPUTS;ARGUMENTS" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.ts *.css ${PROJECT_SOURCE_DIR}/common/*.ts)
  add_custom_command(OUTPUT ${arg_OUTPUTS}
    COMMAND ${PROJECT_SOURCE_DIR}/scripts/node-modules
    COMMAND ${PROJECT_SOURCE_DIR}/node_modules/.bin/esbuild --bundle --log-level=warning ${arg_ARGUMENTS}
    # esbuild leaves an unchanged output alone, which would then look out of date for ever.
    COMMAND ${CMAKE_COMMAND} -E touch ${arg_OUTPUTS}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    DEPENDS ${sources} ${PROJECT_SOURCE_DIR}/package-lock.json ${PROJECT_SOURCE_DIR}/tsconfig.json
    VERBATIM)
endfunction()

# railward_page(target function) builds the folder page/ into a library, as `railward_embed` does:
# index.html as it is, main.js from main.ts, and style.css with all that it imports.
function(railward_page target function)
  set(out ${CMAKE_CURRENT_BINARY_DIR}/page)
  railward_bundle(
    OUTPUTS ${out}/main.js ${out}/style.css
    ARGUMENTS page/main.ts page/style.css --outdir=${out} --minify --target=es2020 --loader:.png=dataurl)
  railward_embed(${target} ${function} ${CMAKE_CURRENT_SOURCE_DIR}/page/index.html ${out}/main.js ${out}/style.css)
endfunction()
