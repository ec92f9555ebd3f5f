# `make analysis`: the observables and masses against the scanned key that has the most values. In a tie
# the later key wins, so that a coupling beats a size. Open symbols are not ok.

call 'style.gp' 7 5.6
load 'tables.gp'

table = name . '-observables'
masses = name . '-masses'

key = word(keys, 1)
do for [other in keys] {
    if (words(cells(table, '', other)) >= words(cells(table, '', key))) { key = other }
}
others = without(keys, key)

# The observables that get a panel: those with a value at some point, except the worm's statistics.
observables = ''
do for [scalar in cells(table, 'error>0 t=NA', 'observable')] {
    if (scalar[1:4] ne 'worm') { observables = observables . scalar . ' ' }
}
correlators = fits = ''
if (fitted ne '') {
    correlators = fitted_in(masses)
    if (correlators eq '') { fits = cells(masses, 'status=ok', 'status') }
    do for [fit in correlators] {
        if (has_rows(masses, 'status=ok correlator=' . fit)) { fits = fits . fit . ' ' }
    }
}
waves = fitted ne '' && has_column(masses, 'wavenumber') ? 'mass wavenumber' : 'mass'
panel_rows = (words(observables) + words(fits) * words(waves) + 2) / 3
tall = 0.9 + 1.75 * (panel_rows > 1 ? panel_rows : 1)
call 'style.gp' 7 tall
call 'series.gp' table others

# The scanned key's values, for the x axis. It is logarithmic if they span two decades or more, and words
# or lists with inf are spaced evenly.
values = cells(table, '', key)
is_numeric = strstrt(values, 'inf') == 0 && strstrt('-0123456789', values[1:1]) > 0
place(text) = is_numeric ? number(text) : \
    sum [k = 1:words(values)] (word(values, k) eq text ? k : 0)
stats rows(table, '') using (place(strcol(key))) nooutput
span = STATS_max - STATS_min
if (STATS_min > 0 && STATS_max >= 100 * STATS_min) {
    set xrange [STATS_min / 1.5 : STATS_max * 1.5]
    set logscale x
    set format x '10^{%T}'
    set xtics 10 ** ceil(log10(STATS_max / STATS_min) / 4.5)
} else {
    set xrange [STATS_min - 0.08 * span : STATS_max + 0.08 * span]
    # Space the x tics at round steps, since a panel has room for four labels, or three long ones.
    if (span > 0) { set xtics round_step(span / (abs(STATS_max) > 30 * span ? 2.5 : 4.0)) }
}
if (!is_numeric) {
    set xtics ()
    set for [k = 1:words(values)] xtics add (word(values, k) k)
}

set multiplot layout (panel_rows > 1 ? panel_rows : 1), 3 margins 0.095, 0.985, 0.45 / height, top \
    spacing 0.095, 0.64 / height title heading(table) . omission
set xlabel key noenhanced offset 0, 0.5
set offsets 0, 0, graph 0.04, graph 0.04
bars = 'with yerrorbars linetype i pointsize 0.8'

do for [observable in observables] {
    where = 'observable=' . observable . ' estimator=improved'
    if (!has_rows(table, where)) { where = 'observable=' . observable }
    set title observable noenhanced offset 0, -0.6
    plot rows(table, where) using (place(strcol(key))):'value' @UNSEEN, \
        for [i = 1:series] rows(table, series_where(i) . where) \
            using (place(strcol(key))):'value':'error' @bars pointtype 6 notitle, \
        for [i = 1:series] rows(table, series_where(i) . where . ' status=ok') \
            using (place(strcol(key))):'value':'error' @bars notitle, @LEGEND
    unset key
    unset label 98
}

do for [quantity in waves] {
    do for [fit in fits] {
        set title (correlators eq '' ? '' : fit . ' ') . quantity noenhanced
        where = correlators eq '' ? '' : 'correlator=' . fit
        error = quantity eq 'mass' ? 'error' : 'wavenumber_error'
        plot rows(masses, where . ' status=ok') using (place(strcol(key))):(column(quantity)) @UNSEEN, \
            for [i = 1:series] rows(masses, series_where(i) . where) \
                using (place(strcol(key))):(column(error) < column(quantity) / 3 ? column(quantity) : NaN):(column(error)) @bars pointtype 6, \
            for [i = 1:series] rows(masses, series_where(i) . where . ' status=ok') \
                using (place(strcol(key))):(column(quantity)):(column(error)) @bars
    }
}
unset multiplot
