#!/usr/bin/env bats
# Random free fields with default settings. `tests/helpers/free-fields.sh FIRST LAST` tries others.

load ../../helpers/common

@test "property: no mass or condensate that is ok is wrong, and most direct condensates are ok" {
    only_in_ci
    "$ROOT/tests/helpers/free-fields.sh" 1 36 >report
    cat report
    read -r wrong trusted direct sourced < <(tail -n 1 report)
    holds "$wrong == 0 && $trusted > 400 && $direct >= 0.8 * $sourced && $sourced > 20"
}

@test "fields with a mass that one slice decides, or that collapses in a late window, give no wrong ok" {
    for field in 1209 3063 4068 4259; do
        read -r wrong trusted _ < <("$ROOT/tests/helpers/free-fields.sh" $field $field | tail -n 1)
        holds "$wrong == 0 && $trusted > 1"
    done
}
