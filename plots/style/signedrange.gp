# call 'signedrange.gp' TABLE WHERE sets a y axis for a correlator that changes sign: linear within the
# noise, and logarithmic on either side. It reaches ±1.5 times the spread of the values.

unset logscale y
unset nonlinear y
noise = peak = 1
if (has_rows(ARG1, ARG2 . ' error>0')) {
    stats [*:*][*:*] rows(ARG1, ARG2 . ' error>0') using 'error':'value' nooutput
    noise = 10.0 ** ceil(log10(STATS_median_x))
    peak = 1.5 * (STATS_max_y - STATS_min_y + noise)
}
set yrange [-peak:peak]
set nonlinear y via asinh(2 * y / noise) inverse noise * sinh(y) / 2
set ytics ('0' 0)
set for [power = floor(log10(noise) + 0.5):floor(log10(peak))] for [sign = -1:1:2] \
    ytics add (sprintf('%s10^{%s%d}', sign < 0 ? '−' : '', power < 0 ? '−' : '', abs(power)) sign * 10.0 ** power)
set xzeroaxis linecolor rgb grey dashtype 2
