# What `cmake --install` lays down. No installed file holds an absolute path, so the tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(FILES "${tdag_library_dir}/libtdag.a" "${tdag_library_dir}/${tdag_soname}"
              "${tdag_library_dir}/${tdag_link_name}" TYPE LIB)
install(DIRECTORY include/ TYPE INCLUDE)

# `cmake --install --strip` strips only what CMake itself has linked.
function(tdag_strip_on_request folder name)
    if(NOT IS_ABSOLUTE "${folder}")
        set(folder "\${CMAKE_INSTALL_PREFIX}/${folder}")
    endif()
    if(CMAKE_STRIP)
        install(CODE "if(CMAKE_INSTALL_DO_STRIP)
            execute_process(COMMAND \"${CMAKE_STRIP}\" ${ARGN} \"\$ENV{DESTDIR}${folder}/${name}\")
        endif()")
    endif()
endfunction()
if(APPLE)
    set(keep_exports -x)
endif()
tdag_strip_on_request("${CMAKE_INSTALL_LIBDIR}" ${tdag_soname} ${keep_exports})
tdag_strip_on_request("${CMAKE_INSTALL_LIBDIR}" libtdag.a -S)

if(TDAG_BUILD_COMMAND)
    install(PROGRAMS "${tdag_cargo_output}/tdag" TYPE BIN)
    tdag_strip_on_request("${CMAKE_INSTALL_BINDIR}" tdag)
endif()

# The command writes its own manual pages and completions, so it has to be able to run here.
if(TDAG_BUILD_COMMAND AND (NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR))
    set(manual "${PROJECT_BINARY_DIR}/package/manual")
    set(write ${CMAKE_CROSSCOMPILING_EMULATOR} "${tdag_cargo_output}/tdag" manual)
    add_custom_target(tdag_manual ALL
        COMMAND ${write} --pages "${manual}/man1"
        COMMAND ${write} --completions bash > "${manual}/tdag"
        COMMAND ${write} --completions zsh > "${manual}/_tdag"
        COMMAND ${write} --completions fish > "${manual}/tdag.fish"
        VERBATIM)
    add_dependencies(tdag_manual tdag_cargo)
    install(DIRECTORY "${manual}/man1" TYPE MAN)
    install(FILES "${manual}/tdag" DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/bash-completion/completions")
    install(FILES "${manual}/_tdag" DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/zsh/site-functions")
    install(FILES "${manual}/tdag.fish" DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/fish/vendor_completions.d")
endif()

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/tdag")
configure_package_config_file(cmake/tdag-config.cmake.in package/tdag-config.cmake
    INSTALL_DESTINATION "${package_dir}"
    PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(package/tdag-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/package/tdag-config.cmake"
              "${PROJECT_BINARY_DIR}/package/tdag-config-version.cmake" cmake/tdag-targets.cmake
        DESTINATION "${package_dir}")

file(RELATIVE_PATH tdag_library_to_include "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(JOIN tdag_system_libraries " " tdag_private_libraries)
configure_file(cmake/tdag.pc.in package/tdag.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/package/tdag.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

# The libraries contain their dependencies, whose notices have to travel with them.
set(notices "${PROJECT_BINARY_DIR}/package/THIRD-PARTY-LICENSES")
add_custom_command(OUTPUT "${notices}"
    COMMAND "${CMAKE_COMMAND}" "-DCARGO=${TDAG_CARGO}" "-DFEATURES=${tdag_cargo_features}" "-DOUTPUT=${notices}"
            -P "${PROJECT_SOURCE_DIR}/cmake/notices.cmake"
    DEPENDS Cargo.lock cmake/notices.cmake
    WORKING_DIRECTORY "${tdag_cargo_root}"
    VERBATIM)
add_custom_target(tdag_notices ALL DEPENDS "${notices}")
add_dependencies(tdag_notices tdag_cargo)
install(FILES LICENSE-APACHE LICENSE-MIT "${notices}" DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/tdag")
