# Tables as people copy them.

two_arms <- rbind(c("", "all"), c("usual care", "150"), c("training", "146"))
two_by_three <- rbind(c("", "a", "b", "c"), c("p", 1:3), c("q", 4:6))

pasted <- function(text, old = two_arms, at = c(2, 2), is_typed = FALSE, ...) {
  read_paste(gsub("|", "\t", text, fixed = TRUE), old, at, array(is_typed, dim(old)), ...)
}

test_that("a whole table replaces the old one, however it is laid out", {
  doses <- c(
    "Dose|Mean\n0|150\n10|147\n20|145", "0|150\r\n10|147\r\n20|145\r\n", "0|10|20\n150|147|145",
    "Dose|0|10|20\nMean|150|147|145", "|SBP\n0|150\n10|147\n20|145",
    "mg|SBP\n0|150\n10|147\n20|145",
    "Dose|Mean|SD|N\n0|150|15|40\n10|147|15|40\n20|145|15|40\nTotal|147|15|120",
    "Dose,Mean\n0,150\n10,147\n20,145", "0; 150\n10; 147\n20; 145"
  )
  named <- c(
    "none|150\nlow|147\nhigh|145", "none|low|high\n150|147|145", "|none|low|high\nMean|150|147|145",
    "Arm|Mean\nnone|150\nlow|147\nhigh|145", "none, 150\nlow, 147\nhigh, 145"
  )
  bare <- c("150\n147\n145", "150|147|145", "Mean\n150\n147\n145")
  expected <- list(c("0", "10", "20"), c("none", "low", "high"), paste("arm", 1:3))
  for (old in list(two_arms, two_by_three)) {
    for (i in 1:3) {
      for (text in list(doses, named, bare)[[i]]) {
        found <- pasted(text, old)
        expect_identical(found$grid[-1, ], cbind(expected[[i]], c(150, 147, 145)), info = text)
        expect_text(found$reading, paste0("Read 3 arms (", format_list(expected[[i]]), ")"))
      }
    }
  }
  expect_text(pasted(doses[7])$reading, "Left out \u201cTotal\u201d, \u201cSD\u201d and")
  expect_identical(pasted("Dose|Risk\n5|30%\n10|25%")$grid[-1, 1], c("5", "10"))
  expect_identical(pasted("usual|150\nnew|146", two_by_three)$grid[-1, 1], c("usual", "new"))
})

test_that("levels are told from arms, and any guess can be overruled", {
  crossed <- rbind(c("", "none", "SMS"), c("usual", 150, 147), c("new", 146, ""))
  for (corner in c("", "Arm")) {
    expect_identical(pasted(paste0(corner, "|none|SMS\nusual|150|147\nnew|146|"))$grid, crossed)
  }
  expect_identical(dim(pasted("none|SMS\n150|147\n146|143")$grid), c(3L, 3L))
  expect_identical(pasted("old|150\nnew|147", t(two_arms))$grid[1, ], c("", "old", "new"))
  overruled <- pasted("5|150\n8|147", layout = list(names = TRUE, header = FALSE, turned = FALSE))
  expect_identical(overruled$grid[-1, ], cbind(c("5", "8"), c("150", "147")))
})

test_that("a few cells go in at the cursor", {
  expect_identical(pasted("8|9", two_by_three, c(3, 3))$grid[3, ], c("q", "4", "8", "9"))
  found <- pasted("8\n9", two_by_three, is_typed = TRUE)
  expect_identical(found$grid[-1, -1], rbind(c("8", "2", "3"), c("9", "5", "6")))
  expect_text(found$reading, "Pasted 2 cells")
  expect_identical(pasted("high|7|8|9", two_by_three, c(4, 2))$grid[4, ], c("high", 7:9))
  expect_identical(pasted("x\ny", two_by_three, c(2, 1))$grid[, 1], c("", "x", "y"))
  expect_identical(pasted(" \n")$grid, two_arms)
})
