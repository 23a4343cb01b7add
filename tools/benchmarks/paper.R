# Times the baseline table of a million rows, and 20 imputations beside one analysis.

source("tools/benchmarks/timing.R")
library(H2x2Factorial)

trial_of <- function(n, m_bar, ...) {
  plan <- h2x2_power(h2x2_design(..., rho = 0.05, m_bar = m_bar, CV = 0.5), n)
  data <- h2x2_data(plan, 1)
  set.seed(1)
  count <- nrow(data)
  data[paste0("v", 1:6)] <- replicate(6, rnorm(count), simplify = FALSE)
  data$sex <- sample(c("female", "male", NA), count, TRUE)
  data$band <- factor(sample(letters[1:6], count, TRUE))
  data$smokes <- runif(count) < 0.3
  data$beds <- 3.5 * data$cluster
  list(plan = plan, data = data)
}

large <- trial_of(2000, 500, 0.1)
variables <- setdiff(names(large$data), c("cluster", "x", "z", "y"))
seconds <- take_turns(rounds = 3L, list(function() {
  seconds_per_call(function() h2x2_baseline(large$data, large$plan, variables))
}))
print_table("The baseline table", data.frame(
  Data = "A million rows of ten variables", Time = against_limit(duration(seconds), seconds, 3)
))

trials <- list(
  `40 clusters of 50` = trial_of(40, 50, 0.2),
  `The same, binary` = trial_of(40, 50, -0.1, p0 = 0.4),
  `400 clusters of 250` = trial_of(400, 250, 0.2)
)
times <- vapply(trials, FUN.VALUE = c(0, 0), function(trial) {
  refill <- function(i) {
    replace(trial$data, "y", list(replace(trial$data$y, 1:99, sample(trial$data$y, 99))))
  }
  take_turns(rounds = 3L, lapply(list(trial$data, lapply(1:20, refill)), function(data) {
    function() {
      seconds_per_call(function() h2x2_analyse(data, trial$plan, covariates = c("v1", "band")))
    }
  }))
})
ratio <- times[2L, ] / times[1L, ]
print_table("Imputation", data.frame(
  Trial = names(trials), One = duration(times[1L, ]), Twenty = duration(times[2L, ]),
  Ratio = against_limit(figure(ratio), ratio, 25)
))
