library(testthat)
library(H2x2Factorial)

test_check("H2x2Factorial")
