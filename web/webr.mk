# How R's makefiles compile and link for webR, much as in r-universe's builds.

# extendr reads R's version there, to choose which of R's functions it calls. tools/web sets it.
export R_INCLUDE_DIR = $(WEBR_INCLUDE)

CC = emcc
# Any higher level runs wasm-opt, and conda-forge's is too old for this emcc.
CFLAGS = -O1 -fwasm-exceptions -sSUPPORT_LONGJMP=wasm
CPPFLAGS =
override SHLIB_LINK = emcc $(CFLAGS) -sSIDE_MODULE=1 -sWASM_BIGINT
override ALL_LIBS = $(PKG_LIBS)
