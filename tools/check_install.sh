#!/bin/sh
# Stages an install, builds the hosts of examples/hosts against it in every way, compares their answers,
# tests the C++ and Fortran bindings, and uninstalls. `make lint` runs this.
set -eu
root=$(pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
prefix=$work/prefix
warnings="-Wall -Wextra -pedantic -Werror"
cxx="${CXX:-c++} -std=c++17 $warnings"
fortran="gfortran -std=f2018 $warnings -Wno-unused-dummy-argument -fcheck=all -ffpe-trap=invalid,zero,overflow"

build_with_pkg_config() {
    $CC -std=c11 $warnings $cflags -c traffic.c -o c.o
    $cxx $cflags -c traffic.cpp -o cxx.o
    $fortran -c "$(pkg-config --variable=fortran_source librd)" traffic.f90
    mkdir shared static
    link shared "$libs"
    link static "$(pkg-config --libs --static librd | sed 's/-lrd/-l:librd.a/')"
    if ldd static/* | grep librd.so; then return 1; fi
}

link() {
    $CC c.o $2 -o "$1/traffic-c"
    $cxx cxx.o $2 -o "$1/traffic-cxx"
    $fortran traffic.o librd.o $2 -o "$1/traffic-fortran"
}

build_with_cmake() {
    sed -i "s/find_package(librd/& $(cat "$root/VERSION")/" CMakeLists.txt
    for target in librd static; do
        cmake -B cmake -DCMAKE_PREFIX_PATH="$prefix" -DLIBRD_TARGET=librd::$target \
            -DCMAKE_RUNTIME_OUTPUT_DIRECTORY="$work/cmake-$target" > /dev/null
        cmake --build cmake > /dev/null
    done
}

compare_answers() {
    LIBRD_LIBRARY=$prefix/lib/librd.so PYTHONPATH=$root/bindings/python "$python" traffic.py > expected
    for host in */traffic-*; do
        "$host" > answer
        paste expected answer | awk 'NF == 2 && $2 > 0.1 && ($1 - $2)^2 <= 1e-24 { n++ } END { exit n != 4 }' ||
            { echo "$host differs from Python:"; paste expected answer; return 1; }
    done
    echo "$(ls */traffic-* | wc -l) builds of the C, C++ and Fortran hosts agree with Python"
}

test_bindings() {
    $cxx -fsanitize=address,undefined -fno-sanitize-recover=all $cflags "$root/test/bindings/cxx.cpp" $libs -o test-cxx
    $fortran "$root/test/bindings/fortran.f90" librd.o $libs -o test-fortran
    ./test-cxx
    ./test-fortran
}

python=$(${PYTHON:-python3} -c 'import sys; print(sys.executable)')
$MAKE -s install PREFIX="$prefix" DESTDIR="$work/stage"
mv "$work/stage$prefix" "$prefix"
test -f "$prefix/share/man/man3/rd_space_create.3"
cp examples/hosts/*.* "$work"

(
    cd "$work"
    unset MAKEFLAGS
    export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"
    cflags=$(pkg-config --cflags librd)
    libs="$(pkg-config --libs librd) -Wl,-rpath,$prefix/lib"
    build_with_pkg_config
    build_with_cmake
    compare_answers
    test_bindings
)

$MAKE -s uninstall PREFIX="$prefix"
if find "$prefix" ! -type d | grep .; then
    echo "uninstall left these files" >&2
    exit 1
fi
