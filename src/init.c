#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

void R_init_h2x2factorial_extendr(DllInfo *dll);

/* Registers the Rust routines. The call also makes the linker keep the static library. */
attribute_visible void R_init_H2x2Factorial(DllInfo *dll) {
  R_init_h2x2factorial_extendr(dll);
}
