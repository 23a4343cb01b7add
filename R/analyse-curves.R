# Kaplan and Meier's curves, as an analysis keeps them.

# With more events than this, a curve is kept at so many of their quantiles.
most_curve_steps <- 1000L

# The `times`, and the `survival` and the people `at_risk` then, with a row for each group. The
# times are those of the events, each group's last, and any round one that an axis may mark.
survival_curves <- function(trial, row) {
  columns_of <- function(own) {
    group <- group_places(own$people$x, own$people$z, row)[own$outcomes$cell]
    c(own$outcomes[c("y", "exposure")], list(group = as.double(group)))
  }
  all <- stack_rows(lapply(imputations_of(trial), columns_of))
  events <- sort(unique(all$exposure[all$y == 1]))
  events <- events[unique(round(seq(1, length(events), length.out = most_curve_steps)))]
  step <- 10^floor(log10(max(all$exposure) / 20))
  rounded <- signif(seq(0, max(all$exposure), step), 6L)
  times <- sort(unique(c(events, rounded, tapply(all$exposure, as.integer(all$group), max))))
  found <- over_imputations(trial, function(own) {
    run_engine(wrap__engine_curves, c(columns_of(own), list(times = times)))
  })
  c(list(times = times), lapply(found, matrix, ncol = length(times)))
}
