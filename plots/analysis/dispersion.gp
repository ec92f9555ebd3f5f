# `make analysis`: the energy against the momentum. Open symbols are not ok. Lines are the free
# lattice dispersion relation, with the mass at rest.

call 'style.gp' 5 3.8
load 'tables.gp'

table = name . '-dispersion'
call 'series.gp' table keys
resting = word(cells(table, '', 'correlator'), 1)
momentum(correlator) = correlator eq resting ? 0 : correlator[strlen(resting) + 3:] + 0
points = "using (2 * pi * momentum(strcol('correlator')) / column('ns')):(telling('mass')):'error' with yerrorbars"

do for [i = 1:series] {
    where = series_where(i) . 'status=ok correlator=' . resting
    mass = !has_rows(table, where) ? 'NaN' : sprintf('%.17e', cell(table, where, 'mass'))
    eval sprintf('mass_%d = %s; shift_%d = %.17e', i, mass, i, 2 * cell(table, series_where(i), 'mu'))
}
free(i, p) = acosh(cosh(value('mass_' . i) + value('shift_' . i)) + 1 - cos(p)) - value('shift_' . i)

stats rows(table, '') using (2 * pi * momentum(strcol('correlator')) / column('ns')) nooutput
set multiplot title heading(table) . omission
set tmargin at screen top
set xrange [-0.05 * STATS_max : 1.05 * STATS_max]
set yrange [0:1<*]
set xlabel 'momentum ' . it('p')
set ylabel 'energy, from the ' . resting . ' correlator'
# Plotting the line at 0 gives gnuplot a y range even if no fit gave a mass.
plot 0 linecolor rgb black linewidth 0.5 notitle, for [i = 1:series] free(i, x) linetype i linewidth 0.7 notitle, \
    for [i = 1:series] rows(table, series_where(i) . 'error>0') @points linetype i pointtype 6 notitle, \
    for [i = 1:series] rows(table, series_where(i) . 'status=ok') @points linetype i notitle, @LEGEND
unset multiplot
