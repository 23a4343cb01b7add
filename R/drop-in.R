# What calc, table and graph share: their checks and their call of the engine.

# The engine's columns for everything but the grid. What the test does not use is not checked.
drop_in_columns <- function(test, estimand, correction, alpha, pi_x, pi_z,
                            delta_x, delta_z, delta_xz, sigma2_y, max_n, seed_mix, size_mix) {
  controlled <- estimand == "controlled"
  two_effects <- test == "joint" || test == "I-U"
  list(
    test = choice_code(test, "test"),
    estimand = choice_code(estimand, "estimand"),
    correction = as.double(check_flag(correction, "correction")),
    alpha = check_number(alpha, "alpha"),
    pi_x = if (test == "individual" && !controlled) 0.5 else check_number(pi_x, "pi_x"),
    pi_z = check_pi_z(pi_z, test, controlled),
    delta_x = if (two_effects || test == "cluster") check_number(delta_x, "delta_x"),
    delta_z = if (two_effects || test == "individual") check_number(delta_z, "delta_z"),
    delta_xz = if (test == "interaction") check_number(delta_xz, "delta_xz"),
    sigma2_y = check_number(sigma2_y, "sigma2_y"),
    max_n = check_number(max_n, "max_n"),
    seed_mix = if (!is.null(seed_mix)) check_number(seed_mix, "seed_mix"),
    size_mix = check_number(size_mix, "size_mix")
  )
}

check_pi_z <- function(pi_z, test, controlled) {
  if (test != "cluster") {
    check_number(pi_z, "pi_z")
  } else if (controlled) {
    check_number(pi_z, "pi_z", share_rule)
  } else {
    0.5
  }
}

check_grid_values <- function(x, name) {
  x <- check_numbers(x, name)
  if (length(x) > 1L && anyDuplicated.default(x) > 0L) {
    warn_h2x2(
      "Dropped the duplicates in `", name, "`: ", format_some(unique(x[duplicated(x)])), ".",
      class = "h2x2_duplicates"
    )
    x <- unique(x)
  }
  x
}

# Every combination, with CV varying fastest and m_bar slowest.
cross_grid <- function(m_bar, rho, CV) {
  sizes <- c(length(m_bar), length(rho), length(CV))
  check_rows(sizes, c("m_bar", "rho", "CV"))
  rows <- prod(sizes)
  list(
    m_bar = rep(m_bar, each = rows / sizes[1L]),
    rho = rep(rho, each = sizes[3L], length.out = rows),
    CV = rep_len(CV, rows)
  )
}

# `n` and `power` for each row. `columns` holds either `n` or the target `power`.
solve_drop_in <- function(columns, test, estimand, in_table = FALSE) {
  if (columns$correction == 1) check_correction(columns, test)
  answer <- if (is_seeded(columns, test, estimand)) {
    solve_seeded(columns)
  } else {
    run_engine(engine_drop_in, columns)
  }
  if (answer$capped > 0) warn_capped(columns, answer)
  if (estimand == "controlled" && test != "cluster") {
    announce_corrections(columns, answer, test, in_table)
  }
  answer
}

check_correction <- function(columns, test) {
  if (test == "individual" || test == "interaction") {
    inform_h2x2(
      "`correction = TRUE` does not change the ", test, " test, which compares people within ",
      "clusters and so has ample degrees of freedom.",
      class = "h2x2_no_correction"
    )
    return()
  }
  given_n <- !is.null(columns[["n"]])
  clusters <- if (given_n) columns[["n"]] else columns$max_n
  if (clusters <= 2) {
    reject(
      clusters, if (given_n) "n_input" else "max_n", "above 2 when `correction = TRUE`",
      hint = "The corrected tests have n - 2 degrees of freedom."
    )
  }
}

is_seeded <- function(columns, test, estimand) {
  !is.null(columns$seed_mix) && columns$correction == 1 && test == "joint" && estimand == "natural"
}

solve_seeded <- function(columns) {
  if (columns$size_mix < 1) reject(columns$size_mix, "size_mix", "at least 1 with a `seed_mix`")
  stream <- globalenv()[[".Random.seed"]]
  on.exit(restore_stream(stream))
  run_engine(engine_seeded, columns, function() set.seed(columns$seed_mix))
}

restore_stream <- function(stream) {
  global <- globalenv()
  if (!is.null(stream)) {
    global[[".Random.seed"]] <- stream
  } else if (!is.null(global[[".Random.seed"]])) {
    rm(".Random.seed", envir = global)
  }
}

warn_capped <- function(columns, answer) {
  rows <- length(answer$n)
  warn_h2x2(
    "The search stopped at `max_n` = ", format_value(columns$max_n),
    if (rows > 1L) paste(" in", format_number(answer$capped), "of", format_number(rows), "rows"),
    ", before it reached a power of ", format_value(columns$power), ". Raise `max_n`.",
    class = "h2x2_max_n"
  )
}
