design <- h2x2_design(4, rho = 0.05, m_bar = 40, CV = 0.5, sigma2_y = 225, attrition = 0.1)
plan <- h2x2_clusters(design, power = 0.9)
sheet <- data.frame(delta_x = 4, rho = 0.05, m_bar = 40, CV = 0.5, sigma2_y = 225, attrition = 0.1)
from_text <- function(...) read.csv(text = c(...))

test_that("defaults fill in a sheet, or a plan without its empty columns", {
  expect_identical(as_h2x2_design(sheet), design)
  expect_identical(as_h2x2_design(sheet[-c(4, 6)]), h2x2_design(4, rho = 0.05, m_bar = 40, sd = 15))
  expect_identical(expect_silent(as_h2x2_plan(Filter(Negate(anyNA), plan))), plan)
  expect_identical(as_h2x2_plan(cbind(sheet, n = 66)), h2x2_power(design, 66))
  expect_identical(
    as_h2x2_design(data.frame(rho = 0.1, sizes = c("5, 9, 40", "5;9;40", "5,9,40"))),
    h2x2_design(rho = rep(0.1, 3), sizes = c(5, 9, 40))
  )
  expect_bad_argument(h2x2_design(sheet), "delta_x", "as_h2x2_design()")
})

test_that("`power` is the target in anything but a plan, where an edit to it stops", {
  expect_identical(plan$n, 66)
  expect_identical(h2x2_clusters(replace(design, "power", 0.9)), plan)
  expect_identical(h2x2_clusters(as_h2x2_design(cbind(sheet, power = 0.9))), plan)
  expect_identical(h2x2_clusters(cbind(sheet, power = c(NA, 0.9)))$n, c(50, 66))
  expect_identical(h2x2_effect(cbind(sheet, n = 30, power = 0.9)), h2x2_effect(design, 30, 0.9))
  for (typed in c(0.95, 0.975)) {
    edited <- replace(plan, "power", typed)
    expect_bad_argument(h2x2_clusters(edited), "power", "edit `target_power`")
    expect_bad_argument(h2x2_clusters(edited, alpha = 0.01), "power", "edit `target_power`")
    expect_identical(h2x2_clusters(edited, typed), h2x2_clusters(design, typed))
  }
  expect_identical(h2x2_clusters(transform(plan, power = round(power, 2))), plan)
})

test_that("headers match despite case, spaces and a byte-order mark", {
  expected <- h2x2_clusters(design, 0.9, test = "cluster", alpha = 0.01)
  typed <- data.frame(4, 0.05, 40, 0.5, 15, 0.1, 0.01, "cluster", 0.9)
  for (first in c(paste0(c("\ufeff", "\u00ef.."), "delta_x"), " Delta X")) {
    names(typed) <- c(first, "ICC", "m bar", "cv", "sd", "Dropout", "Alpha", "TEST", "Target power")
    expect_identical(h2x2_clusters(typed), expected)
  }
})

test_that("a column that is probably a field is read as it, or stops", {
  plain <- sheet[c(1:3, 5)]
  expect_identical(h2x2_clusters(cbind(sheet[-6], ltfu = 0.1), 0.9), plan)
  likely <- list(
    aplha = "alpha", loss = "attrition", retention = "attrition", cv_size = "CV",
    `desired power` = "target_power", beta = "target_power", ratio = "ratio_x"
  )
  for (header in names(likely)) {
    for (frame in list(plain, as_h2x2_design(plain))) {
      frame[[header]] <- 0.1
      expect_bad_argument(h2x2_clusters(frame), likely[[header]], header)
      names(frame)[length(frame)] <- paste0("own_", header)
      expect_identical(expect_silent(h2x2_clusters(frame))$n, h2x2_clusters(plain)$n)
    }
  }
  expect_bad_argument(as_h2x2_design(from_text("rho,m_bar,rho", "0.1,9,0.2")), "rho", "the other")
  expect_bad_argument(as_h2x2_design(cbind(sheet[1:3], sigma = 15)), "sigma2_y", "`sd`")
  expect_bad_argument(as_h2x2_design(cbind(sheet, ICC = 0.2)), "rho", "differ")
  expect_bad_argument(h2x2_clusters(cbind(design, ICC = 0.2)), "rho", "differ")
  own <- list(sd = 15, site = "a", sites = 12, notes = "b", loss = "see notes", sd_source = "pilot")
  expect_silent(as_h2x2_design(cbind(sheet[-6], own)))
})

test_that("a blank under a value stops, unless the sheet leaves its defaults blank", {
  for (name in c("attrition", "CV", "alpha", "power")) {
    merged <- replace(sheet[c(1, 1), ], name, list(c(0.25, NA)))
    argument <- sub("power", "target_power", name)
    expect_bad_argument(h2x2_clusters(merged), argument, "row 2, which could mean the 0.25 above")
    sparse <- expect_silent(h2x2_clusters(merged[c(2, 1, 2), ]))
    expect_identical(sparse$n[3], h2x2_clusters(sheet[names(sheet) != name])$n)
  }
})

