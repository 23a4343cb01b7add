# What calc, table and graph say beside a number that they must keep.

review_drop_in <- function(columns, answer, test, lacks_variance) {
  if (lacks_variance) {
    largest <- max(abs(c(columns[["delta_x"]], columns[["delta_z"]], columns[["delta_xz"]])))
    if (largest > large_effect) stop_unstandardised("sigma2_y", "variance", largest)
  }
  if (max(columns$CV) > unequal_cv) caution_approximation(columns, answer)
  if (test != "cluster") caution_residual_df(columns, answer, test)
  if (length(answer$overstated) > 0L) caution_z_test(answer$overstated)
}

# src/rust/src/drop_in.rs lists the `figures`.
caution_z_test <- function(figures) {
  caution_once(
    "With ", counted(figures[1L], "cluster"), ", the z test promises a power of ",
    format_chance(figures[2L]), ", but it rejects too often. With `correction = TRUE` the power ",
    "is ", format_chance(figures[3L]),
    sprintf(", and %s clusters are needed", format_number(figures[-(1:3)])), ".",
    key = sprintf("%.3f %.3f %.3f", figures[1L], figures[2L], figures[3L])
  )
}

# A `key` spares a loop the wording of what has been said.
caution_once <- function(..., key = paste0(...)) {
  if (!key %in% session$cautioned) {
    session$cautioned <- c(utils::tail(session$cautioned, 999L), key)
    inform_h2x2(..., class = "h2x2_caution")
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
    tryCatch(run_engine(wrap__engine_drop_in, sized)$n, h2x2_error = function(error) NA)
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
