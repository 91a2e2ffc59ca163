# shellcheck shell=bash
# Sourced by the project's scripts: moves to the project's root, and gives them $target and `need`.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

command -v cargo >/dev/null || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
if ! command -v cargo >/dev/null; then
    echo "This needs Rust: see https://rustup.rs" >&2
    exit 1
fi

target=${CARGO_TARGET_DIR:-target}
mkdir -p "$target"
target=$(cd "$target" && pwd)

# Usage: need COMMAND[:DEBIAN_PACKAGE]...
# Installs the commands that are missing or, where it cannot, names them and fails.
need() {
    local wanted commands=() packages=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -y)
    for wanted; do
        if ! command -v "${wanted%%:*}" >/dev/null; then
            commands+=("${wanted%%:*}")
            packages+=("${wanted##*:}")
        fi
    done
    [[ ${#commands[@]} -gt 0 ]] || return 0

    [[ $EUID == 0 ]] || apt=(sudo "${apt[@]}")
    if command -v apt-get >/dev/null && command -v "${apt[0]}" >/dev/null; then
        echo "Installing ${packages[*]}"
        "${apt[@]}" update || echo "Could not update the package lists; trying those at hand" >&2
        "${apt[@]}" install --no-install-recommends "${packages[@]}" >/dev/null && return 0
    fi
    echo "Please install: ${commands[*]} (on Debian: ${packages[*]})" >&2
    return 1
}

# Usage: run_steps "ALL STEPS" [STEP...]
# Calls the function step_NAME for each named step, or for all of them.
run_steps() {
    local all=$1 steps=("${@:2}") step started
    [[ $# -gt 1 ]] || IFS=' ' read -ra steps <<<"$all"
    for step in "${steps[@]}"; do
        if [[ " $all " != *" $step "* ]]; then
            echo "No step '$step'. The steps are: $all" >&2
            return 2
        fi
        echo "==> $step"
        started=$SECONDS
        "step_$step"
        echo "<== $step passed in $((SECONDS - started)) s"
    done
}
