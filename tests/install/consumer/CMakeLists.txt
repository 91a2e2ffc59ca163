# A user's project. The tests copy it out of the checkout, together with the examples that it builds.
cmake_minimum_required(VERSION 3.18...3.31)
project(consumer LANGUAGES C CXX)
enable_testing()

if(GIT_URL)
    include(FetchContent)
    FetchContent_Declare(tdag GIT_REPOSITORY "${GIT_URL}" GIT_TAG main)
    FetchContent_MakeAvailable(tdag)
elseif(SOURCE_DIR)
    add_subdirectory("${SOURCE_DIR}" tdag)
else()
    find_package(tdag ${WANTED_VERSION} REQUIRED)
    # Two of a project's dependencies may both ask for it.
    find_package(tdag REQUIRED)
endif()

add_executable(shared quickstart.c)
target_link_libraries(shared PRIVATE tdag::tdag)

add_executable(static quickstart.c)
target_link_libraries(static PRIVATE tdag::tdag_static)

add_executable(search search.cpp)
target_compile_features(search PRIVATE cxx_std_17)
target_link_libraries(search PRIVATE tdag::tdag)
