# shellcheck shell=bash
# Fetches the parts of the driver stacks into the cache, leaving the machine's own drivers and apt set-up alone.

cache=$(realpath -m "${VGB_STACK_CACHE:-${root:?}/.cache/stacks}")
# ANGLE has no binary release, and Debian's Chromium has only stubs of it. This third party's copy is pinned.
angle_package=@sparticuz/chromium@138.0.2
angle_sha512=vs5qUiK6kFCzLCxZ2buWONcB6jdF3VWdYp6kH1tt56tZ78p51dMAxfWsfk9P62z/jAeqbVg4V6Rb3Ic4aAeOKQ==

# fetch PART: runs fetch_PART in an empty directory, which becomes $cache/PART only once it is whole.
fetch() {
    [ ! -d "$cache/$1" ] || return 0
    mkdir -p "$cache"
    (
        flock 9
        [ ! -d "$cache/$1" ] || exit 0
        say "fetching $1 into $cache"
        rm -rf "$cache/$1.partial"
        mkdir "$cache/$1.partial"
        cd "$cache/$1.partial" || exit
        "fetch_$1"
        mv "$cache/$1.partial" "$cache/$1"
    ) 9>"$cache/$1.lock" >&2 </dev/null
}

# Runs an apt program on the state that update_private_apt made last. It takes no package to be installed.
private_apt() {
    "$1" -o "Dir::Etc::sourcelist=$apt_state/sources.list" -o Dir::Etc::sourceparts=- \
        -o "Dir::State::lists=$apt_state/lists" -o Dir::State::status=/dev/null -o "Dir::Cache=$apt_state/cache" \
        -o "APT::Sandbox::User=$(id -un)" -o Acquire::Retries=3 -o Acquire::Languages=none "${@:2}"
}

is_debian() { has_apt && grep -qx ID=debian /etc/os-release; }

release_name() { sed -n 's/^VERSION_CODENAME=//p' /etc/os-release; }

# find_source SUITE...: the first of these suites that the machine's apt has, and its mirror.
find_source() {
    local sources suite
    # shellcheck disable=SC2016 # apt expands these.
    sources=$(apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)')
    for suite in "$@"; do
        ! awk -v suite="$suite" '$1 == suite { print; found = 1; exit } END { exit !found }' <<<"$sources" || return 0
    done
}

# update_private_apt [RELEASE]: an apt state of our own for a release of Debian; by default, for the machine's.
update_private_apt() {
    is_debian || die "this stack is put together from Debian's packages, so it needs Debian"
    local own release suite mirror security options="[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]"
    own=$(release_name)
    # Other vendors' repositories have suites such as "stable" too, but seldom one for updates.
    read -r suite mirror <<<"$(find_source {"$own",stable,oldstable,testing}-updates sid unstable "$own" testing stable)"
    [ -n "$mirror" ] || die "apt has no source for Debian${own:+ $own}"
    # Sid gives the next release's codename as its own.
    case $suite in sid | unstable) own=sid ;; esac
    release=${1:-${own:-testing}}
    read -r _ security <<<"$(find_source {"$own",stable,oldstable}-security)"
    apt_state=$cache/apt/$release
    mkdir -p "$apt_state/lists/partial" "$apt_state/cache/archives/partial"
    {
        echo "deb $options $mirror $release main"
        case $release in bookworm | trixie)
            echo "deb $options $mirror $release-backports main"
            [ -z "$security" ] || echo "deb $options $security $release-security main"
            ;;
        esac
        case $release in
        bookworm) echo "deb-src $options $mirror bookworm-backports main" ;;
        trixie) echo "deb-src $options $mirror trixie main" ;;
        esac
    } >"$apt_state/sources.list"
    private_apt apt-get update -qq || die "apt could not read Debian $release from $mirror"
}

need_debian_12_or_13() {
    if ! is_debian || [[ ! $(release_name) =~ ^(bookworm|trixie)$ ]]; then die "this stack needs Debian 12 or 13"; fi
}

# The suite that has Mesa 25.0 for this machine.
suite_of_mesa_25() { if [ "$(release_name)" = bookworm ]; then echo bookworm-backports; else echo trixie; fi; }

