# Written by tools/document from src/rust/src. Do not edit.

engine_distribution <- function(name, columns) .Call(wrap__engine_distribution, name, columns)

engine_drop_in <- function(columns, poll) .Call(wrap__engine_drop_in, columns, poll)

engine_seeded <- function(columns, reseed, poll) .Call(wrap__engine_seeded, columns, reseed, poll)

engine_cluster_cost <- function(columns, `_poll`) .Call(wrap__engine_cluster_cost, columns, `_poll`)

engine_moderation <- function(columns, poll) .Call(wrap__engine_moderation, columns, poll)

engine_optimum <- function(columns, `_poll`) .Call(wrap__engine_optimum, columns, `_poll`)

engine_data <- function(columns, size_lists, `_poll`) .Call(wrap__engine_data, columns, size_lists, `_poll`)

engine_fit <- function(columns) .Call(wrap__engine_fit, columns)

engine_fit_df <- function(columns, data) .Call(wrap__engine_fit_df, columns, data)

engine_fit_cells <- function(columns) .Call(wrap__engine_fit_cells, columns)

engine_arms <- function(columns, `_poll`) .Call(wrap__engine_arms, columns, `_poll`)

engine_fewest_clusters <- function(columns, `_poll`) .Call(wrap__engine_fewest_clusters, columns, `_poll`)

engine_power <- function(columns, size_lists, poll) .Call(wrap__engine_power, columns, size_lists, poll)

engine_describe <- function(columns, size_lists, poll) .Call(wrap__engine_describe, columns, size_lists, poll)

engine_inflation <- function(columns, size_lists, poll) .Call(wrap__engine_inflation, columns, size_lists, poll)

engine_clusters <- function(columns, size_lists, poll) .Call(wrap__engine_clusters, columns, size_lists, poll)

engine_cluster_size <- function(columns, size_lists, poll) .Call(wrap__engine_cluster_size, columns, size_lists, poll)

engine_effect <- function(columns, size_lists, poll) .Call(wrap__engine_effect, columns, size_lists, poll)

engine_cost <- function(columns, size_lists, poll) .Call(wrap__engine_cost, columns, size_lists, poll)

engine_cheapest <- function(columns, size_lists, poll) .Call(wrap__engine_cheapest, columns, size_lists, poll)

engine_risks <- function(columns, `_size_lists`, `_poll`) .Call(wrap__engine_risks, columns, `_size_lists`, `_poll`)

engine_effects_of_risks <- function(columns, `_size_lists`, `_poll`) .Call(wrap__engine_effects_of_risks, columns, `_size_lists`, `_poll`)

engine_screen <- function(values, limits) .Call(wrap__engine_screen, values, limits)

engine_simulate <- function(columns, size_lists, poll) .Call(wrap__engine_simulate, columns, size_lists, poll)

engine_simulated_clusters <- function(columns, size_lists, poll) .Call(wrap__engine_simulated_clusters, columns, size_lists, poll)
