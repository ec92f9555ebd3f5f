# Fig. 13: the condensate, measured with four sources and fitted to the correlators without one.

call 'style.gp' 7 3.7
load 'tables.gp'

direct = 'fig13-direct'
fits = 'fig13-fits'
sources = cells(direct, '', 'source')

set title heading(direct) offset 0, -0.5
set xlabel MU
set ylabel 'condensate ' . CONDENSATE
set offsets 0.01, 0.01, 0, 0
set autoscale xfix
set yrange [0:*]
set key outside right center samplen 3 spacing 1.4

plot for [i = 1:words(sources)] rows(direct, 'source=' . word(sources, i)) \
        using 'mu':'value':'error' with yerrorlines \
        linecolor rgb (i % 2 ? black : grey) dashtype i pointtype 2 * i + 2 pointsize 0.8 \
        title 'direct, ' . SOURCE . ' = ' . power_of_ten(number(word(sources, i))), \
    rows(fits, 'method=fit_charged') using 'mu':'value':'error' with yerrorbars \
        linecolor rgb blue pointtype 5 pointsize 0.8 title 'charged fit, ' . SOURCE . ' = 0', \
    rows(fits, 'method=fit_radial') using 'mu':'value':'error' with yerrorbars \
        linecolor rgb red pointtype 7 pointsize 0.7 title 'radial fit, ' . SOURCE . ' = 0'
