# Written by tools/document from src/rust/src. Do not edit.

engine_analyse <- function(columns, lists, data, covariates, poll) .Call(wrap__engine_analyse, columns, lists, data, covariates, poll)

engine_arms <- function(columns, lists, poll) .Call(wrap__engine_arms, columns, lists, poll)

engine_census <- function(columns, lists, poll) .Call(wrap__engine_census, columns, lists, poll)

engine_fewest_clusters <- function(columns, lists, poll) .Call(wrap__engine_fewest_clusters, columns, lists, poll)

engine_groups <- function(columns, lists, poll) .Call(wrap__engine_groups, columns, lists, poll)

engine_tightest_pair <- function(columns, lists, poll) .Call(wrap__engine_tightest_pair, columns, lists, poll)

engine_effects_of_groups <- function(columns, lists, poll) .Call(wrap__engine_effects_of_groups, columns, lists, poll)

engine_claim <- function(columns, lists, poll) .Call(wrap__engine_claim, columns, lists, poll)

engine_describe <- function(columns, lists, poll) .Call(wrap__engine_describe, columns, lists, poll)

engine_first_level <- function(columns, lists, poll) .Call(wrap__engine_first_level, columns, lists, poll)

engine_inflation <- function(columns, lists, poll) .Call(wrap__engine_inflation, columns, lists, poll)

engine_distribution <- function(name, columns) .Call(wrap__engine_distribution, name, columns)

engine_drop_in <- function(columns, poll) .Call(wrap__engine_drop_in, columns, poll)

engine_uncorrected <- function(columns, limits) .Call(wrap__engine_uncorrected, columns, limits)

engine_seeded <- function(columns, reseed, poll) .Call(wrap__engine_seeded, columns, reseed, poll)

engine_formula <- function(columns, name, poll) .Call(wrap__engine_formula, columns, name, poll)

engine_interactions <- function(columns, `_poll`) .Call(wrap__engine_interactions, columns, `_poll`)

engine_index <- function(columns, index) .Call(wrap__engine_index, columns, index)

engine_cluster_cost <- function(columns, `_poll`) .Call(wrap__engine_cluster_cost, columns, `_poll`)

engine_moderation <- function(columns, poll) .Call(wrap__engine_moderation, columns, poll)

engine_optimum <- function(columns, `_poll`) .Call(wrap__engine_optimum, columns, `_poll`)

engine_fold_names <- function(names) .Call(wrap__engine_fold_names, names)

engine_data <- function(columns, lists, poll) .Call(wrap__engine_data, columns, lists, poll)

engine_drawn_miss <- function(columns, lists, poll) .Call(wrap__engine_drawn_miss, columns, lists, poll)

engine_pilot_variances <- function(columns, treatments, covariates, poll) .Call(wrap__engine_pilot_variances, columns, treatments, covariates, poll)

engine_pilot_counts <- function(columns, `_poll`) .Call(wrap__engine_pilot_counts, columns, `_poll`)

engine_power <- function(columns, lists, poll) .Call(wrap__engine_power, columns, lists, poll)

engine_clusters <- function(columns, lists, poll) .Call(wrap__engine_clusters, columns, lists, poll)

engine_cluster_size <- function(columns, lists, poll) .Call(wrap__engine_cluster_size, columns, lists, poll)

engine_effect <- function(columns, lists, poll) .Call(wrap__engine_effect, columns, lists, poll)

engine_move <- function(columns, lists, poll) .Call(wrap__engine_move, columns, lists, poll)

engine_cost <- function(columns, lists, poll) .Call(wrap__engine_cost, columns, lists, poll)

engine_cheapest <- function(columns, lists, poll) .Call(wrap__engine_cheapest, columns, lists, poll)

engine_possible <- function(frame, `_poll`) .Call(wrap__engine_possible, frame, `_poll`)

engine_randomise <- function(frame, balance, poll) .Call(wrap__engine_randomise, frame, balance, poll)

engine_chances <- function(frame, balance, poll) .Call(wrap__engine_chances, frame, balance, poll)

engine_randomisation_test <- function(columns, lists, data, covariates, frame, balance, poll) .Call(wrap__engine_randomisation_test, columns, lists, data, covariates, frame, balance, poll)

engine_level_lists <- function(lists, seed, `_poll`) .Call(wrap__engine_level_lists, lists, seed, `_poll`)

engine_screen <- function(values, limits) .Call(wrap__engine_screen, values, limits)

engine_far_codes <- function(columns) .Call(wrap__engine_far_codes, columns)

engine_repeats <- function(indexes, has_few_outcomes) .Call(wrap__engine_repeats, indexes, has_few_outcomes)

engine_separation <- function(columns, has_events, is_risk) .Call(wrap__engine_separation, columns, has_events, is_risk)

engine_simulate <- function(columns, lists, poll) .Call(wrap__engine_simulate, columns, lists, poll)

engine_simulated_clusters <- function(columns, lists, poll) .Call(wrap__engine_simulated_clusters, columns, lists, poll)

engine_curves <- function(columns, `_poll`) .Call(wrap__engine_curves, columns, `_poll`)

engine_pilot_times <- function(columns, poll) .Call(wrap__engine_pilot_times, columns, poll)
