#!/bin/bash
# Runs the tests of the kernels on an emulated Skylake-X, for those without an AVX-512 processor.
# It boots Debian's Linux in Bochs, which takes a few minutes, and needs an x86-64 Debian with
#
#   apt-get install --no-install-recommends bochs bochs-term bochsbios vgabios \
#       isolinux syslinux-common genisoimage cpio busybox-static
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'jobs -p | xargs -r kill -9 2>/dev/null || true; rm -rf "$work"' EXIT
mkdir "$work"/{image,iso}
CGO_ENABLED=0 go test -c -ldflags=-s -o "$work/image/" ./lib/inexact/{internal/vec,linop}
cd "$work"

cp /bin/busybox image/
cat >image/init <<'TEXT'
#!/busybox sh
/vec.test -test.v -test.skip=Laws && /linop.test -test.v -test.skip='Threads|Norm' && echo all passed
/busybox sleep 1
/busybox poweroff -f
TEXT
chmod +x image/init
(cd image && find . | cpio --quiet --create --format newc) >iso/initrd

apt-get download -qq "$(apt-cache depends linux-image-cloud-amd64 | awk '/Depends: linux-image/ { print $2 }')"
dpkg --extract linux-image-*.deb linux
cp linux/boot/vmlinuz-* iso/vmlinuz
cp /usr/lib/ISOLINUX/isolinux.bin /usr/lib/syslinux/modules/bios/ldlinux.c32 iso/
echo 'default vmlinuz initrd=initrd console=ttyS0,115200 quiet mitigations=off cryptomgr.notests clearcpuid=xsaves,xsavec' >iso/isolinux.cfg
genisoimage -quiet -o boot.iso -b isolinux.bin -no-emul-boot -boot-load-size 4 -boot-info-table iso

cat >bochsrc <<'TEXT'
megs: 512
cpu: model=corei7_skylake_x, ips=100000000, reset_on_triple_fault=0
vgaromimage: file=/usr/share/vgabios/vgabios.bin
ata0-master: type=cdrom, path=boot.iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=console
display_library: term
speaker: enabled=0
sound: driver=dummy
log: /dev/null
panic: action=fatal
TEXT
echo continue >commands
: >bochs.log
TERM=xterm stdbuf -oL bochs-bin -q -f bochsrc -rc commands </dev/null >bochs.log 2>&1 &
bochs=$!

# Bochs draws its screen on a terminal of its own, and stalls unless that is read.
until screen=$(grep -o '/dev/pts/[0-9]*' bochs.log); do
	kill -0 $bochs || { cat bochs.log && exit 1; }
	sleep 1
done
stty -F "$screen" raw -echo
timeout 1800 cat "$screen" >/dev/null 2>&1 || true

grep -av '^=== ' console
grep -aq '^all passed' console && grep -aq 'PASS: .*/AVX-512' console
