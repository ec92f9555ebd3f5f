# From worm-jack's scalars, where xi / nt and winding2 of neighbouring sizes cross as `coupling`
# varies, for each value of the `others`. Their difference is fitted by a parabola through the four
# points around its change of sign.

function abs(x) { return x < 0 ? -x : x }

# Fills list[1..] with a column's distinct cells in rising order, and returns their number.
function distinct(where, name, list,    rows, count, i, j, n, seen) {
    split("", list)
    count = select(table_now, where, rows)
    for (i = 1; i <= count; i++) {
        if (seen[at(rows[i], name)]++)
            continue
        for (j = ++n; j > 1 && list[j - 1] + 0 > at(rows[i], name) + 0; j--)
            list[j] = list[j - 1]
        list[j] = at(rows[i], name)
    }
    return n + 0
}

function scaled(row, name) { return at(row, name) / (at(row, "observable") == "xi" ? at(row, "nt") : 1) }

# Sets x, y, weight and doubt for each coupling that both sizes have, and returns their number.
function differences(where, smaller, larger,    couplings, count, i, n, a, b) {
    count = distinct(where, coupling, couplings)
    for (i = 1; i <= count; i++) {
        a = first(table_now, where " error>0 " size "=" smaller " " coupling "=" couplings[i])
        b = first(table_now, where " error>0 " size "=" larger " " coupling "=" couplings[i])
        if (a == "" || b == "" || couplings[i] == "inf")
            continue
        x[++n] = couplings[i]
        y[n] = scaled(b, "value") - scaled(a, "value")
        weight[n] = 1 / (scaled(a, "error") ^ 2 + scaled(b, "error") ^ 2)
        doubt[n] = at(a, "status") != "ok" ? at(a, "status") : at(b, "status")
    }
    return n + 0
}

# The point after which the sign changes, or 0. On each side some point must clearly have its sign.
function find_change(n,    i, j, pull, before, after, best, most) {
    for (i = 1; i < n; i++) {
        before = after = 0
        for (j = 1; j <= n && y[i] * y[i + 1] <= 0; j++) {
            pull = y[j] * sqrt(weight[j]) * (y[i + 1] > y[i] ? 1 : -1)
            if (j <= i)
                before -= pull * abs(pull)
            else
                after += pull * abs(pull)
        }
        if (before > 9 && after > 9 && before + after > most) {
            most = before + after
            best = i
        }
    }
    return best + 0
}

# The fit is in polynomials that are orthogonal over its points, so its coefficients are independent.
function polynomial(k, u) { return k == 0 ? 1 : k == 1 ? u - centre[0] : (u - centre[1]) * (u - centre[0]) - norm[1] / norm[0] }

function fit(low, high,    k, i, p, moment, projection) {
    for (k = 0; k < 3 && k <= high - low; k++) {
        norm[k] = moment = projection = 0
        for (i = low; i <= high; i++) {
            p = polynomial(k, x[i])
            norm[k] += weight[i] * p * p
            moment += weight[i] * p * p * x[i]
            projection += weight[i] * p * y[i]
        }
        centre[k] = moment / norm[k]
        coefficient[k] = projection / norm[k]
    }
    terms = k
}

# Also sets `variance`.
function fitted(u,    k, sum) {
    for (variance = k = 0; k < terms; k++) {
        sum += coefficient[k] * polynomial(k, u)
        variance += polynomial(k, u) ^ 2 / norm[k]
    }
    return sum
}

function crossing(n,    change, low, high, i, root, step, slope, chi2, status) {
    if (!(change = find_change(n)))
        return "NA\tNA\tno_signal"
    low = change + 2 > n ? n - 3 : change - 1
    low = low < 1 ? 1 : low
    high = low + 3 > n ? n : low + 3
    fit(low, high)
    step = (x[change + 1] - x[change]) / 2
    root = x[change] + step
    for (i = 0; i < 20 && (slope = (fitted(root + step) - fitted(root - step)) / (2 * step)) != 0; i++)
        root -= fitted(root) / slope
    status = terms < 3 ? "few_points" : "ok"
    for (i = low; i <= high; i++) {
        chi2 += weight[i] * (y[i] - fitted(x[i])) ^ 2
        status = doubt[i] != "ok" ? doubt[i] : status
    }
    if (slope == 0 || abs(fitted(root)) > 0.01 * sqrt(variance) || root < x[low] || root > x[high])
        return "NA\tNA\tno_signal"
    return sprintf("%.9g\t%.3g\t%s", root, sqrt(variance) / abs(slope), status == "ok" && chi2 > 10.8 ? "poor_fit" : status)
}

is_note

END {
    lead = others
    gsub(/ +/, "\t", lead)
    print (lead == "" ? "" : lead "\t") "observable", "size", "smaller", "larger", "coupling", "crossing", "error", "status"
    count = select(table_now, "observable=xi,winding2", all)
    for (k = 1; k <= count; k++) {
        where = like(all[k], others " observable")
        if (listed[where]++)
            continue
        lead = where
        gsub(/ [a-z_]+=/, "\t", lead)
        gsub(/^\t| $/, "", lead)
        size_count = distinct(where, size, sizes)
        for (j = 1; j < size_count; j++)
            print lead, size, sizes[j], sizes[j + 1], coupling, crossing(differences(where, sizes[j], sizes[j + 1]))
    }
}
