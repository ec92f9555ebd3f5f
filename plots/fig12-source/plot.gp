# Fig. 12: the condensate and the susceptibility against the source, simulated and reweighted.

call 'style.gp' 7 7
load 'tables.gp'

points = 'fig12-points'
curves = 'fig12-slopes'
extents = cells(points, '', 'nt')
mus = cells(points, '', 'mu')
series(mu, i) = 'mu=' . mu . ' nt=' . word(extents, i)

# A reweighted point whose status is not ok leaves a gap in the curve.
set datafile missing
reweighted(name, errors) = \
    strcol('status') eq 'ok' ? moved(name, errors) : NaN

set multiplot layout words(mus), 2 margins 0.09, 0.975, 0.065, 0.955 spacing 0.1, 0.045 \
    title heading(points)
set format x '10^{%T}'
stats rows(points, '') using 'source' nooutput
set xrange [STATS_min / 1.3 : STATS_max * 1.3]
set logscale x
set key bottom right

do for [mu in mus] {
    # In the disordered phase the condensate is proportional to the source, so the y axis is
    # logarithmic.
    if (number(mu) < 0.8) {
        set logscale y
        set format y '10^{%T}'
        set autoscale y
    } else {
        unset logscale y
        set format y '%h'
        set yrange [0:*]
    }
    set xlabel (mu eq word(mus, words(mus)) ? 'source ' . SOURCE : '')
    set label 1 MU . ' = ' . mu at graph 0.04, 0.92 front
    do for [name in 'condensate susceptibility'] {
        set ylabel name . ' ' . (name eq 'condensate' ? CONDENSATE : it('χ_r'))
        plot for [i = 1:words(extents)] rows(curves, series(mu, i)) \
                using 'source':(reweighted(name, -1)):(reweighted(name, 1)) \
                with filledcurves linetype i fillstyle transparent solid 0.25 noborder notitle, \
            for [i = 1:words(extents)] rows(curves, series(mu, i)) \
                using 'source':(reweighted(name, 0)) with lines linetype i notitle, \
            for [i = 1:words(extents)] rows(points, series(mu, i) . ' observable=' . name) \
                using 'source':'value':'error' with yerrorbars linetype i \
                title NT . ' = ' . word(extents, i)
        unset key
    }
}
unset multiplot
