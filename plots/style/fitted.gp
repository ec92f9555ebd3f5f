# Figs. 7 and 9: call 'fitted.gp' FIGURE draws that figure's connected correlators with their fits. Both
# estimators' masses come from the same fit window, so that their errors compare.

curves = ARG1 . '-correlators'
masses = ARG1 . '-same-window'
nt = cell(curves, '', 'nt')

mass_text(where, symbol, value, error) = cells(masses, where, error) eq 'NA' ? '' : \
    symbol . ' = ' . measured(cell(masses, where, value), cell(masses, where, error)) . "\n"
masses_text(where) = cells(masses, where, 'status') ne 'ok' ? "no window suits\nboth estimators" : \
    mass_text(where, it('m'), 'mass', 'error') . \
    mass_text(where, it('m') . '′', 'mass2', 'mass2_error') . \
    '{/*0.85 from ' . it('t') . ' = ' . cells(masses, where, 'tmin') . '}'

set multiplot layout 2, 3 margins 0.1, 0.985, 0.1, 0.885 spacing 0.08, 0.025 title heading(curves)
set xrange [-1.5:nt + 0.5]
set xtics nt / 4
unset key

do for [estimator in 'naive improved'] {
    is_top = estimator eq 'naive'
    set format x (is_top ? '' : '%h')
    set xlabel (is_top ? '' : it('t'))
    do for [i = 1:3] {
        correlator = 'correlator=' . word('charged_connected radial_connected angular', i)
        where = correlator . ' estimator=' . estimator

        # Both rows of panels use the y range of the improved estimator.
        scale = correlator . ' estimator=improved'
        call 'logrange.gp' curves scale

        set title (is_top ? word('charged radial angular', i) : '') offset 0, -0.6
        set ylabel (i == 1 ? estimator . ' connected ' . it('G') . '(' . it('t') . ')' : '')
        set label 1 masses_text(where) at graph 0.5, 0.92 center front
        plot rows(curves, where . ' value>0') using 't':'value':'error' with yerrorbars \
                linestyle estimator_style(estimator) pointsize 0.55 linewidth 0.6, \
            rows(curves, where . ' in_window=1') using 't':'fit' with lines linecolor rgb blue
    }
}
unset multiplot
