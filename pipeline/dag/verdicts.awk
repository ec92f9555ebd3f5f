# Makes claims.tsv, together with each figure's claims.awk. An END rule there tests one claim of the
# paper: it calls claim(), sets `value` and `error`, often by average(), and calls judge().

BEGIN { ORDERED = "mu>0.8"; DISORDERED = "mu<0.8" }

NR == 1 {
    sub(/^[^,]*/, "# the paper's claims")
    print $0 "\nclaim", "figure", "algorithm", "statement", "quantity", "value", "error",
        "criterion", "verdict", "remark", "origin", "status"
}

function bessel_peak() { return at(first("fig11-bessel", "kind=peak"), "z") }

# A row's cell `name` times ns^(d-1), the sites of a time slice: density becomes charge, and nt volume.
function slice_times(row, name) {
    return at(row, name) * at(row, "ns") ^ (at(row, "d") - 1)
}

# Notes that the present claim uses a cell of this row. The claim gets the gravest status of such cells.
function rests_on(row, name) { claim_status = graver(claim_status, status_of(row, name)) }

function abs(x) { return x < 0 ? -x : x }

# Resets the sums for a new average, to which add() then gives independent terms.
function begin_average() { terms = sum = sum_squares = sum_variances = 0 }

function add(term, term_error) {
    if (terms == 0 || term < lowest)
        lowest = term
    if (terms == 0 || term > highest)
        highest = term
    terms++
    sum += term
    sum_squares += term ^ 2
    sum_variances += term_error ^ 2
}

# Sets `value` to the mean of the added terms, and `error` to the larger of their propagated error and
# the standard error from their scatter.
function average(    scatter) {
    value = error = "NA"
    if (terms == 0 || (terms == 1 && sum_variances == 0))
        return
    value = sum / terms
    scatter = terms > 1 ? abs(sum_squares - terms * value ^ 2) / (terms - 1) / terms : 0
    error = sqrt(scatter > sum_variances / terms ^ 2 ? scatter : sum_variances / terms ^ 2)
}

# Adds log(a/b) / `span` to the average, where a and b are two rows' cells in the column `name`, if both
# exceed twice their errors.
function add_log_ratio(a, b, name, error_name, span,    variance) {
    if (!meets(a, name ">" 2 * at(a, error_name)) || !meets(b, name ">" 2 * at(b, error_name)))
        return
    variance = (at(a, error_name) / at(a, name)) ^ 2 + (at(b, error_name) / at(b, name)) ^ 2
    add(log(at(a, name) / at(b, name)) / span, sqrt(variance) / span)
    rests_on(a, name); rests_on(b, name)
}

# As average(), for terms that are logarithms: `value` is their geometric mean.
function geometric_average() {
    average()
    if (value != "NA") {
        value = exp(value)
        error *= value
        is_geometric = 1
    }
}

# Averages the exponent p in the power law `name` ~ `key`^p. Each scan in the column `key`, with the
# columns `others` fixed, gives one p from its two end points.
function average_power(table, where, key, others, name, error_name,    rows, count, i, low, top) {
    begin_average()
    count = select(table, where, rows)
    for (i = 1; i <= count; i++) {
        low = extreme(table, where like(rows[i], others), key, -1)
        top = extreme(table, where like(rows[i], others), key, 1)
        if (rows[i] == top && top != low)
            add_log_ratio(top, low, name, error_name, log(at(top, key) / at(low, key)))
    }
    average()
}

function mean_of(things) {
    return ", in the geometric mean of " terms " " things \
        (terms > 1 ? sprintf(" that give %.3g to %.3g", exp(lowest), exp(highest)) : "")
}

function claim(claim_id, claim_figure, claim_algorithm, statement) {
    is_geometric = 0
    origin = "paper"
    claim_status = "ok"
    printf "%s\t%d\t%s\t%s\t", claim_id, claim_figure, claim_algorithm, statement
}

# As claim(), for a question of our own on which arXiv:1602.09017 says nothing.
function finding(claim_id, claim_figure, question) {
    claim(claim_id, claim_figure, "lifted", question)
    origin = "ours"
}

function conclude(quantity, criterion, verdict, remark) {
    print quantity, value, error, criterion, verdict, (remark == "" ? "NA" : remark), origin,
        (value == "NA" ? "undefined" : claim_status)
}

# Prints a claim's verdict. It holds if `value` ± 2 `error` lies between `low` and `high`, fails if that
# range lies wholly outside, and is otherwise too noisy. A `high` of "" is no upper bound.
function judge(quantity, low, high, remark,    least, most, criterion, verdict) {
    if (value != "NA") {
        least = is_geometric ? value / exp(2 * error / value) : value - 2 * error
        most = is_geometric ? value * exp(2 * error / value) : value + 2 * error
    }
    if (value != "NA" && least >= low && (high == "" || most <= high))
        verdict = "holds"
    else if (value != "NA" && (most < low || (high != "" && least > high)))
        verdict = "does not hold"
    else
        verdict = "too noisy to tell"
    criterion = high == "" ? "at least " low : low == -high ? "within " high : low " to " high
    conclude(quantity, criterion, verdict, remark)
}
