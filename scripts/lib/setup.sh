# shellcheck shell=bash
# Installs what a script needs, unless it is there already. Sourced; leaves the shell at the top of the checkout.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit
wasm=wasm32-unknown-unknown
# Outside the checkout, so that every clone shares one copy.
tools=${XDG_CACHE_HOME:-$HOME/.cache}/tideline
export PATH=$tools/bin:$PWD/node_modules/.bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

say() { echo "== $*" >&2; }
die() {
  echo "error: $*" >&2
  exit 1
}
have() { command -v "$1" > /dev/null; }

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif have sudo; then
    sudo "$@"
  else
    die "this needs root, and there is no sudo. Run it as root, then try again: $*"
  fi
}

apt_install() {
  have apt-get || die "install these, or your system's equivalents, then try again: $*"
  say "Installing $*"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
    -o Dpkg::Use-Pty=0 -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3 "$@" >&2
}

need_node() {
  have npm || apt_install nodejs npm
  [ "$(node -p 'parseInt(process.versions.node)')" -ge "$1" ] || die "Node.js $1 or later is needed; this is $(node -v)."
  if ! cmp -s package-lock.json node_modules/.installed-from; then
    say "Installing npm packages"
    npm ci --prefer-offline --include=dev --ignore-scripts --no-audit --no-fund --no-dry-run >&2
    cp package-lock.json node_modules/.installed-from
  fi
}

least_rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)

is_recent() {
  local version
  version=$("$1" --version 2> /dev/null | cut -d' ' -f2)
  [ -n "$version" ] && printf '%s\n' "$least_rust" "$version" | sort -C -t. -k1,1n -k2,2n
}

builds_wasm() { is_recent "$1" && [ -d "$("$1" --print target-libdir --target $wasm)" ]; }

set_up_rustup() {
  have rustup || return 1
  if is_recent rustc; then
    rustup target add $wasm
  else
    rustup toolchain install "$least_rust" --target $wasm --no-self-update && export RUSTUP_TOOLCHAIN=$least_rust
  fi
}

# Debian ships the standard library's source but no wasm32 build of it.
build_debian_std() {
  say "Building Rust's standard library for $wasm"
  local seed libdir
  [ -d "$(rustc --print sysroot)/lib/rustlib/src/rust/library" ] || apt_install rust-web-src
  seed=$(mktemp -d)/seed
  libdir=$(rustc --print target-libdir --target $wasm)
  cargo new -q --lib --vcs none "$seed"
  printf '[profile.release]\npanic = "abort"\n' >> "$seed/Cargo.toml"
  (cd "$seed" && RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
    cargo build -q --release --target $wasm --target-dir target -Zbuild-std=std,panic_abort,test)
  mkdir "$seed/lib"
  find "$seed/target/$wasm/release/deps" \( -name 'lib*.rlib' -o -name 'lib*.rmeta' \) ! -name 'libseed-*' \
    -exec cp -t "$seed/lib" {} +
  as_root mkdir -p "$(dirname "$libdir")"
  as_root cp -r "$seed/lib" "$libdir"
  rm -r "$(dirname "$seed")"
}

use_debian_rust() {
  is_recent /usr/bin/rustc || apt_install rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web
  is_recent /usr/bin/rustc || die "Rust $least_rust or later is needed. Install rustup, then try again."
  # Links, since /usr/bin first on PATH would also hide the user's own Node.js and Python.
  mkdir -p "$tools/debian"
  ln -sf /usr/bin/{cargo,cargo-clippy,cargo-fmt,clippy-driver,rustc,rustdoc,rustfmt} "$tools/debian"
  export PATH=$tools/debian:$PATH
  hash -r
  local llvm
  llvm=$(rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
  have "wasm-ld-$llvm" || apt_install "lld-$llvm"
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-$llvm
  builds_wasm rustc || build_debian_std
}

need_rust() {
  have cc || apt_install build-essential
  if builds_wasm /usr/bin/rustc && [ -f /etc/debian_version ]; then
    use_debian_rust
  elif ! builds_wasm rustc && ! set_up_rustup >&2; then
    say "rustup cannot supply $wasm here; using Debian's Rust"
    have apt-get || die "Rust $least_rust or later with the $wasm target is needed. Install rustup, then try again."
    use_debian_rust
  fi
}

need_wasm_bindgen() {
  local version crate options=(--config profile.dev.debug=false --config profile.dev.debug-assertions=false)
  version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
  [ "$(wasm-bindgen --version 2> /dev/null)" != "wasm-bindgen $version" ] || return 0
  say "Installing wasm-bindgen $version"
  # Optimising only the crates that do the work saves minutes of installing.
  for crate in walrus wasmparser wasm-encoder wasm-bindgen-cli-support rustc-demangle; do
    options+=(--config "profile.dev.package.$crate.opt-level=2")
  done
  cargo install -q --debug --force --root "$tools" "${options[@]}" --version "$version" wasm-bindgen-cli
  hash -r
}

need_rust_linters() {
  if ! cargo clippy --version > /dev/null 2>&1 || ! cargo fmt --version > /dev/null 2>&1; then
    if [ -n "${CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER:-}" ]; then
      apt_install rust-web-clippy rustfmt-web
    else
      rustup component add clippy rustfmt
    fi
  fi
}

need_wasm_pack() {
  have wasm-pack && return
  say "Installing wasm-pack"
  cargo install -q --debug --locked --root "$tools" --config profile.dev.debug=false wasm-pack
}

# CHROMIUM and FIREFOX may hold the paths of browsers that are not on PATH.
have_chromium() {
  [ -n "${CHROMIUM:-}" ] || have chromium-headless-shell || have google-chrome || have chromium || have chromium-browser
}

# These make the first load small. The build works without them, and says so.
want_size_tools() {
  have apt-get || return 0
  (have xz || apt_install xz-utils) || true
  (have_chromium || apt_install chromium-headless-shell) || true
}

need_browsers() {
  have_chromium || apt_install chromium-headless-shell
  have google-chrome || have chromium || have chromium-browser || apt_install chromium
  have chromedriver || apt_install chromium-driver
  [ -n "${FIREFOX:-}" ] || have firefox-esr || have firefox || apt_install firefox-esr
}

need_python_tools() {
  if ! cmp -s scripts/lib/requirements.txt "$tools/python/installed-from"; then
    python3 -c 'import ensurepip' 2> /dev/null || apt_install python3 python3-venv
    say "Installing Python tools"
    python3 -m venv "$tools/python"
    "$tools/python/bin/pip" install -q --disable-pip-version-check -r scripts/lib/requirements.txt
    cp scripts/lib/requirements.txt "$tools/python/installed-from"
  fi
  export PATH=$tools/python/bin:$PATH
}

# Cargo does no link-time optimisation for a library that is also an rlib, so these ask for the cdylib alone. It keeps
# one core busy for minutes, so the two builds run side by side.
compile_optimised_wasm() {
  cargo rustc "$@" --lib --crate-type cdylib --target $wasm --profile page &
  local page=$! status=0
  CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS=-Ctarget-feature=+simd128 \
    cargo rustc "$@" --lib --crate-type cdylib --target $wasm --release --no-default-features || status=$?
wait "$page" && return "$status"
}
