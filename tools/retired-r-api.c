/* Three setters that R 4.6 no longer exports, and that builds of rlang and vctrs for R 4.5 call.
   tools/platforms preloads them so that testthat can run. H2x2Factorial loads without them. */
#include <stddef.h>
#include <stdint.h>

/* The header of an R vector on a little-endian machine of 64 bits. */
typedef struct {
  uint64_t flags;
  void *attributes, *next, *previous;
  ptrdiff_t length, capacity;
} Vector;

void SETLENGTH(Vector *x, ptrdiff_t length) { x->length = length; }
void SET_TRUELENGTH(Vector *x, ptrdiff_t capacity) { x->capacity = capacity; }
void SET_GROWABLE_BIT(Vector *x) { x->flags |= 1 << 13; }
