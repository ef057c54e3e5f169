#!/usr/bin/env bash
# Runs a Go test binary on an emulated processor with AVX-512, and exits with
# its status. See docs/kernels.md.
#
# QEMU lacks AVX-512, so this boots Linux in Bochs, with no network. The status
# is 0 only if AVX-512 was in use and the tests passed. The emulated machine has
# no files, so tests that read testdata cannot run in it.
#
# Build the binary with the tag math_big_pure_go: the accuracy tests rely on
# math/big, whose assembly gives wrong results in Bochs 2.7.
#
# The first run downloads Debian's kernel package and keeps its image in
# ~/.cache/riata; nothing is installed. EMULATE_SECONDS changes the time limit of
# 1800 seconds.
set -euo pipefail

if [[ $# -lt 1 ]]; then
	echo "usage: $0 STATIC-TEST-BINARY [ARGUMENT-WITHOUT-SPACES...]" >&2
	exit 2
fi
for tool in bochs xorriso cpio script; do
	command -v $tool >/dev/null || { echo "$0: $tool is missing; see docs/kernels.md" >&2; exit 2; }
done
binary=$(realpath "$1")
shift
here=$(dirname "$(realpath "$0")")
linux=${XDG_CACHE_HOME:-$HOME/.cache}/riata/vmlinuz
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work"/{root/tmp,disc/isolinux} "$(dirname "$linux")"
CGO_ENABLED=0 GOOS=linux GOARCH=amd64 go build -C "$here" -buildmode=exe -o "$work/root/init" .
cd "$work"

if [[ ! -f $linux ]]; then
	apt-get download "$(apt-cache depends linux-image-cloud-amd64 | awk '/Depends: linux-image/ { print $2; exit }')"
	dpkg-deb --fsys-tarfile ./*.deb | tar -xO --wildcards './boot/vmlinuz-*' >vmlinuz
	mv vmlinuz "$linux"
fi

cp "$binary" root/test
(cd root && find . | cpio --quiet -o -H newc) >disc/initrd
cp "$linux" disc/vmlinuz
cp /usr/lib/ISOLINUX/isolinux.bin /usr/lib/syslinux/modules/bios/ldlinux.c32 disc/isolinux
# Linux turns AVX off unless it avoids the compact XSAVE formats, whose sizes
# Bochs 2.7 misreports.
cat >disc/isolinux/isolinux.cfg <<END
default /vmlinuz initrd=/initrd console=ttyS0,115200 quiet mitigations=off cryptomgr.notests clearcpuid=xsaves,xsavec -- $*
END
xorriso -as mkisofs -quiet -o disc.iso -b isolinux/isolinux.bin -no-emul-boot -boot-load-size 4 -boot-info-table disc 2>/dev/null

cat >bochsrc <<END
megs: 512
cpu: model=corei7_skylake_x, ips=100000000, reset_on_triple_fault=0
ata0-master: type=cdrom, path=disc.iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=serial
display_library: term
speaker: enabled=0
sound: driver=dummy
log: bochs.log
panic: action=fatal
END
# Debian's Bochs starts in its debugger, and its display wants a terminal.
printf 'continue\nquit\n' >commands
TERM=vt100 script -qc "timeout --foreground -s KILL ${EMULATE_SECONDS:-1800} bochs -q -f bochsrc -rc commands" /dev/null </dev/null >screen || true

tr -d '\r' <serial | tee output
status=$(sed -n 's/^emulated exit status //p' output)
[[ -n $status ]] || { echo "$0: the emulator stopped before the tests did" >&2; tail bochs.log >&2; exit 2; }
exit "$status"