test_that("cells are read as they were meant, or refused by name", {
  typed <- data.frame(
    delta_x = c("4", "", "4,0", "\u00a04 "), rho = c("0,05", NA, "5%", "5,0 %"),
    m_bar = c("1 200", " ", "1.200,0", "1,200.0"),
    estimand = c(" Natural ", "", "NATURAL", "natural"), sd = c(15, NA, 15, 15)
  )
  expect_identical(
    as_h2x2_design(typed), h2x2_design(rep(4, 3), NA, NA, 0.05, 1200, est = "natural", sd = 15)
  )
  flags <- c("true", "1", "yes", "WAHR", "VRAI", "False", "0", "No", "FALSCH", "faux")
  expect_identical(h2x2_power(cbind(sheet, correction = flags), 9)$correction, 1:10 <= 5)
  expect_identical(h2x2_power(cbind(sheet, correction = 1:0), 9)$correction, c(TRUE, FALSE))
  expect_identical(as_h2x2_design(replace(sheet, "delta_x", "\u22124"))$delta_x, -4)
  edit <- function(column, value) {
    as_h2x2_design(replace(typed, column, list(c(typed[1:3, column], value))))
  }
  expect_bad_argument(
    edit("m_bar", "1,200"), "m_bar", "\"1,200\" (row 4), which could be 1200 or 1.2. "
  )
  expect_bad_argument(edit("m_bar", "10%"), "m_bar", "row 4")
  expect_bad_argument(edit("rho", "5"), "rho", "row 4")
  expect_bad_argument(edit("estimand", "naturel"), "estimand", "Did you mean")
  expect_bad_argument(h2x2_power(cbind(sheet, correction = "maybe"), 9), "correction", "\"maybe\"")
})

test_that("a file read with the wrong separator or first line is explained", {
  slips <- list(
    `read.csv2()` = from_text("delta_x;rho;m_bar", "4;0.05;40"),
    `read.csv2()` = from_text("delta_x;rho;m_bar;attrition", "4;0.05;40;0.1"),
    `read.csv2()` = from_text("delta_x;rho;m_bar", "4;0,05;40"),
    `read.delim()` = from_text("delta_x\trho\tm_bar", "4\t0.05\t40"),
    "give read.csv() a `skip`" = from_text("Our trial,,", "delta_x,ICC,m_bar", "4,0.05,40"),
    "give read.csv() a `skip`" = from_text("Our trial", "v2", "delta_x;rho;m_bar", "4;0.05;40")
  )
  for (i in seq_along(slips)) {
    expect_bad_argument(h2x2_clusters(slips[[i]]), "design", names(slips)[i])
  }
})

test_that("a user's columns are carried along, even under the name of a field", {
  own <- list(cost = "high", budget = 5, seed = "wheat", people = "adults")
  for (verb in list(as_h2x2_design, function(x) rbind(x, x)[1, ])) {
    expect_identical(as.list(verb(replace(design, names(own), own))[names(own)]), own)
  }
  carried <- h2x2_clusters(cbind(sheet, own[1:3]))
  expect_identical(as.list(as_h2x2_plan(through_csv(carried))[1:3 + 29]), replace(own[1:3], 2, 5L))
  expect_message(priced <- h2x2_cheapest(cbind(sheet, own[1:2]), 100, 5), "`own_cost`")
  expect_identical(c(priced$own_budget, priced$budget), c(5, NA))
  stored <- replace(plan, "size_model", "from the pilot")
  expect_identical(expect_silent(as_h2x2_plan(stored)), stored)
})

test_that("counts are whole, money is queried, and a margin on a risk may be a percentage", {
  plan <- h2x2_simulate(h2x2_power(example_design(m_bar = 40), 38), seed = 1234)
  shown <- replace(through_csv(plan), c("people", "nsim", "seed"), c("1,520", "20,000", "1,234"))
  expect_equal(expect_silent(as_h2x2_plan(shown)), plan)
  expect_equal(expect_silent(as_h2x2_plan(replace(shown, "people", "1.520"))), plan)
  counted <- cbind(sheet, n = c("1,520", "1.520", "2,000"))
  expect_identical(h2x2_power(counted)$n, c(1520, 1520, 2000))
  in_commas <- replace(sheet, "rho", "0,050")
  expect_bad_argument(h2x2_power(cbind(in_commas, n = "66,000")), "n", "66000 or 66. ")
  cheapest <- through_csv(h2x2_cheapest(example_design(), 5000, 2.125))
  expect_bad_argument(
    as_h2x2_plan(replace(cheapest, "cost_cluster_control", "5.000")), "cost_cluster_control",
    "could be 5000 or 5."
  )
  expect_identical(as_h2x2_plan(data.frame(lapply(cheapest, paste)))$cost_person_control, 2.125)
  risk <- data.frame(p0 = "40%", rho = 0.03, m_bar = 40, margin_x = "5%")
  expect_identical(as_h2x2_design(risk)$margin_x, 0.05)
  expect_bad_argument(as_h2x2_design(cbind(risk, measure = "odds ratio")), "margin_x", "5%")
})

test_that("a misread file is explained though its cells have tables", {
  design <- table_design(rho = c(0.02, 0.05))
  lines <- function(sep) utils::capture.output(write.table(design, sep = sep, row.names = FALSE))
  read <- function(text) as_h2x2_design(read.csv(text = text))
  title <- paste0("Scenarios", strrep(",", ncol(design) - 1))
  expect_bad_argument(read(c(title, lines(","))), "x", "`skip`")
  expect_bad_argument(read(lines("\t")), "x", "read.delim()")
  expect_bad_argument(as_h2x2_design(as.data.frame(design)[c("means", "m_bar")]), "x", "`rho`")
})

test_that("a full stop in a sheet's text is not taken for a blank", {
  sheet <- data.frame(means = "usual: 0; new: 0.3", rho = 0.05, m_bar = 20, claim = ".")
  expect_identical(h2x2_clusters(sheet)$claim, ".")
})
