# `make analysis`: finite-size scaling. On the left, a curve for each size against the coupling, with
# the critical point as a band. On the right, the curves' collapse. Open symbols are not in the fit.

rows_drawn = words(scaling) + 1
tall = 0.9 + 2.3 * rows_drawn
call 'style.gp' 7 tall
load 'tables.gp'

table = name . '-observables'
fits = name . '-scaling'
collapse = name . '-collapse'
others = size
do for [key in without(without(keys, coupling), size)] {
    if (has_column(collapse, key)) { others = others . ' ' . key }
}
call 'series.gp' collapse others
set label 98 'Open symbols are not in the fit.'

label(observable) = observable eq 'xi' ? it('ξ') . ' / ' . NT : observable eq 'winding2' ? \
    'scaled winding ⟨' . it('W') . '²⟩' : observable eq 'chi' ? it('χ') : \
    observable eq 'binder' ? 'Binder ratio' : observable
symbol = it(coupling eq 'kappa' ? 'κ' : coupling eq 'mu' ? 'μ' : 'λ')
result(where, column) = measured(cell(fits, where, column), cell(fits, where, column . '_error'))
POINTS = "using 'x':'value':'error' with yerrorbars linetype i pointsize 0.7"

set multiplot layout rows_drawn, 2 margins 0.1, 0.975, 0.45 / height, top spacing 0.11, 0.5 / height \
    title heading(table) . omission
set offsets 0, 0, graph 0.04, graph 0.04
stats rows(table, coupling . '<1e300') using (column(coupling)) nooutput
span = STATS_max > STATS_min ? STATS_max - STATS_min : 1.0
from = STATS_min - span / 20
to = STATS_max + span / 20
step = round_step(span / 5)

do for [observable in scaling] {
    where = 'observable=' . observable . ' '
    status = cells(fits, where, 'status')
    has_fit = words(others) == 1 && has_rows(fits, where . 'nu_error>0')
    corner = observable eq 'binder' ? 0.1 : 0.92
    if (has_fit) {
        at = cell(fits, where, coupling)
        error = cell(fits, where, coupling . '_error')
        set object 1 rectangle from first at - error, graph 0 to first at + error, graph 1 \
            behind fillcolor rgb pale fillstyle solid noborder
        set label 1 symbol . '_c = ' . result(where, coupling) at graph 0.04, corner front
    }
    set xlabel symbol offset 0, 0.5
    set xtics step
    set xrange [from:to]
    set ylabel label(observable)
    if (!has_rows(collapse, where)) {
        call 'empty.gp' 'no value with an error'
    } else {
        plot rows(collapse, where) using (column(coupling)):'value' @UNSEEN, \
            for [i = 1:series] rows(collapse, series_where(i) . where) \
            using (column(coupling)):'value':'error' with yerrorlines linetype i pointsize 0.7 \
            notitle, @LEGEND
        unset key
        unset label 98
    }
    unset object 1
    unset label 1

    set xlabel '(' . symbol . ' / ' . symbol . '_c − 1) ' . it('L') . '^{1/' . it('ν') . '}'
    set xtics autofreq
    unset ylabel
    if (has_fit) { set label 1 it('ν') . ' = ' . result(where, 'nu') at graph 0.04, corner }
    if (status ne 'ok') { set label 2 status noenhanced at graph 0.04, corner - 0.08 * (corner > 0.5 ? 1 : -1) }
    if (!has_rows(collapse, where . 'in_fit=1')) {
        set xrange [-1:1]
        call 'empty.gp' 'no fit'
    } else {
        stats [*:*][*:*] rows(collapse, where) using 'x' nooutput
        span = STATS_max - STATS_min
        set xrange [STATS_min - span / 20 : STATS_max + span / 20]
        set xtics round_step(span / 6)
        plot rows(collapse, where) using 'x':'value' @UNSEEN, \
            for [i = 1:series] rows(collapse, series_where(i) . where . 'in_fit=0') @POINTS pointtype 6, \
            for [i = 1:series] rows(collapse, series_where(i) . where . 'in_fit=1') @POINTS
    }
    unset label 1
    unset label 2
}

set xlabel symbol
set xtics step
set xrange [from:to]
set offsets 0, 0, 0, 0
shown = 0
do for [observable in 'chi specific_heat energy'] {
    where = 'error>0 observable=' . observable
    if (shown < 2 && has_rows(table, where)) {
        shown = shown + 1
        set ylabel (observable eq 'specific_heat' ? 'specific heat' : label(observable))
        plot rows(table, where) using (column(coupling)):'value' @UNSEEN, \
            for [i = 1:series] rows(table, series_where(i) . where) \
            using (column(coupling)):'value':'error' with yerrorlines linetype i pointsize 0.7
    }
}
unset multiplot
