# shellcheck shell=bash
# Sourced after common.sh. Defines `wasm_cargo`, which is cargo for WebAssembly.

wasm_target=wasm32-unknown-unknown
conda_rust_version=1.96.0
conda_rust=${tools:?}/wasm-rust

has_wasm_target() { [[ -d $(rustc --print target-libdir --target "$wasm_target") ]]; }

# Where rustup cannot download the target, conda-forge has a whole toolchain with it.
install_wasm_target() {
  if has_wasm_target || [[ -d $conda_rust/lib/rustlib/$wasm_target ]]; then
    return
  elif command -v micromamba >/dev/null; then
    micromamba create --quiet --yes --prefix "$conda_rust" --channel conda-forge \
      "rust=$conda_rust_version" "rust-std-$wasm_target=$conda_rust_version"
  else
    rustup target add "$wasm_target"
  fi
}

# tree-sitter is written in C, and of the usual C compilers only clang makes WebAssembly.
install_clang() {
  if command -v "$CC_wasm32_unknown_unknown" >/dev/null &&
    command -v "$AR_wasm32_unknown_unknown" >/dev/null; then
    return
  elif ! command -v apt-get >/dev/null; then
    echo "Install clang and LLVM's tools. On macOS, \`brew install llvm\` and put it first on PATH." >&2
    return 1
  fi
  local as_root=()
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -q
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qy --no-install-recommends clang llvm
}

export CC_wasm32_unknown_unknown=${CC_wasm32_unknown_unknown:-clang}
export AR_wasm32_unknown_unknown=${AR_wasm32_unknown_unknown:-llvm-ar}

# Usage: wasm_cargo COMMAND ARGUMENT…
# It builds in a folder of its own, since another compiler would evict the native build scripts.
wasm_cargo() {
  install_wasm_target >&2 && install_clang >&2 || return
  local path=$PATH
  has_wasm_target || path=$conda_rust/bin:$PATH
  PATH=$path cargo "$1" --target "$wasm_target" --target-dir target/wasm "${@:2}"
}

# Usage: build_wasm_module PROFILE
# Prints the module's path.
build_wasm_module() {
  wasm_cargo rustc --quiet --package tl-wasm --profile "$1" -- -C strip=symbols || return
  local module=target/wasm/$wasm_target/${1/#dev/debug}/tl_wasm.wasm
  # A dependency brings in notes for wasm-bindgen's generator, which is never run.
  llvm-objcopy --remove-section=__wasm_bindgen_unstable "$module" || return
  echo "$module"
}
