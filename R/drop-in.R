# What calc, table and graph share: their checks and their call of the engine.

#' @include field.R
NULL

# For one analysis: the rules of the numbers that it uses, and the columns that are fixed.
# What a test does not use is not checked, so a stand-in takes the place of an unused share.
new_drop_in_case <- function(test, estimand, own_numbers) {
  unused <- if (estimand == "natural") switch(test, cluster = "pi_z", individual = "pi_x")
  shared <- c("alpha", "pi_x", "pi_z", effects_used[[test]], "sigma2_y", "max_n", "size_mix")
  used <- mget(c(own_numbers, setdiff(shared, unused)), rules)
  if (test == "cluster" && estimand == "controlled") used$pi_z <- share_rule
  fixed <- list(test = choice_code(test, "test"), estimand = choice_code(estimand, "estimand"))
  fixed[unused] <- 0.5
  set <- rule_set(used)
  list(
    uncorrected = as.call(c(as.list(set$gather), fixed, correction = 0)), limits = set$limits,
    test = test, estimand = estimand, rules = set, fixed = fixed,
    had_faults = estimand == "controlled" && test != "cluster"
  )
}

# By question, estimand and test.
drop_in_cases <- lapply(
  list(
    clusters = c("power", "m_bar", "CV", "rho"), power = c("n_input", "m_bar", "CV", "rho"),
    table = "power", graph = c("power", "rho")
  ),
  function(own_numbers) {
    lapply(choices_by_name$estimand, function(estimand) {
      lapply(choices_by_name$test, new_drop_in_case, estimand, own_numbers)
    })
  }
)

drop_in_case <- function(question, test, estimand) {
  is_word <- is.character(test) && length(test) == 1L && is.character(estimand) &&
    length(estimand) == 1L
  case <- if (is_word) drop_in_cases[[question]][[estimand]][[test]]
  if (!is.null(case)) {
    return(case)
  }
  test <- check_choice(test, "test")
  drop_in_cases[[question]][[check_choice(estimand, "estimand")]][[test]]
}

# The engine's columns, from the arguments in the caller's `frame`.
drop_in_columns <- function(frame, case) {
  c(
    check_arguments(frame, case$rules),
    case$fixed,
    correction = as.double(check_flag(frame$correction, "correction")),
    seed_mix = if (!is.null(frame$seed_mix)) check_number(frame$seed_mix, "seed_mix")
  )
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

# `n` and `power` for each row. `columns` holds either `n_input` or the target `power`.
solve_drop_in <- function(columns, case, in_table = FALSE) {
  corrected <- columns$correction == 1
  if (corrected) check_correction(columns, case$test)
  answer <- if (corrected && is_seeded(columns, case$test, case$estimand)) {
    solve_seeded(columns)
  } else {
    run_engine(wrap__engine_drop_in, columns)
  }
  if (answer$capped > 0) warn_capped(columns, answer)
  if (case$had_faults) announce_corrections(columns, answer, case$test, in_table)
  answer
}

check_correction <- function(columns, test) {
  if (!is_corrected(test, TRUE)) {
    inform_h2x2(
      "`correction = TRUE` does not change the ", test, " test, which compares people within ",
      "clusters and stays a z test.",
      class = "h2x2_no_correction"
    )
    return()
  }
  given_n <- !is.null(columns$n_input)
  clusters <- if (given_n) columns$n_input else columns$max_n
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
  reseed <- function() set.seed(columns$seed_mix)
  on.exit({
    # Seeding clears Box-Muller's spare value, which `.Random.seed` does not hold.
    reseed()
    restore_stream(stream)
  })
  run_engine(wrap__engine_seeded, columns, reseed, watch = keeping_stream(poll))
}

keeping_stream <- function(f) {
  function(...) {
    stream <- globalenv()[[".Random.seed"]]
    on.exit(restore_stream(stream))
    f(...)
  }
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

describe_drop_in <- function(columns, test, estimand) {
  used <- effects_used[[test]]
  effects <- paste0(format_number(unlist(columns[used]), 7L), " (", effect_nouns[used], ")")
  corrected <- is_corrected(test, columns$correction == 1)
  reference <- reference_phrase(test, estimand == "natural", if (corrected) "n - 2")
  simulated <- if (is_seeded(columns, test, estimand)) {
    paste0(", estimated from ", format_number(floor(columns$size_mix)), " draws")
  }
  writeLines(c(
    paste("Estimand:   ", estimand),
    paste("Test:       ", test_phrase(test, estimand)),
    paste("Effect size:", format_list(effects)),
    paste0("Reference:   ", reference, simulated),
    paste("Correction: ", if (corrected) "finite-sample" else "none")
  ))
}
