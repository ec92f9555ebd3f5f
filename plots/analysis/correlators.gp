# `make analysis`: the measured correlators, with a row of panels for each estimator. A correlator that
# may oscillate is drawn connected, with its sign, and up to t = nt/2.

call 'style.gp' 7 4.6
load 'tables.gp'

table = name . '-observables'
call 'series.gp' table keys
estimators = cells(table, 'observable=radial,neutral', 'estimator')
if (words(channels) > 3) {
    stretched = 2.3 * words(channels)
    call 'style.gp' stretched 4.6
    call 'series.gp' table keys
}

set multiplot layout words(estimators), words(channels) margins 0.7 / width, 0.985, 0.1, top \
    spacing 0.56 / width, 0.06 \
    title heading(table) . omission
stats [*:*][*:*] rows(table, 'observable=radial') using 't' nooutput
reach = (STATS_max + 1) / (oscillates eq '' ? 1 : 2)
set xrange [-0.02 * reach : reach]
set xtics ceil(reach / 4.0)
if_ok(wanted) = (strcol('status') eq 'ok') == wanted ? column('value') : NaN
bars = 'with yerrorbars linetype i pointsize 0.6 linewidth 0.6'

do for [row = 1:words(estimators)] {
    set xlabel (row == words(estimators) ? it('t') : '')
    do for [channel in channels] {
        correlator = channel . (oscillates eq '' ? '' : '_connected')
        where = (oscillates eq '' ? 'value>0 ' : '') . 'observable=' . correlator . ' estimator=' . word(estimators, row)
        set title (row == 1 ? correlator : '') noenhanced offset 0, -0.6
        set ylabel (channel eq word(channels, 1) ? word(estimators, row) . ' estimator' : '')
        if (!has_rows(table, 'observable=' . correlator . ' estimator=' . word(estimators, row))) {
            set multiplot next
            continue
        }
        call (oscillates eq '' ? 'logrange.gp' : 'signedrange.gp') table where
        plot for [i = 1:series] rows(table, series_where(i) . where) using 't':(if_ok(0)):'error' \
            @bars pointtype 6 notitle, \
            for [i = 1:series] rows(table, series_where(i) . where) using 't':(if_ok(1)):'error' @bars notitle, \
            for [i = 1:series * (oscillates ne '')] rows(table, series_where(i) . where) using 't':'value' \
            with lines linetype i linewidth 0.4 notitle, @LEGEND
        unset key
        unset label 98
    }
}
unset multiplot
