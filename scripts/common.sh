# shellcheck shell=bash
# Sourced by the project's scripts: moves to the project's root, and gives them $target and `need`.
set -euo pipefail
script=$(cd "$(dirname "$0")" && pwd)/$(basename "$0")
cd "$(dirname "${BASH_SOURCE[0]}")/.."

command -v cargo >/dev/null || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
if ! command -v cargo >/dev/null; then
    echo "This needs Rust: see https://rustup.rs" >&2
    exit 1
fi

target=${CARGO_TARGET_DIR:-target}
mkdir -p "$target"
target=$(cd "$target" && pwd)

# Usage: alone LOCK COMMAND...
# Runs a command while no other step runs one under the same lock.
alone() {
    {
        ! command -v flock >/dev/null || flock 9
        "${@:2}" 9>&-
    } 9>"$target/$1.lock"
}

install_missing() {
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

# Usage: need COMMAND[:DEBIAN_PACKAGE]...
# Installs the commands that are missing or, where it cannot, names them and fails.
need() {
    alone apt install_missing "$@"
}

tools=$target/python-tools
pip=("$tools/bin/pip" --quiet --disable-pip-version-check)

install_pip_tools() {
    if [[ ! -x $tools/bin/pip ]]; then
        python3 -c 'import ensurepip' 2>/dev/null || need ensurepip:python3-venv
        python3 -m venv "$tools"
    fi
    "${pip[@]}" install --no-compile --requirement .ci/requirements.txt
}

# Puts the Python tools and packages that the checks use into the virtual environment $tools.
need_pip_tools() {
    need python3
    alone pip install_pip_tools
}

# Usage: pip_install_tdag FOLDER SOURCE
# Installs the Python package alone into a new folder.
pip_install_tdag() {
    rm -rf "$1"
    "${pip[@]}" install --no-cache-dir --no-deps --target "$1" "$2"
}

# Usage: run_chains "STEP..., STEP..."
# Runs this script for each chain of steps, all at once. The first chain is the longest, so the others yield to it.
run_chains() {
    local log status=0
    log=$target/$(basename "$script").log
    tr , '\n' <<<"$1" | sed '1s/^/0 /; 2,$s/^/10 /' |
        xargs -P 16 -L 1 bash -c 'exec nice -n "$1" "$0" "${@:2}"' "$script" 2>&1 | tee "$log" || status=1
    echo "Summary, after $SECONDS s:"
    grep '^<== ' "$log"
    return $status
}

# Usage: run_steps "STEP..., STEP..." [STEP...]
# Calls the function step_NAME for each named step in turn, or runs all of the chains.
run_steps() {
    local all=${1//,/} step TIMEFORMAT
    [[ $# -gt 1 ]] || { run_chains "$1"; return; }
    for step in "${@:2}"; do
        if [[ " $all " != *" $step "* ]]; then
            echo "No step '$step'. The steps are: $all" >&2
            return 2
        fi
        echo "==> $step"
        # shellcheck disable=SC2064 # The message is for this step.
        trap "echo '<== $step FAILED'" EXIT
        TIMEFORMAT="<== $step ended after %0R s, with %0U + %0S s of processor time"
        time "step_$step" 2>&1 | while IFS= read -r line || [[ -n $line ]]; do printf '%s\n' "$step: $line"; done
        trap - EXIT
    done
}
