# Fig. 14: the condensate without a source, from the radial correlator's minimum and from its fit.

call 'style.gp' 7 3.7
load 'tables.gp'

table = 'fig14-condensate'
warm = word(cells(table, '', 'nt'), 1)
cold = word(cells(table, '', 'nt'), 2)

# draw(WHERE, WITH) is the command that plots both methods.
method(name, style, where, with) = sprintf("rows(table, 'method=%s_radial %s') using 'mu':'value':'error' " . \
    "with %s linestyle %d pointsize size linewidth 0.7 title '%s'", name, where, with, style, name)
draw(where, with) = 'plot ' . method('minimum', NAIVE, where, with) . ', ' . method('fit', IMPROVED, where, with)

set multiplot title heading(table)
set tmargin at screen 0.91
set bmargin at screen 0.12
set xlabel MU
set xrange [0.68:1.22]
set yrange [0:0.8]
set key top left
size = 0.7

set lmargin at screen 0.075
set rmargin at screen 0.43
set ylabel 'condensate ' . CONDENSATE
set label 1 NT . ' = ' . warm at graph 0.5, 0.95 center
eval draw('nt=' . warm, 'yerrorlines')

set lmargin at screen 0.445
set rmargin at screen 0.99
unset ylabel
unset key
set format y ''
set label 1 NT . ' = ' . cold
eval draw('nt=' . cold, 'yerrorbars')

set lmargin at screen 0.73
set rmargin at screen 0.97
set tmargin at screen 0.5
set bmargin at screen 0.19
unset xlabel
unset label 1
set xrange [0.8:0.9]
set yrange [0:*]
set format y '%g'
set xtics 0.05 offset 0, 0.3 font ',7'
set ytics 0.2 offset 0.5, 0 font ',7'
size = 0.35
eval draw('nt=' . cold . ' mu>0.79 mu<0.91', 'yerrorlines')
unset multiplot
