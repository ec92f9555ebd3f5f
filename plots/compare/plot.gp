# `make compare`: each estimator's gain over the paper's best, and its distance from the lifted worm's
# best. If there is only one estimator, the plot shows relative errors. Grey symbols are not ok.

call 'style.gp' 7 4.4
load 'tables.gp'

observables = cells(name, '', 'observable')
count = words(observables)
tall = 0.18 * count
if (tall > height) { call 'style.gp' 7 tall }
line(shift) = shift + sum [k = 1:count] (word(observables, k) eq strcol('observable') ? k : 0)
slice(observable) = cells(name, 'observable=' . observable, 't')
faults(observable) = word(without(cells(name, 'observable=' . observable, 'status'), 'ok'), 1)
label(observable) = (faults(observable) eq '' ? '' : '[' . faults(observable) . '] ') . observable . \
    (slice(observable) eq 'NA' ? '' : '(nt/4)')

# Series 1 and 2 are Metropolis, and 3 and 4 lifted. The odd ones are naive, and the even ones improved.
algorithm(i) = i <= 2 ? 'metropolis' : 'lifted'
estimators(i) = i % 2 ? 'naive,closed' : 'improved'
series(i, where) = rows(name, where . ' algorithm=' . algorithm(i) . ' estimator=' . estimators(i))
from = !has_rows(name, 'algorithm=metropolis') ? 3 : 1
to = has_rows(name, 'algorithm=lifted') ? 4 : 2
has_naive = has_rows(name, 'estimator=naive')
has_rivals = has_rows(name, 'deviation>-1e300')
colour(i) = i <= 2 ? black : blue
symbol(i) = (i <= 2 ? 6 : 8) + 1 - i % 2
tint(i) = int('0x' . (strcol('status') eq 'ok' ? colour(i) : '#b0b0b0')[2:])
legend = "for [i = from:to] keyentry with points linecolor rgb colour(i) pointtype symbol(i) title " . \
    "algorithm_name(algorithm(i)) . (i % 2 == 0 ? ', improved' : has_naive ? ', naive or closed' : ', closed')"
points = "(line(0.14 * (i - 2.5))):(tint(i)) linecolor rgb variable pointtype symbol(i) notitle"

set multiplot title heading(name) . \
    (has_naive ? '' : "\n{/*0.9 Without a source there is no naive estimator.}")
set tmargin at screen 1 - 0.8 / height
set bmargin at screen 0.5 / height
set yrange [count + 0.5 : 0.5]
set ytics () scale 0 noenhanced
set for [k = 1:count] ytics add (label(word(observables, k)) k)
set for [k = 1:count:2] object k rectangle from graph 0, first k - 0.5 to graph 1, first k + 0.5 \
    behind fillcolor rgb pale fillstyle solid 0.4 noborder

set lmargin at screen 0.33
set rmargin at screen (has_rivals ? 0.74 : 0.97)
set key at screen 0.62, 1 - 0.42 / height center top maxrows 2
shown(unused) = has_rivals ? column('gain') : column('value') == 0 ? NaN : column('error') / abs(column('value'))
drawable = has_rivals ? 'gain>0' : 'error>0'
set xlabel !has_rivals ? 'relative error' : \
    'gain in error² × CPU time on ' . (from == 1 ? 'Metropolis’s best' : 'the naive estimator')
if (has_rivals) { set arrow 1 from 1, graph 0 to 1, graph 1 nohead linecolor rgb grey dashtype 2 }
STATS_min = STATS_max = 1
if (has_rows(name, drawable)) {
    stats [*:*][*:*] rows(name, drawable) using (shown(0)) nooutput
}
set xrange [STATS_min / 10 : STATS_max * 10]
set logscale x
set format x '10^{%T}'
plot @legend, for [i = from:to] series(i, drawable) using (shown(0)):@points

if (has_rivals) {
    set lmargin at screen 0.77
    set rmargin at screen 0.985
    unset logscale x
    unset key
    unset ytics
    set format x '%h'
    set xtics autofreq
    set xrange [*<-4 : 4<*]
    set xlabel 'errors from Lifted’s best'
    set arrow 1 from 0, graph 0 to 0, graph 1
    plot for [i = from:to] series(i, '') using 'deviation':@points
}
unset multiplot
