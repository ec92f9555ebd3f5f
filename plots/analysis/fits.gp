# `make analysis`: for each correlator its best fit, the residuals, the effective mass, and the mass
# against the start of the fit. Shaded bands are the Akaike averages; open symbols have a bad status.

call 'style.gp' 7 7
load 'tables.gp'
correlators = fitted_in(name . '-masses')
panels = correlators eq '' ? 1 : words(correlators)
if (panels == 1) { call 'style.gp' 7 4.8 }
stretched = 2.3 * panels
if (panels > 3) { call 'style.gp' stretched 7 }

curves = name . '-curves'
masses = name . '-masses'
windows = name . '-windows'
effective = name . '-effective'
call 'series.gp' masses keys
set label 98 'Open symbols are not ok, and bands are the averages over the windows.'

# If the table has only one fit, its correlator and model are in the table's # lines, and not in columns.
lone = system("sed -n 's/^# correlator: \\([^ ]*\\).*/\\1, /p; s/^# fit: model=\\([^ ]*\\).*/\\1/p' ./" . masses . ".tsv | xargs")

set multiplot layout (panels == 1 ? 2 : 4), (panels == 1 ? 2 : panels) columnsfirst \
    margins 0.7 / width, 0.98, 0.45 / height, top spacing (panels == 1 ? 0.13 : 0.63 / width), 0.45 / height \
    title heading(masses) . omission
stats rows(curves, '') using 't' nooutput
nt = STATS_max + (STATS_min > 0 ? STATS_min : 1)
# The effective masses are drawn up to nt/2, or up to nt if the table has them that far.
reach = nt / 2.0
if (has_rows(effective, 't>' . int(reach))) { reach = nt }

# A time slice outside the fit's window leaves a gap in the fitted curve.
set datafile missing

# The conditions that select the rows of data series `i` in the present panel.
chosen(i) = series_where(i) . correlator
has_mass(i) = cells(masses, chosen(i), 'status') eq 'ok'
mass(i) = cell(masses, chosen(i), 'mass')
error(i) = cell(masses, chosen(i), 'error')

# Whether the fit is a damped oscillation, which is drawn with its sign and less the fit's constant.
is_damped = has_column(masses, 'wavenumber')
array constants[series]
shown(name) = is_damped ? column(name) - constants[i] : abs(column(name))
wave(i) = !is_damped ? '' : "\nk = " . \
    measured(cell(masses, chosen(i), 'wavenumber'), cell(masses, chosen(i), 'wavenumber_error'))
bars = 'with yerrorbars linetype i pointsize 0.5 linewidth 0.6'

do for [panel = 1:panels] {
    correlator = correlators eq '' ? '' : 'correlator=' . word(correlators, panel)
    side(text) = panel == 1 ? text : ''
    unset for [i = 1:series] object i

    set title (correlators eq '' ? lone : word(correlators, panel)) noenhanced offset 0, -0.6
    set xrange [-0.02 * nt : nt]
    set xtics ceil(nt / 4.0)
    set xlabel it('t') offset 0, 0.6
    set ylabel side(is_damped ? 'correlator − constant' : '|correlator| and fit')
    if (series == 1) {
        set label 1 (has_mass(1) ? 'm = ' . measured(mass(1), error(1)) . wave(1) : \
            'no mass: ' . cells(masses, chosen(1), 'status')) noenhanced at graph (reach < nt ? 0.5 : 0.7), 0.88 center
    }
    do for [i = 1:series] {
        known = is_damped && has_rows(masses, chosen(i) . ' constant_error>0')
        constants[i] = known ? cell(masses, chosen(i), 'constant') : NaN
    }
    call (is_damped ? 'signedrange.gp' : 'logrange.gp') curves correlator
    plot for [i = 1:series] rows(curves, chosen(i)) using 't':(shown('value')):'error' @bars notitle, \
        for [i = 1:series] rows(curves, chosen(i)) \
            using 't':(column('in_window') == 1 ? shown('fit') : NaN) with lines linetype i notitle, \
        @LEGEND
    unset key
    unset label 98
    unset title
    unset label 1

    unset logscale y
    unset nonlinear y
    unset xzeroaxis
    set format y '%h'
    set ytics autofreq nologscale
    set yrange [-4.5:4.5]
    set ylabel side('residual in errors')
    if (!has_rows(curves, correlator . ' residual<1e300')) {
        call 'empty.gp' 'no fit'
    } else {
        plot 0 linecolor rgb grey dashtype 2, \
            for [i = 1:series] rows(curves, chosen(i) . ' in_window=1') using 't':'residual' \
                linetype i pointsize 0.5
    }

    # The y range follows the fitted masses if there are any, since effective masses are far noisier.
    set yrange [0:2]
    scale = has_rows(masses, correlator . ' mass>0') ? masses : effective
    if (has_rows(scale, correlator . ' mass>0')) {
        stats [*:*][*:*] rows(scale, correlator . ' mass>0') using 'mass' nooutput
        set yrange [0.8 * STATS_min : 1.25 * STATS_max]
    }
    do for [i = 1:series] {
        if (has_mass(i)) {
            set object i rectangle from graph 0, first mass(i) - error(i) \
                to graph 1, first mass(i) + error(i) \
                behind fillcolor linetype i fillstyle transparent solid 0.3 noborder
        }
    }
    set xrange [-0.02 * reach : reach]
    set xtics ceil(reach / 4.0)
    set ylabel side('effective mass')
    if (!has_rows(effective, correlator . ' error>0')) {
        call 'empty.gp' 'none'
    } else {
        plot for [i = 1:series] rows(effective, chosen(i)) using 't':(telling('mass')):'error' @bars
    }

    if (series == 1 && has_mass(1) && 60 * error(1) < mass(1)) {
        set yrange [mass(1) - 10 * error(1) : mass(1) + 15 * error(1)]
    }
    set xlabel it('t') . '_{min}'
    set ylabel side('fitted mass')
    if (!has_rows(windows, correlator . ' error>0')) {
        call 'empty.gp' 'none'
    } else {
        plot for [i = 1:series] rows(windows, chosen(i) . ' error>0') \
                using 'tmin':(telling('mass')):'error' @bars pointtype 6, \
            for [i = 1:series] rows(windows, chosen(i) . ' status=ok') using 'tmin':'mass':'error' @bars
    }
}
unset multiplot
