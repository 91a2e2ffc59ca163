# What `cmake --install` lays down. No installed file holds an absolute path, so the tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(FILES "${tdag_library_dir}/libtdag.a" "${tdag_library_dir}/${tdag_soname}"
              "${tdag_library_dir}/${tdag_link_name}" TYPE LIB)
install(DIRECTORY include/ TYPE INCLUDE)
if(TDAG_BUILD_COMMAND)
    install(PROGRAMS "${tdag_cargo_output}/tdag" TYPE BIN)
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
            -P cmake/notices.cmake
    DEPENDS Cargo.lock cmake/notices.cmake
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    VERBATIM)
add_custom_target(tdag_notices ALL DEPENDS "${notices}")
add_dependencies(tdag_notices tdag_cargo)
install(FILES LICENSE-APACHE LICENSE-MIT "${notices}" DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/tdag")
