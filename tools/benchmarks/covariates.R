# Times an analysis with ten covariates beside lmer, on one thread. Each is run in a new R, whose
# memory is read from Linux.

source("tools/benchmarks/timing.R")

# Its seconds, and the megabytes that it adds at its peak to those of R and the data.
measure <- function(analysis, clusters) {
  library(H2x2Factorial)
  options(H2x2Factorial.threads = 1)
  is_linear <- analysis %in% c("robust", "lmm", "lmer")
  outcome <- if (is_linear) list(0.1) else list(0.8, p0 = 0.3, measure = "odds ratio")
  design <- do.call(h2x2_design, c(outcome, rho = 0.05, m_bar = 500, CV = 0.6))
  plan <- h2x2_power(design, 2000, analysis = sub("lmer", "lmm", analysis))
  draw <- function(part) {
    data <- h2x2_data(plan, part)
    replace(data, "cluster", list(data$cluster + 2000L * (part - 1L)))
  }
  data <- do.call(rbind, lapply(seq_len(clusters / 2000), draw))
  set.seed(1)
  rows <- nrow(data)
  data <- as.data.frame(lapply(data, `[`, sample(rows)))
  data[paste0("v", 1:6)] <- replicate(6, rnorm(rows) + 0.2 * data$y, simplify = FALSE)
  data$v7 <- sample(18:90, rows, TRUE)
  data$v8 <- rnorm(clusters)[data$cluster]
  data$v9 <- sample(c("f", "m"), rows, TRUE)
  data$v10 <- factor(letters[data$cluster %% 4 + 1])
  data$y[sample(rows, rows / 100)] <- NA
  covariates <- paste0("v", 1:10)
  if (analysis == "lmer") loadNamespace("lme4")
  source("tools/benchmarks/timing.R")
  time_and_memory(if (analysis == "lmer") {
    lme4::lmer(reformulate(c("x * z", covariates, "(1 | cluster)"), "y"), data)
  } else {
    suppressMessages(h2x2_analyse(data, plan, covariates = covariates))
  })
}

best_of <- function(rounds, analysis, clusters) {
  apply(replicate(rounds, callr::r(measure, list(analysis, clusters))), 1L, min)
}

found <- rbind(
  robust = best_of(3, "robust", 2000),
  lmm = best_of(3, "lmm", 2000), lmer = best_of(2, "lmer", 2000), gee = best_of(2, "gee", 2000),
  glmm = best_of(2, "glmm", 2000), `lmm, ten times the rows` = best_of(2, "lmm", 20000)
)
is_target <- rownames(found) %in% c("robust", "lmm")
print_table("A million rows with ten covariates", data.frame(
  Analysis = rownames(found),
  Time = against_limit(duration(found[, 1L]), is_target * found[, 1L], 3),
  `Memory added, MB` = against_limit(figure(found[, 2L]), is_target * found[, 2L], 500),
  `R and the data, MB` = figure(found[, 3L]), check.names = FALSE
))
cat("\nSpeed-up over lmer:", against_target(found["lmer", 1L] / found["lmm", 1L], 5), "\n")
