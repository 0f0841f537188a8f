#!/bin/sh
# Runs the README's two commands as a user with sudo, on a clone of HEAD, in a new Debian root. Needs root.
set -eu
root=$(realpath -m "$1")
cd "$(dirname "$0")/.."

rm -rf --one-file-system "$root"
debootstrap --variant=minbase --include=make,sudo,ca-certificates bookworm "$root" > "$root.log"
# Names and certificates as this machine has them, so that apt and pip reach what it reaches.
cp /etc/hosts "$root/etc/hosts"
cp /etc/ssl/certs/ca-certificates.crt "$root/etc/host-certificates.crt"
chroot "$root" useradd --create-home user
echo "user ALL=(ALL) NOPASSWD: ALL" > "$root/etc/sudoers.d/user"
git clone --quiet . "$root/home/user/librd"
chroot "$root" chown -R user: /home/user

# The mounts end with their namespace.
unshare --mount sh -ec '
    mount -t proc proc "$1/proc"
    mount -t tmpfs tmpfs "$1/dev/shm"
    chroot "$1" su --login user -c "
        export PIP_CERT=/etc/host-certificates.crt
        cd librd && make setup demo && test -s out/hump.png && make setup check"' sh "$root"
rm -rf --one-file-system "$root"
