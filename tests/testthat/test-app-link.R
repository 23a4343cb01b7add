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
  expect_identical(
    read_address("?shape=wedge&version=4")[-2], list(visit = new_visit("wedge"), absent = character())
  )
  link <- read_address("?question=size&icc=0.1&rho=0.2&rho=0.3&name_x=%FF&_host=1")
  expect_identical(link$visit, visit_with(rho = "0.2", analysis = "lmm"))
  expect_identical(link$ignored, c("question", "icc", "rho", "name_x"))
  for (odd in list(NULL, "rho", list(1), list(rho = list("a")))) {
    expect_identical(read_link(odd)$visit, new_visit())
  }
})

test_that("a link keeps the marks of examples, and the value of one that has since changed", {
  visit <- take_steps(table = "|level 1\nusual care|151\ntraining|146", shape = "wedge", sd = "12")
  again <- read_link(write_link(visit))$visit
  expect_identical(origins_of(again), origins_of(visit))
  expect_identical(example_cells(again), example_cells(visit))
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
