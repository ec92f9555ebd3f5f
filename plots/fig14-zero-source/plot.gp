# Fig. 14: the condensate without a source, from the radial correlator's minimum and from its fit.
# The inset is drawn below, where it has room to show each step of the charge.

call 'style.gp' 7 5.2
load 'tables.gp'

table = 'fig14-condensate'
warm = 'nt=' . word(cells(table, '', 'nt'), 1)
cold = 'nt=' . word(cells(table, '', 'nt'), 2)
fine = ' mu>0.799 mu<0.901'

method(name, where) = rows(table, 'method=' . name . '_radial ' . where)
bars = "using 'mu':'value':'error' with yerrorbars"
joined = "using 'mu':'value':'error' with yerrorlines"
minimum_look = "linecolor rgb black pointtype 6 pointsize size linewidth 0.7 title 'minimum'"
fit_look = "linecolor rgb red pointtype 7 pointsize size linewidth 0.7 title 'fit'"

set multiplot title heading(table)
set margins at screen 0.085, at screen 0.495, at screen 0.575, at screen 0.935
set xlabel MU offset 0, 0.5
set ylabel 'condensate ' . CONDENSATE
set xrange [0.68:1.22]
set yrange [0:0.75]
set key bottom right width 1
set label 1 NT . ' = ' . warm[4:] at graph 0.04, 0.92
size = 0.7
plot method('minimum', warm) @bars @minimum_look, method('fit', warm) @bars @fit_look

set margins at screen 0.51, at screen 0.93, at screen 0.575, at screen 0.935
set format y ''
unset ylabel
unset key
set label 1 NT . ' = ' . cold[4:] at graph 0.7, 0.92
set object 1 rectangle from 0.8, graph 0 to 0.9, graph 1 \
    behind fillcolor rgb pale fillstyle solid 0.5 noborder
set label 2 'inset' at 0.85, graph 0.75 center textcolor rgb grey
size = 0.5
plot method('minimum', cold) @bars @minimum_look, method('fit', cold) @bars @fit_look

set margins at screen 0.085, at screen 0.93, at screen 0.08, at screen 0.47
unset object 1
unset label 2
set label 1 'inset, ' . NT . ' = ' . cold[4:] at graph 0.02, 0.93
set xrange [0.799:0.902]
set yrange [0:*]
set format y '%h'
set ylabel 'condensate ' . CONDENSATE
set y2label 'charge' textcolor rgb blue
set y2range [0:*]
set y2tics textcolor rgb blue
set ytics nomirror
size = 0.6
plot rows('fig14-density', fine) using 'mu':(column('value') * column('ns') ** (column('d') - 1)) \
        axes x1y2 with lines linecolor rgb blue, \
    method('minimum', cold . fine) @joined @minimum_look, \
    method('fit', cold . fine) @joined @fit_look
unset multiplot
