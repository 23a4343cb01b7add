# What h2x2_analyse() reads, refuses and says.

design <- h2x2_design(means = bleeding, sd = 24, rho = 0.05, m_bar = 12, within = "blocked")
plan <- h2x2_power(design, 10, "personal vs routine")
data <- h2x2_data(plan, 1)
edited <- function(data, name, rows, value) {
  data[[name]] <- replace(
    if (is.factor(data[[name]])) as.character(data[[name]]) else data[[name]], rows, value
  )
  data
}

test_that("data are read by the pilot's rules, and the print says what was done", {
  kept <- with(
    data,
    data.frame(
      score = paste(y), site = LETTERS[cluster], group = toupper(x), dose = paste(z, "")
    )
  )
  kept$score[1:3] <- c("999", "999", ".")
  analyse <- function(plan, ...) {
    h2x2_analyse(
      kept, plan, outcome = "score", cluster = "site", arm = "group", level = "dose", ...
    )
  }
  expect_bad_argument(analyse(plan), "outcome", "999")
  found <- analyse(transform(plan, r2_cluster = 0.5, cluster_covariates = 2), na_values = 999)
  expect_equal(c(found), c(h2x2_analyse(data[-(1:3), ], plan)))
  expect_named(found, c("test", "estimate", "lower", "upper", "se", "df", "p"))
  expect_text(
    printed(found), "117 people in 10 clusters", "Dropped 3 rows", "fitted correlation",
    "adjusts for none"
  )
  expect_bad_argument(h2x2_analyse(data, plan, x = "x"), "x", "`arm`")
  expect_bad_argument(h2x2_analyse(plan, data), "data", "come first")
  expect_bad_argument(h2x2_analyse(data, plan, period = "z"), "period", "the plan has none")
})

test_that("data that contradict the design are refused by their rows", {
  refused <- function(data, argument, text, own = plan) {
    expect_bad_argument(h2x2_analyse(data, own), argument, text)
  }
  refused(edited(data, "x", 1, "personal"), "arm", "two arms, in row 1.")
  refused(edited(data, "z", c(4, 9), "thrice"), "level", "\"thrice\", in rows 4 and 9")
  numbered <- transform(data, x = as.integer(x))
  refused(numbered, "arm", "has 1 and 2, but nothing says for sure which arm each is")
  refused(subset(data, x != "personal" | z != "twice"), "data", "group \"personal:twice\"")
  pure <- h2x2_power(table_design(means = replace(bleeding, 5, NA), m_bar = 12), 10)
  refused(data, "level", "does not have, in rows 9, 10", pure)

  wedge <- h2x2_power(
    h2x2_design(1, rho = 0.1, m_bar = 4, schedule = "wedge", periods = 4, cac = 0.8,
                decay = "none", iac = 0.3), 9
  )
  data <- h2x2_data(wedge, 1)
  refused(edited(data, "x", 1:4, 1), "period", "sequences, in rows 1, 2, 3 and 4.", wedge)
  refused(edited(data, "z", 5, 1 - data$z[5]), "level", "person two levels, in row 5.", wedge)
  refused(rbind(data, data[7, ]), "person", "rows 7 and 145", wedge)
  refused(subset(data, period < 4), "data", "period 4", wedge)
  refused(transform(data, period = state.name[period]), "period", "in order", wedge)
  expect_equal(
    c(h2x2_analyse(transform(data, period = period + 2020), wedge)), c(h2x2_analyse(data, wedge))
  )

  nested <- h2x2_power(
    h2x2_design(
      1, rho = 0.1, m_bar = 9, subcluster_size = 3, rho_subcluster = 0.2, z_unit = "subcluster"
    ),
    10
  )
  data <- h2x2_data(nested, 1)
  refused(edited(data, "z", 2, 1 - data$z[2]), "level", "subcluster two levels, in row 2.", nested)
})

test_that("columns that do not nest as the plan's do are refused", {
  refused <- function(own, argument, text, ...) {
    expect_bad_argument(h2x2_analyse(transform(h2x2_data(own, 1), ...), own), argument, text)
  }
  layered <- function(...) h2x2_power(h2x2_design(1, rho = 0.1, m_bar = 8, ...), 10)
  doctors <- layered(subcluster_size = 4, rho_subcluster = 0.2)
  cohort <- layered(schedule = "crossover", cac = 0.8, iac = 0.5)
  refused(plan, "cluster", "a cluster of their own", cluster = seq_along(y))
  refused(cohort, "cluster", "a cluster of their own", cluster = paste(cluster, person))
  refused(doctors, "subcluster", "a subcluster of their own", subcluster = seq_along(y))
  refused(doctors, "subcluster", "never varies", cluster = subcluster, subcluster = cluster)
  refused(cohort, "cluster", "no cluster in two periods", cluster = paste(cluster, period))
  refused(cohort, "person", "nobody in two periods", person = seq_along(y))
})

test_that("a baseline needs no arm or level", {
  plan <- h2x2_power(h2x2_design(1, rho = 0.1, m_bar = 8, schedule = "baseline", cac = 0.8), 10)
  data <- h2x2_data(plan, 1)
  kept <- transform(
    data, x = ifelse(cluster > 5, "intervention", "control"), z = ifelse(period == 1, NA, z)
  )
  expect_equal(c(h2x2_analyse(kept, plan)), c(h2x2_analyse(data, plan)))
})

test_that("a fit that fails says why", {
  use_counted_analyses()
  plan <- h2x2_power(h2x2_design(-0.1, p0 = 0.5, rho = 0.05, m_bar = 20), 10)
  data <- h2x2_data(plan, 1)
  fails <- function(data, text, own = plan) {
    expect_error(h2x2_analyse(data, own), text, class = "h2x2_failed_fit")
  }
  ratio <- h2x2_power(
    h2x2_design(0.8, p0 = 0.5, measure = "risk ratio", rho = 0.05, m_bar = 20), 10
  )
  fails(transform(data, y = y * (1 - x * z)), "\"both\" has no events", ratio)
  fails(transform(subset(data, cluster <= 6), y = 0:1), "only one cluster")
  measured <- h2x2_power(h2x2_design(1, rho = 0.05, m_bar = 20), 10)
  fails(subset(data, cluster %in% 5:6), "too few clusters", measured)
  fails(transform(data, y = x + z), "any variation", measured)
  fails(transform(data, y = cluster), "too little variation", measured)
})
