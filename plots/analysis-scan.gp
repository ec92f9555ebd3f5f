# `make analysis`: the observables and the masses against the scanned key that has the most values.

call 'style.gp' 7 6.2
load 'tables.gp'

table = name . '-observables'
masses = name . '-masses'

key = word(keys, 1)
do for [other in keys] {
    if (words(cells(table, '', other)) > words(cells(table, '', key))) { key = other }
}
others = ''
do for [other in keys] { others = others . (other eq key ? '' : other . ' ') }
call 'ensembles.gp' table others

# Keys with words for values, and lambda with inf, are spaced evenly. A source may span decades.
values = cells(table, '', key)
is_numeric = cells(table, key . '>-1e300 ' . key . '<1e300', key) eq values && strstrt(values, 'inf') == 0 && \
    strstrt(' algorithm spatial sum_q flatten ', ' ' . key . ' ') == 0
place(text) = is_numeric ? text + 0 : sum [k = 1:words(values)] (word(values, k) eq text ? k : 0)
stats rows(table, '') using (place(strcol(key))) nooutput
span = STATS_max - STATS_min
if (STATS_min > 0 && STATS_max >= 100 * STATS_min) {
    set xrange [STATS_min / 1.5 : STATS_max * 1.5]
    set logscale x
    set format x '10^{%T}'
} else {
    set xrange [STATS_min - 0.08 * span : STATS_max + 0.08 * span]
}
if (!is_numeric) {
    set xtics ()
    set for [k = 1:words(values)] xtics add (word(values, k) k)
}

set multiplot layout 3, 3 margins 0.085, 0.985, 0.07, top spacing 0.085, 0.105 title heading(table) . omission
set xlabel key noenhanced offset 0, 0.5
set offsets 0, 0, graph 0.04, graph 0.04

do for [observable in cells(table, 't=NA error>0 observable=energy,density,r2,condensate,susceptibility,winding2', 'observable')] {
    where = 'observable=' . observable . ' estimator=' . \
        (cells(table, 'estimator=improved observable=' . observable, 't') eq '' ? 'closed' : 'improved')
    set title observable offset 0, -0.6
    plot for [i = 1:series] rows(table, series_where(i) . where) using (place(strcol(key))):'value':'error' \
        with yerrorbars linetype i pointsize 0.8 title series_title(i)
    unset key
}

if (fitted ne '') {
    is_named = correlators ne ''
    do for [correlator in is_named ? cells(masses, 'status=ok', 'correlator') : cells(masses, 'status=ok', 'status')] {
        set title (is_named ? correlator . ' mass' : 'mass')
        plot for [i = 1:series] rows(masses, series_where(i) . 'status=ok' . (is_named ? ' correlator=' . correlator : '')) \
            using (place(strcol(key))):'mass':'error' with yerrorbars linetype i pointsize 0.8
    }
}
unset multiplot
