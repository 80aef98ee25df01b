# shellcheck shell=bash
# Shared by the scripts in tools/: messages, packages and the build.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

say() { printf '%s: %s\n' "${0##*/}" "$*" >&2; }

die() {
    say "$@"
    exit 125
}

has_apt() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        die "there is no sudo; as root, run: $*"
    fi
}

# need_packages NAME...: installs the Debian packages that are missing.
need_packages() {
    if ! has_apt; then
        say "this is not Debian or Ubuntu; install your system's equivalents of: $*"
        return
    fi
    local name missing=()
    for name in "$@"; do
        dpkg-query -W -f '${db:Status-Status}\n' "$name" 2>/dev/null | grep -qx installed || missing+=("$name")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    say "installing ${missing[*]}"
    as_root apt-get update -qq >&2 </dev/null || say "some package lists could not be updated"
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" \
        >&2 </dev/null || die "could not install ${missing[*]}"
}

# need_groups GROUP...: the same, for groups of tools/lib/packages.txt.
need_groups() {
    local names
    mapfile -t names < <(awk -v wanted=" $* " 'index(wanted, " " $1 " ") { for (i = 2; i <= NF; i++) print $i }' \
        "$root/tools/lib/packages.txt")
    need_packages "${names[@]}"
}

# configure DIRECTORY [CMAKE OPTION...]
configure() {
    cmake -S "$root" -B "$1" --log-level=WARNING "${@:2}" >&2
}

# compile DIRECTORY [CMAKE OPTION...]
compile() {
    cmake --build "$1" --parallel "$(nproc)" "${@:2}" |
        { grep -v -E '^(\[|Scanning|Consolidate)' || true; } >&2
}
