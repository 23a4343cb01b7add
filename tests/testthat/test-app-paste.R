# Tables as people copy them.

grid_in <- function(visit) text_to_grid(form_of(visit)$table)
offered <- function(visit) vapply(view_of(visit)$offers$table, `[[`, "", "label")

planned <- function(means, ..., test = "cluster") {
  trial <- h2x2_design(
    means = means, sd = 15, rho = 0.05, m_bar = 40, CV = 0.5, attrition = 0.1, ...
  )
  h2x2_clusters(trial, 0.9, test = test, one_trial = TRUE)$n[1]
}

test_that("a table lands whole, with its names where names go", {
  pastes <- list(
    c(
      "Dose|Mean\n0|150\n10|147\n20|145", "cell-1-0@0|150\r\n10|147\r\n20|145\r\n",
      "|SBP\n0|150\n10|147\n20|145", "Dose,Mean\n0,150\n10,147\n20,145",
      "cell-1-0@0; 150\n10; 147\n20; 145"
    ),
    c(
      "none|150\nlow|147\nhigh|145", "Arm|Mean|\nnone|150|\nlow|147|\nhigh|145|\n||",
      "none, 150\nlow, 147\nhigh, 145"
    ),
    c("150\n147\n145", "Mean\n150\n147\n145")
  )
  names <- list(c("0", "10", "20"), c("none", "low", "high"), c("usual care", "training", "arm 3"))
  expected <- planned(rbind(a = 150, b = 147, c = 145))
  for (i in 1:3) {
    for (text in pastes[[i]]) {
      visit <- take_steps(paste = text)
      expect_identical(grid_in(visit)[-1, ], cbind(names[[i]], c(150, 147, 145)), info = text)
      expect_identical(answer_to(visit)$plan$n[1], expected)
      expect_length(take_steps(press = "undo", visit = visit)$typed, 0L)
    }
  }
})

test_that("a paste changes only its own cells", {
  old <- grid_in(new_visit("table"))
  changed <- function(text) {
    grid <- grid_in(take_steps(shape = "table", paste = text))
    list(at = unname(which(grid != grown(old, dim(grid)), arr.ind = TRUE)), size = dim(grid))
  }
  expect_identical(changed("8|9|7"), list(at = cbind(2L, 2:4), size = c(3L, 4L)))
  expect_identical(changed("cell-2-2@8|9")$at, cbind(3L, 3:4))
  expect_identical(changed("cell-2-0@new|7|8|9")$at, cbind(3L, 1:4))
  expect_identical(changed("cell-1-2@\n9")$at, cbind(2:3, 3L))
  expect_identical(changed("cell-1-0@x\ny")$at, cbind(2:3, 1L))
  expect_identical(changed("cell-2-1@1|2|3\n4|5|6")$size, c(4L, 4L))
  one_row <- take_steps(paste = "a|9\nb|5", paste = "cell-2-0@c|4")
  expect_identical(grid_in(one_row)[-1, ], rbind(c("a", "9"), c("c", "4")))
  for (text in c(" \n", strrep("1\n", 13), strrep("1|", 3000))) {
    visit <- take_steps(paste = text)
    expect_text(said_of(visit)$changed, "Pasted nothing")
    expect_length(visit$typed, 0L)
  }
})

test_that("a column that may be no level is asked about, whatever it is called", {
  for (header in c("SD (mmHg)", "Clusters", "Person-years", "Praxen")) {
    text <- paste0("Arm|Mean|", header, "\nusual|150|15\nnew|147|14")
    for (shape in c("parallel", "control")) {
      visit <- take_steps(shape = shape, paste = text, rho = "0.05")
      for (opened in list(visit, read_link(write_link(visit))$visit)) {
        expect_text(answer_to(opened)$problems$table, paste0(quoted(header), ". Here each column"))
      }
      expect_true(paste("Leave out", quoted(header)) %in% offered(visit))
      expect_identical(
        answer_to(take_steps(drop = "level-2", visit = visit))$plan$n[1],
        planned(rbind(usual = 150, new = 147))
      )
    }
  }
  own <- take_steps(paste = "a|9\nb|5")
  over <- take_steps(paste = "1|2\n3|4", drop = "level-2", visit = own)
  expect_identical(take_steps(press = "undo", press = "undo", visit = over)$typed, own$typed)
  expect_named(answer_to(take_steps(paste = "150|15\n147|14"))$problems, "table")
  expect_named(answer_to(take_steps(paste = "Arm|SD\nusual|15\nnew|14"))$problems, "table")
  levels <- take_steps(paste = "|none|SMS\nusual|150|147\nnew|146|", `cell-0-2` = "texts")
  expect_named(answer_to(levels)$problems, "table")
  agreed <- take_steps(agree = "level", paste = "|none|texts\nusual|150|147", visit = levels)
  expect_identical(unique(answer_to(agreed)$plan$test), c("new vs usual", "texts vs none"))
})

test_that("so is a row that may be no arm", {
  visit <- take_steps(paste = "usual|150\nnew|147\nTotal|148.5")
  expect_text(answer_to(visit)$problems$table, "the row \u201cTotal\u201d")
  expect_identical(
    answer_to(take_steps(drop = "arm-3", visit = visit))$plan$n[1],
    planned(rbind(usual = 150, new = 147))
  )
  gapped <- take_steps(paste = "usual|150\n\nnew|147")
  closed <- after_step(gapped, view_of(gapped)$offers$table[[1]]$event)
  expect_identical(grid_in(closed)[-1, ], cbind(c("usual", "new"), c(150, 147)))
  expect_named(answer_to(take_steps(shape = "multisite", paste = "150\n147"))$problems, "table")
})

test_that("a paste can be read in another way, and the rest of the example dropped", {
  expected <- rbind(c("5", "150"), c("8", "147"))
  expect_identical(grid_in(take_steps(paste = "5|150\n8|147", reread = "names"))[-1, ], expected)
  across <- take_steps(paste = "5|8\n150|147", reread = "header", reread = "turned")
  expect_identical(grid_in(across)[-1, ], expected)
  expect_length(take_steps(press = "undo", visit = across)$typed, 0L)
  smaller <- take_steps(shape = "arms", paste = "a|9\nb|5")
  expect_identical(origins_of(smaller)[["table"]], "example")
  expect_true("Drop the example's \u201ccoaching\u201d" %in% offered(smaller))
  expect_identical(grid_in(take_steps(drop = "examples", visit = smaller))[-1, 1], c("a", "b"))
})

test_that("a paste leaves a saturation trial's observed level, and a typed schedule", {
  visit <- take_steps(
    shape = "saturation", paste = "|p|q|r\na|150||150\nb|148|143|148\nc|147|142|147",
    agree = "level"
  )
  expect_identical(answer_to(visit)$plan$n[1], planned(
    rbind(a = c(p = 150, q = NA, r = 150), b = c(148, 143, 148), c = c(147, 142, 147)),
    ratio_z = rbind(c(6, 0, 4), c(4, 2, 4), c(2, 4, 4)), observed = "r",
    test = c("c:r vs a:r", "q vs p")
  ))
  visit <- take_steps(
    shape = "wedge", schedule = "pasted", own_schedule = "0 1 1\n0 0 -", paste = "old|9\nnew|5"
  )
  expect_identical(answer_to(visit)$plan$schedule[1], "0 1 1; 0 0 NA")
})
