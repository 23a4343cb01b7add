#!/bin/sh
# Builds the static library and copies it to src. Usage, from src: build.sh LIBRARY SRC TARGET
# SRC is that folder as make sees it.
set -eu

library=$1
src=$2
cd rust
# Both are passed to cargo, so that nothing in its configuration can move the library.
target=$3
target_dir=${CARGO_TARGET_DIR:-${CARGO_BUILD_TARGET_DIR:-target}}
set -- build --lib --release --locked -j 2 --target="$target"

# A release tarball carries its crates: build offline, and write nothing outside this folder.
if [ -f vendor.tar.xz ]; then
  rm -rf bundle
  mkdir bundle
  trap 'rm -rf bundle' EXIT
  # macOS has no xz command, but its tar reads the format.
  (cd bundle && tar -xf ../vendor.tar.xz)
  CARGO_HOME="$(pwd)/bundle/home"
  export CARGO_HOME
  target_dir=bundle/target
  set -- "$@" --offline --config 'source.crates-io.replace-with="bundle"' \
    --config 'source.bundle.directory="bundle/vendor"'
fi

# With a GNU host toolchain, rustc asks for libgcc_eh, which Rtools 4.2 and later fold into libgcc.
if [ "$target" = x86_64-pc-windows-gnu ]; then
  mkdir -p target/stubs
  printf '!<arch>\n' >target/stubs/libgcc_eh.a
  if command -v cygpath >/dev/null 2>&1; then src=$(cygpath -m "$src"); fi
  LIBRARY_PATH="${LIBRARY_PATH:+$LIBRARY_PATH;}$src/rust/target/stubs"
  export LIBRARY_PATH
fi

# webR cannot unwind Rust's frames.
case $target in *-emscripten) export CARGO_PROFILE_RELEASE_PANIC=abort ;; esac

cargo "$@" --target-dir "$target_dir"
cp "$target_dir/$target/release/$library" ..
