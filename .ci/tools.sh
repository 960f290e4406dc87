# shellcheck shell=bash
# Installs tools for the scripts in this folder, which read this file from the top of the checkout.

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

install_debian() {
  as_root apt-get update
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "$@"
}

# Installs packages from PyPI into target/NAME, and puts their commands at the start of PATH.
use_python_tools() {
  local folder="$PWD/target/$1"
  shift
  if [ "$(cat "$folder/installed" 2>/dev/null)" != "$*" ]; then
    python3 -c 'import ensurepip' 2>/dev/null || install_debian python3-venv
    python3 -m venv --clear "$folder"
    "$folder/bin/pip" install --quiet --disable-pip-version-check "$@"
    echo "$*" >"$folder/installed"
  fi
  PATH="$folder/bin:$PATH"
}

# Zig compiles and links C for another system, or for an older C library.
use_build_tools() { use_python_tools build-tools 'maturin~=1.16.0' 'cargo-zigbuild~=0.24.1' 'ziglang~=0.17.1'; }
