#' A graph of the clusters needed against cluster size
#'
#' Draws the number of clusters against the mean cluster size, with a line for each `CV`. It uses
#' base graphics on the current device, so `par(mfrow)` and later calls of `lines()` work.
#'
#' @inheritParams calc.H2x2Factorial
#' @param power The target power.
#' @param m_lower,m_upper,m_step The mean cluster sizes are `seq(m_lower, m_upper, m_step)`, with
#'   `m_lower` above 2.
#' @param CV A vector of coefficients of variation of cluster size. Duplicates are dropped with a
#'   warning.
#' @param palette,line_width,line_type The colour, width and type of each line: at least one for
#'   each `CV`.
#' @param title The title. The default names the test.
#'
#' @return Invisibly, a data frame of the plotted `m_bar`, `CV` and `n`.
#' @inherit calc.H2x2Factorial seealso
#' @family functions of version 2.0.0
#' @examples
#' graph.H2x2Factorial(power = 0.9, test = "cluster", rho = 0.1, verbose = FALSE)
#' @export
graph.H2x2Factorial <- function(m_lower = 10, m_upper = 100, m_step = 2, CV = c(0, 0.3, 0.6, 0.9),
                                palette = c("#0F2080", "#85C0F9", "#DDCC77", "#F5793A", "#A95AA1"),
                                line_width = rep(3, 5), line_type = seq(1, 5, 1), title = NULL,
                                power = 0.8, alpha = 0.05, pi_x = 0.5, pi_z = 0.5,
                                delta_x = 0.25, delta_z = 0.33, delta_xz = 0.3, sigma2_y = 1,
                                rho = 0, estimand = "controlled", test = "cluster",
                                correction = FALSE, max_n = 1e8, seed_mix = NULL, size_mix = 1e4,
                                verbose = TRUE, ...) {
  if (...length() > 0L) refuse_extra(environment())
  if (!missing(sigma2_y) || !missing(size_mix)) refuse_abbreviations(environment())
  CV <- check_grid_values(CV, "CV")
  m_bar <- graph_sizes(m_lower, m_upper, m_step, length(CV))
  style <- check_line_styles(palette, line_width, line_type, length(CV))
  check_title(title, "title")
  case <- drop_in_case("graph", test, estimand)
  verbose <- check_flag(verbose, "verbose")
  columns <- drop_in_columns(environment(), case)
  grid <- cross_grid(m_bar, columns$rho, CV)
  columns <- c(replace(columns, names(grid), grid), threads = default_threads())
  answer <- solve_drop_in(columns, case)
  review_drop_in(columns, answer, case$test, missing(sigma2_y))
  n <- answer$n
  if (verbose) describe_drop_in(columns, case$test, case$estimand)

  if (is.null(title)) title <- graph_title(case$test, case$estimand, correction)
  graphics::matplot(
    m_bar, matrix(n, ncol = length(CV), byrow = TRUE),
    type = if (length(m_bar) > 1L) "l" else "p", pch = 19L, las = 1L,
    col = style$col, lwd = style$lwd, lty = style$lty, cex.main = 1,
    main = title, xlab = "Mean cluster size", ylab = "Number of clusters"
  )
  graphics::legend(
    "topright", paste("CV =", format_number(CV)),
    col = style$col, lwd = style$lwd, lty = style$lty, seg.len = 3.5, bty = "n"
  )
  invisible(new_frame(list(m_bar = columns$m_bar, CV = columns$CV, n = n)))
}

graph_sizes <- function(m_lower, m_upper, m_step, lines) {
  m_lower <- check_number(m_lower, "m_lower", cluster_size_rule)
  m_upper <- check_number(m_upper, "m_upper", cluster_size_rule)
  m_step <- check_number(m_step, "m_step", positive_rule)
  if (m_upper <= m_lower) {
    reject(m_upper, "m_upper", paste0("above `m_lower` (", format_value(m_lower), ")"))
  }
  check_rows(c(floor((m_upper - m_lower) / m_step) + 1, lines), c("m_step", "CV"))
  seq(m_lower, m_upper, m_step)
}

graph_title <- function(test, estimand, correction) {
  paste0(
    capitalise(test_phrase(test, estimand)), "\n",
    if (is_corrected(test, correction)) "with" else "without", " finite-sample correction"
  )
}

check_line_styles <- function(palette, line_width, line_type, lines) {
  first <- function(x, name) {
    if (!is.atomic(x) || length(x) < lines) {
      reject(x, name, paste0("a vector with a value for each `CV` (", lines, ")"))
    }
    x[seq_len(lines)]
  }
  list(
    col = check_colours(first(palette, "palette")),
    lwd = check_numbers(first(line_width, "line_width"), "line_width", non_negative_rule),
    lty = check_line_types(first(line_type, "line_type"))
  )
}

check_colours <- function(palette, name = "palette") {
  force(palette)
  known <- tryCatch(
    (is.character(palette) || is.numeric(palette)) && is.matrix(grDevices::col2rgb(palette)),
    condition = function(condition) FALSE
  )
  if (!known || anyNA(palette) || length(palette) == 0L) {
    reject(palette, name, "colours such as \"red\" or \"#0F2080\"")
  }
  palette
}

named_line_types <- c("blank", "solid", "dashed", "dotted", "dotdash", "longdash", "twodash")

check_line_types <- function(line_type, name = "line_type") {
  if (!is.character(line_type)) {
    return(check_numbers(line_type, name, rule("a number from 0 to 1e6", 0, 1e6)))
  }
  known <- line_type %in% named_line_types |
    grepl("^([1-9A-Fa-f]{2}){1,4}$", line_type, useBytes = TRUE)
  if (!all(known)) reject_choice(line_type[!known][1L], name, named_line_types)
  line_type
}
