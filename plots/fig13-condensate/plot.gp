# Fig. 13: the condensate, measured with four sources and fitted to the correlators without one.
# The charged fits are below, as ours would hide the radial one.

call 'style.gp' 7 5.4
load 'tables.gp'

direct = 'fig13-direct'
curves = rows('fig13-curves', '')
tied = rows('fig13-tied', '')
sources = cells(direct, '', 'source')

# Where a fit has no constant, its curve has a gap.
set datafile missing

set multiplot title heading(direct)
set margins at screen 0.085, at screen 0.98, at screen 0.4, at screen 0.94
set ylabel 'condensate ' . CONDENSATE
set xrange [0.69:1.21]
set yrange [0:0.8]
set format x ''
set key top left samplen 3

plot curve = 'fit_radial', curves @BAND linecolor rgb red, \
    curves @LINE linecolor rgb red title 'radial fit, ' . SOURCE . ' = 0', \
    for [i = 1:words(sources)] rows(direct, 'source=' . word(sources, i)) \
        using 'mu':'value':'error' with yerrorlines \
        linecolor rgb (i % 2 ? black : grey) dashtype i pointtype 2 * i + 2 pointsize 0.8 \
        title 'direct, ' . SOURCE . ' = ' . power_of_ten(number(word(sources, i)))

set margins at screen 0.085, at screen 0.98, at screen 0.08, at screen 0.385
set format x '%h'
set xlabel MU offset 0, 0.5
set yrange [0:0.69]
set ytics 0.2
curve = 'fit_charged'
plot tied @BAND linecolor rgb pale, curves @BAND linecolor rgb blue, \
    tied @LINE linecolor rgb green linewidth 0.7 title 'charged fit, one amplitude (the paper’s)', \
    curves @LINE linecolor rgb blue linewidth 0.7 title 'charged fit, two amplitudes'
unset multiplot
