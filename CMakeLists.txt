# Drives cargo, and gives the targets tdag::tdag (shared) and tdag::tdag_static.
cmake_minimum_required(VERSION 3.18...3.31)

# The version is written in Cargo.toml alone.
file(STRINGS Cargo.toml tdag_version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" tdag_version "${tdag_version}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml)
project(tdag
    VERSION ${tdag_version}
    DESCRIPTION "Compressed ordered labelled trees that answer navigation queries in place"
    LANGUAGES C)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" tdag_top_level)
option(TDAG_BUILD_COMMAND "Build the tdag command" ${tdag_top_level})
option(TDAG_BUILD_TESTS "Build the C and C++ tests and examples" ${tdag_top_level})
option(TDAG_INSTALL "Make install and packaging rules" ${tdag_top_level})
option(TDAG_VALGRIND "Also run the tests under valgrind" OFF)
option(TDAG_SANITIZE "Build the tests with AddressSanitizer and UBSan" OFF)
set(TDAG_CARGO_PROFILE release CACHE STRING "Cargo's profile: release or dev")
set(TDAG_CARGO_TARGET "" CACHE STRING "Rust's target triple, for a cross build")
set(TDAG_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")

include(cmake/cargo.cmake)

if(TDAG_INSTALL)
    include(cmake/install.cmake)
endif()
if(TDAG_INSTALL AND tdag_top_level)
    include(cmake/package.cmake)
endif()
if(TDAG_BUILD_TESTS)
    enable_testing()
    add_subdirectory(c-tests)
endif()
