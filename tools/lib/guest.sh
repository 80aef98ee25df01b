# shellcheck shell=bash
# Runs a command in a QEMU guest whose kernel has udmabuf.

# The script that the guest runs: the caller's directory, driver settings and command, each quoted.
guest_command() {
    local name
    for name in $(compgen -e); do
        case $name in
        PATH | LANG | LD_* | VGB_* | VK_* | MESA_* | LIBGL_* | GALLIUM_* | EGL_* | __EGL_* | CMOCKA_* | *SAN_OPTIONS)
            printf 'export %s=%q\n' "$name" "${!name}"
            ;;
        esac
    done
    echo 'export TMPDIR=/dev/shm XDG_RUNTIME_DIR=/dev/shm HOME=/dev/shm'
    printf 'cd %q && exec' "$PWD"
    printf ' %q' "$@"
}

run_in_guest() {
    local work status device devices options=()
    work=$(mktemp -d)
    # shellcheck disable=SC2064 # $work is gone from scope when the trap runs.
    trap "jobs -p | xargs -r kill 2>/dev/null || true; rm -rf $(printf %q "$work")" EXIT
    mkdir -p "$work"/initramfs/{bin,dev,proc,host,exchange,modules} "$work/exchange"
    cp /bin/busybox "$work/initramfs/bin/"
    read -ra devices <<<"${VGB_GUEST_DEVICES:-}"
    for device in files "${devices[@]}"; do
        [ -d "${cache:?}/linux/modules/$device" ] || die "the guest has no device '$device'; see tools/stack --help"
        cp -r "$cache/linux/modules/$device" "$work/initramfs/modules/"
        [ "$device" != syncobj ] || options+=(-device virtio-gpu-pci)
    done
    install -m 755 "${root:?}/tools/lib/guest-init" "$work/initramfs/init"
    guest_command "$@" >"$work/initramfs/command"
    (cd "$work/initramfs" && find . | cpio --quiet -o -H newc) >"$work/initramfs.cpio"

    # QEMU reopens and truncates the files that it is given, so it writes to pipes.
    mkfifo "$work/out" "$work/err"
    cat "$work/out" &
    cat "$work/err" >&2 &
    exec 3>"$work/out" 4>"$work/err"
    # Two CPUs, so that llvmpipe draws in the background. They share a thread: with one each, a boot can panic in code
    # that the kernel is patching.
    (cd "$work" && exec qemu-system-x86_64 -accel tcg,thread=single -cpu max -smp 2 -m 2G \
        -nodefaults -nic none -display none "${options[@]}" \
        -no-reboot -kernel "$cache/linux/vmlinuz" -initrd initramfs.cpio -append 'console=ttyS0 quiet panic=-1' \
        -serial file:console -serial file:out -serial file:err \
        -virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap \
        -virtfs local,path=exchange,mount_tag=exchange,security_model=none) </dev/null >&2 &
    exec 3>&- 4>&-
    wait
    if ! status=$(cat "$work/exchange/status" 2>/dev/null); then
        tail -n 20 "$work/console" >&2
        die "the guest stopped before the command did"
    fi
    return "$status"
}
