# How R's makefiles compile for webR. tools/web sets WEBR_INCLUDE.

# extendr reads R's version there, to choose which of R's functions it calls.
export R_INCLUDE_DIR = $(WEBR_INCLUDE)

CC = emcc
CFLAGS = -O2 -fwasm-exceptions -sSUPPORT_LONGJMP=wasm
CPPFLAGS =

# webR supplies R and the C library when it loads the package. conda-forge's emcc cannot make this
# link, because its binaryen is older than its LLVM.
override SHLIB_LINK = wasm-ld -shared --experimental-pic --import-memory --gc-sections --strip-all \
  --unresolved-symbols=import-dynamic --no-shlib-sigcheck --no-export-dynamic \
  --export=R_init_H2x2Factorial --export-if-defined=__wasm_call_ctors \
  --export-if-defined=__wasm_apply_data_relocs
override ALL_LIBS = $(PKG_LIBS)
