# `make compare`: how much each estimator gains on the paper's best, and whether they all agree.

call 'style.gp' 7 4.4
load 'tables.gp'

observables = cells(name, '', 'observable')
count = words(observables)
tall = 0.18 * count
if (tall > height) { call 'style.gp' 7 tall }
line(shift) = shift + sum [k = 1:count] (word(observables, k) eq strcol('observable') ? k : 0)
slice(observable) = cells(name, 'observable=' . observable, 't')
label(observable) = observable . (slice(observable) eq 'NA' ? '' : '(nt/4)')

# Series 1 to 4 are the two algorithms, on closed configurations and during the worm.
algorithm(i) = i <= 2 ? 'metropolis' : 'lifted'
estimators(i) = i % 2 ? 'naive,closed' : 'improved'
series(i) = rows(name, 'algorithm=' . algorithm(i) . ' estimator=' . estimators(i))
looks = "linecolor rgb (i <= 2 ? black : blue) pointtype (i <= 2 ? 6 : 8) + 1 - i % 2 " . \
    "title algorithm_name(algorithm(i)) . (i % 2 ? ', naive or closed' : ', improved')"

set multiplot title heading(name)
set tmargin at screen 0.84
set bmargin at screen 0.11
set yrange [count + 0.5 : 0.5]
set ytics () scale 0 noenhanced
set for [k = 1:count] ytics add (label(word(observables, k)) k)
set for [k = 1:count:2] object k rectangle from graph 0, first k - 0.5 to graph 1, first k + 0.5 \
    behind fillcolor rgb pale fillstyle solid 0.4 noborder

set lmargin at screen 0.235
set rmargin at screen 0.7
set logscale x
set format x '10^{%T}'
set xrange [*<0.1 : 10<*]
from = cells(name, 'algorithm=metropolis', 'd') eq '' ? 3 : 1
set xlabel 'gain in error² × CPU time on ' . (from == 1 ? 'the best of Metropolis' : 'the naive estimator')
set key at screen 0.6, 0.93 center top maxrows 2
set arrow 1 from 1, graph 0 to 1, graph 1 nohead linecolor rgb grey dashtype 2
if (from > 1) { set xrange [0.1 : 10<*] }
plot for [i = from:4] series(i) using 'gain':(line(0.14 * (i - 2.5))) @looks

set lmargin at screen 0.745
set rmargin at screen 0.985
unset logscale x
unset key
unset ytics
set format x '%h'
set xtics 2
set xrange [*<-4 : 4<*]
set xlabel 'errors from the best of Lifted'
set arrow 1 from 0, graph 0 to 0, graph 1
plot for [i = from:4] series(i) using 'deviation':(line(0.14 * (i - 2.5))) @looks
unset multiplot
