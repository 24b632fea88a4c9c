# Sourced by the other scripts, from the root of the checkout.
#
# `set_up [EXTRA]` installs a release build of the checkout into .venv and activates that. The
# install is editable, so it is repeated only when the Rust code or the package's metadata changes.

fail() {
    echo "$0: $1" >&2
    exit 2
}

make_environment() {
    for python in "${PYTHON:-python3}" python python3.14 python3.13 python3.12 python3.11 python3.10
    do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null; then
            "$python" -m venv "$1" || fail "$python could not make $1"
            return
        fi
    done
    fail "this needs Python 3.10 or newer; if it is not on PATH, name it in PYTHON"
}

fingerprint() {
    {
        pwd
        find Cargo.toml Cargo.lock pyproject.toml rust -type f -exec cksum {} + | LC_ALL=C sort
    } | cksum
}

set_up() {
    if [ ! -x .venv/bin/python ] || [ ! -x .venv/bin/pip ]; then
        make_environment .venv
    fi
    export VIRTUAL_ENV="$PWD/.venv" PATH="$PWD/.venv/bin:$PATH"

    stamp=".venv/installed${1:+-$1}"
    wanted=$(fingerprint)
    if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ] || ! python -c 'import boundpath' 2>/dev/null
    then
        echo "Installing into .venv. Compiling the Rust core takes a few minutes." >&2
        rm -f .venv/installed*
        python -m pip install --quiet --disable-pip-version-check --no-compile \
            --editable ".${1:+[$1]}" >&2
        echo "$wanted" | tee .venv/installed >"$stamp"
    fi
}

# A shell that was open while Rust was installed does not have it on PATH yet.
PATH="$PATH:${CARGO_HOME:-${HOME:-}/.cargo}/bin"
command -v cargo >/dev/null || fail "this needs Rust, and cargo is not on PATH"
