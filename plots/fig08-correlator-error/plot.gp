# Fig. 8: the error of the radial correlator at t = nt/2, for both estimators and both algorithms.

call 'style.gp' 7 3.3
load 'tables.gp'

table = 'fig08-errors'
extents = cells(table, '', 'nt')
curve(nt, algorithm, estimator) = \
    rows(table, sprintf('nt=%s algorithm=%s estimator=%s error>0', nt, algorithm, estimator))

set multiplot layout 1, 2 margins 0.09, 0.985, 0.14, 0.9 spacing 0.07 title heading(table)
set format y '10^{%T}'
set offsets 0.03, 0.03, 0, 0
set autoscale xfix
set xlabel MU
set ylabel 'error of ⟨' . it('r') . '(0) ' . it('r') . '(' . NT . '/2)⟩'
stats [*:*][*:*] rows(table, 'error>0') using 'error' nooutput
set yrange [STATS_min / 3 : STATS_max * 30]
set logscale y
set key top left samplen 3

do for [nt in extents] {
    set label 1 NT . ' = ' . nt . ',  ' . cells(table, 'nt=' . nt, 'sweeps') . ' sweeps' \
        at graph 0.96, 0.07 right
    plot for [algorithm in 'metropolis lifted'] for [estimator in 'naive improved'] \
        curve(nt, algorithm, estimator) using 'mu':'error' with linespoints \
        linestyle estimator_style(estimator) dashtype 1 + (algorithm eq 'lifted') \
        pointtype (algorithm eq 'lifted' ? 8 : 6) + (estimator eq 'improved') \
        title algorithm_name(algorithm) . ', ' . estimator
    unset key
    unset ylabel
}
unset multiplot
