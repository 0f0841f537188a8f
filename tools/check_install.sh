#!/bin/sh
# Stages an install, builds a host against it in four ways, and uninstalls. `make lint` runs this.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
prefix=$work/prefix

$MAKE -s install PREFIX="$prefix" DESTDIR="$work/stage"
mv "$work/stage$prefix" "$prefix"
test -f "$prefix/share/man/man3/rd_space_create.3"

cat > "$work/host.c" <<'HOST'
#include <rd/rd.h>

int main(void)
{
    const int64_t edge[] = {0, 1};
    rd_flux *flux = 0;
    const rd_status status = rd_flux_create(2, 1, edge, 0, &flux);
    rd_flux_destroy(&flux);
    return status;
}
HOST
cat > "$work/CMakeLists.txt" <<CMAKE
cmake_minimum_required(VERSION 3.16)
project(host C)
find_package(librd $(cat VERSION) REQUIRED)
add_executable(shared host.c)
target_link_libraries(shared librd::librd)
add_executable(static host.c)
target_link_libraries(static librd::static)
CMAKE

(
    cd "$work"
    unset MAKEFLAGS
    export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"
    $CC -pedantic -Werror host.c $(pkg-config --cflags --libs librd) -Wl,-rpath,"$prefix/lib" -o shared
    $CC host.c $(pkg-config --cflags --libs --static librd | sed 's/-lrd/-l:librd.a/') -o static
    c++ -pedantic -Werror -fsyntax-only -x c++ host.c $(pkg-config --cflags librd)
    cmake -S . -B cmake -DCMAKE_PREFIX_PATH="$prefix" > /dev/null
    cmake --build cmake > /dev/null
    ./shared && ./static && cmake/shared && cmake/static
)

$MAKE -s uninstall PREFIX="$prefix"
if find "$prefix" ! -type d | grep .; then
    echo "uninstall left these files" >&2
    exit 1
fi