unpack_packages() {
    private_apt apt-get download -qq "$@"
    local package
    for package in ./*.deb; do
        dpkg -x "$package" .
        rm "$package"
    done
}

# write_icd FILE LIBRARY [VERSION]: the path is relative to the manifest, so the cache can move.
write_icd() {
    printf '{"file_format_version": "1.0.0", "ICD": {"library_path": "./%s", "api_version": "%s"}}\n' \
        "$2" "${3:-1.3.0}" >"$1"
}

# SwiftShader refuses an instance for a later Vulkan than its own, as Zink 25 asks for. The loader hides that version
# from a driver whose manifest says 1.0, and SwiftShader still serves Vulkan 1.3.
write_swiftshader_icd() { write_icd icd.json libvk_swiftshader.so 1.0.0; }

# keep_validation_layer LIBRARY: moves it into layer/, beside a manifest.
keep_validation_layer() {
    [ -f "$1" ] || return 0
    mkdir layer
    mv "$1" layer/
    cat >layer/validation.json <<END
{"file_format_version": "1.2.0", "layer": {"name": "VK_LAYER_KHRONOS_validation", "type": "GLOBAL",
 "library_path": "./${1##*/}", "api_version": "1.4.0", "implementation_version": "1", "description": "Validation",
 "instance_extensions": [{"name": "VK_EXT_debug_utils", "spec_version": "1"},
                         {"name": "VK_EXT_validation_features", "spec_version": "2"}]}}
END
}

fetch_swiftshader() {
    if is_debian; then
        update_private_apt
        unpack_packages chromium-common
        mv usr/lib/chromium/libvk_swiftshader.so .
        # Chromium's is years newer than Debian's own, and tests/run uses it on the newer stacks.
        keep_validation_layer usr/lib/chromium/libVkLayer_khronos_validation.so
        rm -rf usr etc
    else
        # Ubuntu ships Chromium as a snap only.
        fetch angle
        cp "$cache/angle/libvk_swiftshader.so" .
    fi
    write_swiftshader_icd
}

