# Fig. 3: the autocorrelation time of the energy, in worms and in sweeps, for both algorithms.

call 'style.gp' 7 4.8
load 'tables.gp'

table = 'fig03-times'
extents = cells(table, '', 'nt')
series(algorithm, i) = rows(table, 'algorithm=' . algorithm . ' nt=' . word(extents, i))

set multiplot layout 2, 2 margins 0.09, 0.985, 0.09, 0.93 spacing 0.1, 0.07 title heading(table)
set logscale y
set offsets 0.03, 0.03, 0, 0
set autoscale xfix
set key top right

do for [algorithm in 'metropolis lifted'] {
    set xlabel (algorithm eq 'lifted' ? MU : '')
    set label 1 algorithm_name(algorithm) at graph 0.04, 0.09
    do for [unit in 'worms sweeps'] {
        in_worms = unit eq 'worms'
        set ylabel it('τ') . '_{int} in ' . (in_worms ? 'units of 2' . it('dN') . ' worms' : unit)
        set format y (in_worms ? '10^{%T}' : '%h')
        plot for [i = 1:words(extents)] series(algorithm, i) \
            using 'mu':(column(in_worms ? 'tau_worms' : 'tau_int')) \
                :(column(in_worms ? 'tau_worms_error' : 'tau_error')) \
            with yerrorlines linetype i title NT . ' = ' . word(extents, i)
        unset key
    }
}
unset multiplot
