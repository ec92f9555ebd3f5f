# Fig. 14: the condensate without a source, from the radial correlator's minimum and from its fit. The
# paper's inset is a third panel here, so that each step of the charge has room.

call 'style.gp' 7 6.6
load 'tables.gp'

warm = rows('fig14-warm', '')
cold = rows('fig14-cold', '')
extent(table) = NT . ' = ' . cells(table, '', 'nt')

set multiplot title heading('fig14-condensate')
set margins at screen 0.085, at screen 0.93, at screen 0.725, at screen 0.955
set ylabel 'condensate ' . CONDENSATE
set xrange [0.7:1.2]
set yrange [0:0.7]
set ytics 0.2
set format x ''
set key bottom right
set label 1 extent('fig14-warm') at graph 0.02, 0.9
plot curve = 'minimum_radial', warm @BAND linecolor rgb black, \
    warm @LINE linecolor rgb black linewidth 0.8 title 'minimum', \
    curve = 'fit_radial', warm @BAND linecolor rgb red, \
    warm @LINE linecolor rgb red linewidth 0.8 title 'fit'

set margins at screen 0.085, at screen 0.93, at screen 0.41, at screen 0.71
set format x '%h'
set xlabel MU offset 0, 0.7
unset key
set label 1 extent('fig14-cold')
set object 1 rectangle from 0.8, graph 0 to 0.9, graph 1 \
    behind fillcolor rgb pale fillstyle solid 0.5 noborder
set label 2 'inset' at 0.85, graph 0.9 center textcolor rgb grey
plot curve = 'fit_radial', cold @BAND linecolor rgb red, cold @LINE linecolor rgb red linewidth 0.5, \
    curve = 'minimum_radial', cold @BAND linecolor rgb black, \
    cold @LINE linecolor rgb black linewidth 0.6

set margins at screen 0.085, at screen 0.93, at screen 0.065, at screen 0.34
unset object 1
unset label 2
set label 1 'inset, ' . extent('fig14-cold')
set xrange [0.8:0.9]
set yrange [0:0.45]
set ytics 0.1 nomirror
set y2label 'charge' textcolor rgb blue
set y2range [0:*]
set y2tics textcolor rgb blue
plot cold using 'mu':(column('density') * column('ns') ** (column('d') - 1)) axes x1y2 \
        with lines linecolor rgb blue linewidth 0.8, \
    curve = 'fit_radial', cold @BAND linecolor rgb red, cold @LINE linecolor rgb red, \
    curve = 'minimum_radial', cold @BAND linecolor rgb black, cold @LINE linecolor rgb black
unset multiplot
