# Copies worm-reweight's table, with the column `slope` in place of `susceptibility`, for the plot.

is_row {
    $column_at["susceptibility"] = cell("slope")
    $column_at["susceptibility_error"] = cell("slope_error")
}

{ print }
