# Threads, interrupts and progress.

shown_progress <- function(...) {
  utils::capture.output(type = "message", for (at in list(...)) poll(at[1], at[2]))
}

test_that("a console's bar shows the time left at the latest pace, and is erased afterwards", {
  with_options(list(H2x2Factorial.progress = TRUE), {
    expect_length(shown_progress(c(0.4, 0.5), c(0.5, 1.5)), 0)
    # A tenth in 2 s leaves 8 s for the last four tenths.
    expect_match(shown_progress(c(0.6, 3.5)), "] 60% done after 4 s, about 8 s left", fixed = TRUE)
    expect_match(shown_progress(c(0.6, 151.5)), "after 3 min, about 10 min left", fixed = TRUE)
    erased <- capture.output(invisible(calc(correction = TRUE)), type = "message")
    expect_match(erased, "^[\r ]+$")
    expect_match(shown_progress(c(0, 1.5), c(0, 3)), "] 3 s so far$")
  })
  capture.output(end_progress(), type = "message")
})

test_that("without a console, a long job says so once, unless told not to", {
  skip_if(interactive())
  polls <- list(c(0.1, 1.2), c(0.2, 2.2), c(0.3, 3.2))
  for (job in 1:2) {
    expect_identical(
      with_options(list(H2x2Factorial.progress = NULL), do.call(shown_progress, polls)),
      "H2x2Factorial is still working: 20% done after 2 s, about 8 s left."
    )
    end_progress()
  }
  expect_length(
    with_options(list(H2x2Factorial.progress = FALSE), do.call(shown_progress, polls)), 0
  )
  end_progress()
})

# Sends Ctrl-C when Rust next polls. Sent after a wait, it can arrive before the work has begun.
interrupting_engine <- quote(assign(
  "watcher", function(done) tools::pskill(Sys.getpid(), tools::SIGINT), H2x2Factorial:::session
))

test_that("with no thread to be had, results are the same and work can be stopped", {
  skip_on_cran()
  skip_on_os("windows")
  work <- quote({
    design <- h2x2_design(0.3, rho = seq(0.01, 0.2, length.out = 2000), m_bar = 20)
    plan <- h2x2_power(design[1:2, ], 30)
    toString(c(sum(h2x2_clusters(design)$n), h2x2_simulate(plan, 5000, seed = 1)$sim_power))
  })
  # No system has room for a stack of this size.
  output <- run_in_new_r(env = "RUST_MIN_STACK=1000000000000000000", c(
    "cat(", deparse(work), ", '')",
    deparse(interrupting_engine),
    "cat(tryCatch(h2x2_simulate(plan, nsim = 1e9), interrupt = function(condition) 'stopped'))"
  ))
  expect_identical(output, paste(eval(work), "stopped"))
})

test_that("a search in a fork stops on an interrupt", {
  skip_on_cran()
  skip_on_os("windows")
  design <- h2x2_design(
    means = bleeding, sd = 24, rho = seq(0.01, 0.05, length.out = 5000), rho_upper = 0.1,
    m_bar = 40, r2_cluster = 0.3, cluster_covariates = 2
  )
  find_cheapest <- function() {
    h2x2_cheapest(design, 5000, 20, test = bleeding_claims, adjust = "dunnett", success = "all")
  }
  for (threads in 1:2) {
    job <- parallel::mcparallel({
      options(H2x2Factorial.threads = threads)
      eval(interrupting_engine)
      tryCatch(find_cheapest(), interrupt = function(condition) "stopped")
    })
    found <- parallel::mccollect(job, wait = FALSE, timeout = 30)
    if (is.null(found)) tools::pskill(job$pid, tools::SIGKILL)
    # Without its class, an error shows its message.
    expect_identical(as.vector(found[[1]]), "stopped")
  }
})

test_that("an interrupt in the engine runs the hook that R would run", {
  skip_on_cran()
  skip_on_os("windows")
  for (option in c("interrupt", "error")) {
    expect_match(fixed = TRUE, regexp = "the hook ran", run_in_new_r(c(
      sprintf("options(%s = function() cat('the hook', 'ran'))", option),
      "plan <- h2x2_power(h2x2_design(1, rho = 0.1, m_bar = 9), 40)",
      deparse(interrupting_engine),
      "h2x2_simulate(plan, nsim = 1e9)"
    )))
  }
})
