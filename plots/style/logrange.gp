# call 'logrange.gp' TABLE WHERE sets a logarithmic y axis for the correlator in the selected rows. The
# axis spans max(|value|, error), so a value that is near zero by chance does not stretch it.

unset logscale y
larger(a, b) = a > b ? a : b
STATS_min = 0.1
STATS_max = 1
if (has_rows(ARG1, ARG2 . ' error>0')) {
    stats [*:*][*:*] rows(ARG1, ARG2 . ' error>0') \
        using (larger(abs(column('value')), column('error'))) nooutput
}
room = 1.001 * (STATS_max / STATS_min) ** 0.15
low = STATS_min / room
high = STATS_max * room
set yrange [low:high]
set logscale y

# An axis of two decades or less gets tics at 1, 2 and 5 times each power of ten.
set format y (high / low > 100 ? '10^{%T}' : '%h')
set ytics autofreq logscale
if (high / low <= 100) {
    set ytics ()
    set for [power = floor(log10(low)):floor(log10(high))] for [digit in '1 2 5'] \
        ytics add (digit * 10.0 ** power)
}
if (high / low < 4) {
    unset logscale y
    set ytics autofreq nologscale
}