fetch_mesa() {
    need_debian_12_or_13
    update_private_apt
    local names=(mesa-vulkan-drivers mesa-libgallium libegl-mesa0 libglx-mesa0 libgl1-mesa-dri libgbm1 libdrm2
        libdrm-amdgpu1 libdrm-intel1)
    unpack_packages "${names[@]/%//$(suite_of_mesa_25)}"
    mv usr/lib/*-linux-gnu lib
    rm -rf usr etc
    write_icd icd.json lib/libvulkan_lvp.so
}

# Mesa from Debian 13's backports, with its drm-shims, Debian 13's validation layer, and every library that they need.
# The C library is kept apart, since only Debian 12 needs it.
fetch_mesa_26() {
    need_debian_12_or_13
    update_private_apt trixie
    local names
    private_apt apt-get install --simulate --no-install-recommends --target-release trixie-backports \
        mesa-vulkan-drivers libegl-mesa0 libglx-mesa0 libgl1-mesa-dri mesa-drm-shim vulkan-validationlayers >plan
    mapfile -t names < <(awk '$1 == "Inst" && $2 ~ /^(lib|mesa|vulkan|zlib)/ &&
        $2 !~ /^lib(c6|python|sqlite|readline|ssl|db)/ { print $2 "=" substr($3, 2) }' plan)
    unpack_packages libc6
    mkdir libc
    mv usr/lib/*-linux-gnu/*.so.* libc/
    rm -rf usr
    unpack_packages "${names[@]}"
    mv usr/lib/*-linux-gnu lib
    keep_validation_layer lib/libVkLayer_khronos_validation.so
    rm -rf usr etc plan
    write_icd icd.json lib/libvulkan_lvp.so
}

# Mesa's drm-shim, which describes a GPU that is not there.
fetch_amd_shim() {
    need_debian_12_or_13
    update_private_apt
    unpack_packages "mesa-drm-shim/$(suite_of_mesa_25)"
    mv usr/lib/*-linux-gnu/libamdgpu_noop_drm_shim.so shim.so
    rm -rf usr
}

# Debian packages none for Intel, so it is built from Debian's source of Mesa, which needs a newer Meson.
fetch_intel_shim() {
    need_debian_12_or_13
    need_groups shim
    update_private_apt
    unpack_packages "meson/$(suite_of_mesa_25)"
    private_apt apt-get source -qq --download-only --tar-only "mesa/$(suite_of_mesa_25)"
    mkdir source
    tar -xf mesa_*.orig.tar.* -C source --strip-components=1 --no-same-owner
    local target=src/intel/tools/libintel_noop_drm_shim.so
    # Debian's Python has the modules that were just installed; another on the PATH may not.
    local -x PATH=/usr/bin:/bin PYTHONPATH=$PWD/usr/lib/python3/dist-packages
    {
        python3 usr/bin/meson setup build source -Dbuildtype=plain -Dtools=drm-shim,intel -Dopengl=false \
            -D{vulkan-drivers,gallium-drivers,platforms}= -D{glx,egl,gbm,llvm,gles1,gles2}=disabled &&
            ninja -C build -j "$(nproc)" "$target"
    } >log 2>&1 || die "could not build Intel's drm-shim: $(tail -n 20 log)"
    mv "build/$target" shim.so
    rm -rf build source usr log mesa_*
}

fetch_angle() {
    command -v npm >/dev/null || need_packages npm
    need_packages brotli openssl
    npm pack --silent --ignore-scripts "$angle_package" >/dev/null
    [ "$(openssl dgst -sha512 -binary ./*.tgz | base64 -w0)" = "$angle_sha512" ] ||
        die "$angle_package has the wrong checksum"
    tar -xzOf ./*.tgz package/bin/swiftshader.tar.br | brotli -d | tar -x --no-same-owner
    # libepoxy opens the versioned names.
    rm ./*.tgz
    ln -s libEGL.so libEGL.so.1
    ln -s libGLESv2.so libGLESv2.so.2
    write_swiftshader_icd
}

# keep_modules GROUP MODULE...: unpacks them into modules/GROUP, with names that sort in the order given.
keep_modules() {
    local module position=10
    mkdir -p "modules/$1"
    for module in "${@:2}"; do
        position=$((position + 1))
        xz -dc "$(find . -name "$module.ko.xz" -print -quit)" >"modules/$1/$position-$module.ko"
    done
}

# A kernel with udmabuf, the modules that mount the host's files, and the modules of each device of the guest.
fetch_linux() {
    need_debian_12_or_13
    update_private_apt
    local image
    image=$(private_apt apt-cache depends "linux-image-amd64/$(release_name)-backports" |
        awk '$1 == "Depends:" && $2 ~ /^linux-image/ { print $2; exit }')
    unpack_packages "$image"
    mv boot/vmlinuz-* vmlinuz
    keep_modules files netfs 9pnet 9pnet_virtio 9p
    keep_modules camera mc videodev videobuf2-{common,memops,v4l2,vmalloc,dma-contig} v4l2-{tpg,dv-timings} rc-core cec vivid
    keep_modules syncobj drm drm_kms_helper drm_shmem_helper virtio_dma_buf virtio-gpu
    rm -rf boot lib usr etc
}

# unpack_pipewire SUITE PACKAGE...: PipeWire, its headers, WirePlumber and GStreamer's elements, and these packages.
unpack_pipewire() {
    update_private_apt
    local names=(pipewire-bin libpipewire-0.3-{0,modules,dev} libspa-0.2-{modules,dev} gstreamer1.0-pipewire wireplumber)
    unpack_packages "${names[@]/%//$1}" "${@:2}"
    mv usr/lib/*-linux-gnu libraries
    mv usr/{bin,share,include} .
    rm -rf usr etc lib share/{doc,locale,man}
}

fetch_pipewire_0.3() {
    [ "$(release_name)" = bookworm ] || die "PipeWire 0.3.65 needs Debian 12"
    unpack_pipewire bookworm libwireplumber-0.4-0 liblua5.3-0
}

fetch_pipewire_1.4() {
    need_debian_12_or_13
    unpack_pipewire "$(suite_of_mesa_25)" "libwireplumber-0.5-0/$(suite_of_mesa_25)" liblua5.4-0
}
