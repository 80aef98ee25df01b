# shellcheck shell=bash
# For the tests that are scripts: a scratch directory, and checks that stop at the first failure.

work=$(mktemp -d)
trap 'jobs -p | xargs -r kill -KILL 2>/dev/null || true; rm -rf "$work"' EXIT

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# expect WHAT COMMAND...
expect() {
    "${@:2}" || fail "$1"
    echo "ok: $1"
}

# eventually WHAT COMMAND...: for up to a minute.
eventually() {
    local deadline=$((SECONDS + 60))
    until "${@:2}"; do
        [ "$SECONDS" -lt "$deadline" ] || fail "$1"
        sleep 0.1
    done
    echo "ok: $1"
}

# Openbox announces itself before its event loop runs. A window that is mapped in between stays hidden until some other
# event comes, so this waits until Openbox has obeyed a request.
start_window_manager() {
    HOME=$work openbox --sm-disable >/dev/null 2>&1 &
    eventually "the window manager runs" takes_one_desktop
}

takes_one_desktop() { xdotool set_num_desktops 1 2>/dev/null && [ "$(xdotool get_num_desktops 2>/dev/null)" = 1 ]; }

not() { ! "$@"; }

# exits_with STATUS WORDS COMMAND...
exits_with() {
    local status=0
    "${@:3}" >"$work/output" 2>&1 || status=$?
    if [ "$status" -ne "$1" ] || ! grep -qF -- "$2" "$work/output"; then
        echo "exit status $status: $(cat "$work/output")" >&2
        return 1
    fi
}

quietly() {
    "$@" >"$work/quiet.log" 2>&1 || {
        cat "$work/quiet.log" >&2
        return 1
    }
}

# For the programs that are started later; the layer prints to their stdout. Newer layers warn of the older variable.
use_validation_layer() {
    export VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation
    if grep -qs validate_sync /usr/share/vulkan/explicit_layer.d/VkLayer_khronos_validation.json; then
        export VK_KHRONOS_VALIDATION_VALIDATE_SYNC=true
    else
        export VK_LAYER_ENABLES=VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT
    fi
}
