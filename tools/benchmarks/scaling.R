# How time and memory grow with the rows of a job, and with the number of clusters sought.

source("tools/benchmarks/timing.R")
library(H2x2Factorial)

# What a call adds to the peak resident memory of a fresh process, R's and Rust's alike. Linux only.
peak_memory <- function(call) {
  if (!file.exists("/proc/self/status")) {
    return("-")
  }
  worker <- parallel::makePSOCKcluster(1L)
  on.exit(parallel::stopCluster(worker))
  added <- parallel::clusterCall(worker, eval, bquote({
    library(H2x2Factorial)
    peak <- function() {
      as.double(gsub("[^0-9]", "", grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)))
    }
    before <- peak()
    .(call)
    peak() - before
  }))
  paste(round(added[[1L]] / 1024), "MB")
}

jobs <- function(size) {
  rho <- bquote(seq(0.01, 0.2, length.out = .(size / 1000)))
  list(
    `\`h2x2_clusters()\`, scenarios` = bquote(h2x2_clusters(
      h2x2_design(delta_x = 0.25, rho = .(rho), m_bar = 11:110, CV = 0:9 / 10)
    )),
    `the same with \`rho_upper\`` = bquote(h2x2_clusters(h2x2_design(
      delta_x = 0.25, rho = .(rho), rho_upper = 0.3, m_bar = 11:110, CV = 0:9 / 10
    ))),
    `\`table\`, rows` = bquote(table.H2x2Factorial(
      m_bar = 11:110, CV = 0:9 / 10, rho = .(rho), correction = TRUE, verbose = FALSE
    )),
    `\`h2x2_simulate()\`, trials` = bquote(h2x2_simulate(
      h2x2_power(h2x2_design(delta_x = 0.25, rho = 0.05, m_bar = 50, CV = 0.6), 40), .(size), 1
    )),
    `the same, binary, by GEE` = bquote(h2x2_simulate(
      h2x2_power(h2x2_design(-0.08, p0 = 0.3, rho = 0.04, m_bar = 50, CV = 0.6), 40), .(size), 1
    ))
  )
}

best_time <- function(call) {
  take_turns(list(function() seconds_per_call(as.function(list(call)))))
}

sizes <- c(1e3, 1e4, 1e5)
cells <- vapply(sizes, FUN.VALUE = character(5L), function(size) {
  vapply(jobs(size), function(job) paste0(duration(best_time(job)), ", ", peak_memory(job)), "")
})
colnames(cells) <- figure(sizes)
print_table("Time and added memory", data.frame(Work = rownames(cells), cells, check.names = FALSE))

sizes <- c(40, 400, 4000)
binary <- h2x2_design(0.66, p0 = 0.3, measure = "odds ratio", rho = 0.04, m_bar = 50, CV = 0.6)
cells <- vapply(sizes, FUN.VALUE = character(2L), function(n) {
  vapply(c("gee", "glmm"), FUN.VALUE = "", function(analysis) {
    plan <- h2x2_power(binary, n, analysis = analysis)
    duration(best_time(call("h2x2_simulate", plan, seed = 1, nsim = 8e5 / n)) * n / 40)
  })
})
colnames(cells) <- paste(figure(sizes), "clusters")
print_table(
  "20,000 binary trials, with type I error",
  data.frame(Analysis = rownames(cells), cells, check.names = FALSE)
)

searches <- list(
  cluster = list(), joint = list(test = "joint"), `I-U` = list(test = "I-U"),
  `natural joint` = list(test = "joint", estimand = "natural")
)
# The variance at which the search ends near `n`.
search_call <- function(arguments, n) {
  call <- function(variance) {
    as.call(c(quote(calc.H2x2Factorial), arguments, list(
      sigma2_y = variance, rho = 0.05, correction = TRUE, verbose = FALSE
    )))
  }
  call((n - 2.5) * 1e4 / eval(call(1e4)))
}
clusters <- c(10, 1e4, 1e7)
cells <- vapply(clusters, FUN.VALUE = character(4L), function(n) {
  vapply(searches, function(arguments) duration(best_time(search_call(arguments, n))), "")
})
colnames(cells) <- paste(figure(clusters), "clusters")
print_table("One corrected search", data.frame(Test = rownames(cells), cells, check.names = FALSE))
