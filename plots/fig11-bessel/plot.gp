# Fig. 11: the condensate of a perfectly ordered field, and its susceptibility with the peaks.

call 'style.gp' 7 2.8
load 'tables.gp'

table = 'fig11-bessel.tsv'
extents = '24 64 128 256'
volume(i) = 64 * word(extents, i)
rows(kind, i, name) = strcol('kind') eq kind && column('volume') == volume(i) ? column(name) : NaN
stats table using (strcol('kind') eq 'peak' ? column('z') : NaN) nooutput name 'peak'

set multiplot layout 1, 2 margins 0.085, 0.975, 0.17, 0.96 spacing 0.1
set logscale x
set autoscale xfix
set format x '10^{%T}'
set xlabel 'source {/:Italic r_s}'

set ylabel '{/:Italic f}({/:Italic r_sV}),  {/:Italic f} = {/:Italic I}_1/{/:Italic I}_0'
set yrange [0:1.05]
set key bottom right title 'volume {/:Italic V}'
plot for [i = 1:4] table using 'source':(rows('curve', i, 'condensate')) \
         with lines linetype i linewidth 1.3 notitle, \
     for [i = 1:4] table using 'source':(rows('peak', i, 'condensate')) \
         with linespoints linetype i title '8^2 × ' . word(extents, i)

set ylabel '{/:Italic r_s} d{/:Italic f}({/:Italic r_sV})/d{/:Italic r_s}'
set yrange [0:0.45]
set ytics 0.1
unset key
set label sprintf('peaks at {/:Italic r_sV} = %.4f', peak_mean) at graph 0.97, 0.93 right
plot for [i = 1:4] table using 'source':(rows('curve', i, 'susceptibility')) \
         with lines linetype i linewidth 1.3, \
     for [i = 1:4] table using 'source':(rows('peak', i, 'susceptibility')) linetype i
unset multiplot
