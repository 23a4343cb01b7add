skip_if_not_installed("shiny")

test_that("a link gives back its visit, and names what it cannot use", {
  visit <- do.call(
    visit_with, c(hostile_names, size_input = "list", name_units = "", rho = "1+%20")
  )
  link <- read_link(write_link(visit))
  expect_mapequal(link$visit$typed, visit$typed)
  expect_length(c(link$ignored, link$absent), 0L)
  cut <- read_address(sub("&r2_cluster.*", "", as_address(write_link(visit))))
  expect_identical(cut$absent, c("r2_cluster", "r2_individual"))
  expect_identical(read_address("")$visit, new_visit())
  bare <- read_address("#shape=wedge&version=4")
  expect_identical(form_of(bare$visit), form_of(new_visit("wedge")))
  expect_length(c(bare$visit$typed, bare$absent), 0L)
  link <- read_address("?question=size&icc=0.1&rho=0.2&rho=0.3&name_x=%FF&_host=1")
  expect_identical(link$visit$typed, list(rho = "0.2", analysis = "lmm"))
  expect_identical(link$ignored, c("question", "icc", "rho", "name_x"))
  for (odd in list(NULL, "rho", list(1), list(rho = list("a")))) {
    expect_identical(read_link(odd)$visit, new_visit())
  }
})

test_that("a link keeps the marks of examples, and the value of one that has since changed", {
  visit <- take_steps(shape = "wedge", `cell-1-1` = "151", sd = "12")
  again <- read_link(write_link(visit))$visit
  expect_identical(origins_of(again), origins_of(visit))
  expect_identical(example_cells(form_of(again))[-1, 2], c(FALSE, TRUE))
  older <- read_address(sub("rho=0.05", "rho=0.07", as_address(write_link(visit))))$visit
  expect_identical(older$typed$rho, "0.07")
})

test_that("a link of version 3.1.0 keeps its answer", {
  link <- read_address(readLines(test_path("fixtures", "link-3.1.0.txt")))
  expect_length(c(link$ignored, link$absent), 0L)
  expected <- h2x2_clusters(
    worked_example("continuous"), 0.9, test = two_claims, one_trial = TRUE, analysis = "lmm"
  )
  expect_equal(as.list(answer_to(link$visit)$plan[1:2, names(expected)]), as.list(expected))
})

test_that("a link of version 3.3.0 keeps its answer, where the page would now ask", {
  stored <- read_fixture("links-3.3.0.csv")
  answers <- by_row(stored, function(row) answer_to(read_address(row$link)$visit)$plan$power[1])
  expect_within(answers, stored$power, 1e-12)
  asking <- read_link(write_link(visit_with(margin_x = "2")))$visit
  expect_text(answer_to(asking)$problems$better, "beyond its margin")
})

test_that("a link of version 3.3.0 keeps the marks of its table's example", {
  table <- "table=%09level%201%0Ausual%20care%09151%0Atraining%09146"
  visit <- read_address(paste0("?shape=wedge&own=table&from=parallel&", table))$visit
  expect_identical(example_cells(form_of(visit))[-1, ], cbind(TRUE, c(FALSE, TRUE)))
})

test_that("so does one with a table, a schedule or commas that were typed", {
  stored <- read_fixture("links-3.3.0-typed.csv")
  for (i in seq_len(nrow(stored))) {
    link <- read_address(stored$link[i])
    expect_length(c(link$ignored, link$absent), 0L)
    plan <- as.list(answer_to(link$visit)$plan[1, ])
    found <- c(plan$n, plan$m_bar, plan$power, c(plan[["effect"]], plan$delta_x)[1])
    expect_equal(found, as.double(type.convert(stored, as.is = TRUE)[i, -1]), tolerance = 1e-12)
  }
})

test_that("a link whose text is now read otherwise says so, and has a way to that", {
  opened <- function(address) open_link(link_in(address))
  visit <- opened("?shape=parallel&own=m_bar&m_bar=20,30")
  expect_identical(answer_to(visit)$plan$m_bar[1], 20.3)
  expect_text(said_of(visit)$changed, "which read \u201c20,30\u201d as 20.30")
  expect_named(answer_to(take_steps(press = "undo", visit = visit))$problems, "m_bar")
  visit <- opened(paste0(
    "?shape=wedge&own=schedule-own_schedule&schedule=pasted&own_schedule=",
    "Baseline,Period 1,Period 2%0A0,1,1%0A0,0,1"
  ))
  expect_identical(answer_to(visit)$plan$schedule[1], "1 1; 0 1")
  expect_text(said_of(visit)$changed, "without \u201cBaseline\u201d")
  expect_identical(count_periods(as.list(answer_to(visit$before)$plan))[1], 3L)
})

test_that("a link for others has the same answer, and nothing that is not in use", {
  visit <- take_steps(
    paste = "secret|9\nplan|5", outcome = "binary", rho = "0.12", shape = "doctors",
    rho_subcluster = "0.2", sd = "77"
  )
  shared <- view_of(visit)$shared_link
  expect_false(any(grepl("secret|77", shared)))
  expect_identical(answer_to(read_link(shared)$visit)$plan, answer_to(visit)$plan)
  expect_s3_class(answer_to(visit)$plan, "h2x2_plan")
})
