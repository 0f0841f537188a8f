# Builds the hosts against an installed librd: cmake -B build -DCMAKE_PREFIX_PATH=<prefix>
cmake_minimum_required(VERSION 3.16)
project(traffic C CXX Fortran)
find_package(librd REQUIRED)

set(LIBRD_TARGET librd::librd CACHE STRING "librd::librd, or librd::static")
link_libraries(${LIBRD_TARGET})

add_executable(traffic-c traffic.c)

add_executable(traffic-cxx traffic.cpp)
target_compile_features(traffic-cxx PRIVATE cxx_std_17)

add_executable(traffic-fortran traffic.f90 ${librd_FORTRAN_SOURCE})
