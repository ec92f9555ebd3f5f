# `make analysis`: a curve for each size against the coupling. The band is where the two largest cross.

call 'style.gp' 7 5.6
load 'tables.gp'

table = name . '-observables'
crossings = name . '-crossings'
others = ''
do for [key in keys] { others = others . (key eq coupling ? '' : key . ' ') }
call 'series.gp' table others

observables = ''
do for [observable in 'xi winding2 chi energy'] {
    if (cells(table, 'error>0 observable=' . observable, 'nt') ne '') { observables = observables . observable . ' ' }
}
label(observable) = observable eq 'xi' ? it('ξ') . ' / ' . NT : observable eq 'winding2' ? \
    'scaled winding ⟨' . it('W') . '²⟩' : observable eq 'chi' ? it('χ') : observable
scaled(observable, cell) = column(cell) / (observable eq 'xi' ? column('nt') : 1)

set multiplot layout (words(observables) + 1) / 2, 2 margins 0.1, 0.975, 0.08, top spacing 0.11, 0.09 \
    title heading(table) . omission
set xlabel coupling noenhanced offset 0, 0.5
set autoscale xfix
set offsets graph 0.05, graph 0.05, graph 0.04, graph 0.04
stats rows(table, 'observable=r2') using (column(coupling)) nooutput
least = (STATS_max - STATS_min) / 5
decade = 10.0 ** floor(log10(least))
if (least < 1e100) { set xtics decade * (least <= decade ? 1 : least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10) }

do for [observable in observables] {
    where = 'observable=' . observable
    sizes = cells(crossings, where . ' status=ok', 'larger')
    unset object 1
    unset label 1
    if (sizes ne '' && words(others) == 1) {
        best = where . ' larger=' . word(sizes, words(sizes))
        at = cell(crossings, best, 'crossing')
        error = cell(crossings, best, 'error')
        set object 1 rectangle from first at - error, graph 0 to first at + error, graph 1 \
            behind fillcolor rgb pale fillstyle solid noborder
        set label 1 measured(at, error) at graph 0.04, 0.92 front
    }
    set ylabel label(observable)
    plot for [i = 1:series] rows(table, series_where(i) . where . ' error>0') \
        using (column(coupling)):(scaled(observable, 'value')):(scaled(observable, 'error')) \
        with yerrorlines linetype i pointsize 0.7 title series_title(i)
    unset key
}
unset multiplot
