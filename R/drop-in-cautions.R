# What calc, table and graph say beside a number that they must keep.

caution_drop_in <- function(columns, answer, test, lacks_variance) {
  if (max(columns$CV) > unequal_cv) caution_approximation(columns, answer)
  if (columns$alpha > high_alpha) caution_level(columns$alpha, "alpha")
  if (test != "cluster") caution_residual_df(columns, answer, test)
  if (lacks_variance) {
    largest <- max(abs(c(columns[["delta_x"]], columns[["delta_z"]], columns[["delta_xz"]])))
    if (largest > large_effect) {
      caution_once(
        "An effect of ", format_number(largest), " is that many standard deviations, because ",
        "`sigma2_y` was left at 1. Give the outcome's variance."
      )
    }
  }
}

caution_level <- function(level, name) {
  caution_once("`", name, "` = ", format_number(level), " is unusually high. ", alpha_remedy)
}

caution_once <- function(...) {
  text <- paste0(...)
  if (!text %in% session$cautioned) {
    session$cautioned <- c(utils::tail(session$cautioned, 999L), text)
    inform_h2x2(text, class = "h2x2_caution")
  }
}

caution_approximation <- function(columns, answer) {
  # The excess grows with the CV, so a table's largest speaks for it.
  worst <- which(rep_len(columns$CV, length(answer$n)) == max(columns$CV))
  columns[c("m_bar", "rho", "CV")] <- lapply(columns[c("m_bar", "rho", "CV")], function(x) {
    rep_len(x, length(answer$n))[worst]
  })
  # For a given number of clusters, the comparison is at the power that it has.
  if (!is.null(columns$n_input)) columns$power <- min(max(answer$power, 0.5), 0.99)
  columns$n_input <- NULL
  clusters <- function(model) {
    sized <- c(columns, size_model = choice_code(model, "size_model"))
    tryCatch(run_engine(engine_drop_in, sized)$n, h2x2_error = function(error) NA)
  }
  asked <- clusters("approximate")
  enough <- clusters("gamma")
  row <- which.max(asked / enough)
  if (isTRUE(asked[row] > tolerated_excess * enough[row])) {
    caution_once(
      "With `CV` = ", format_number(columns$CV[row]), ", `m_bar` = ",
      format_number(columns$m_bar[row]), " and `rho` = ", format_number(columns$rho[row]),
      ", the approximation asks for ", format_number(asked[row]), " clusters where ",
      format_number(enough[row]), " reach a power of ", format_number(columns$power, 3L),
      ". Use h2x2_design() with `size_model = \"gamma\"`."
    )
  }
}

caution_residual_df <- function(columns, answer, test) {
  df <- min(answer$n * (columns$m_bar - 1) - 2)
  natural <- columns$estimand == choice_code("natural", "estimand")
  if (df < few_residual_df && (natural || !is_corrected(test, columns$correction == 1))) {
    caution_once(
      "The trial leaves only ", format_number(max(floor(df), 0)), " residual degrees of freedom, ",
      "so a z test within clusters rejects too often. Check it with h2x2_simulate()."
    )
  }
}
