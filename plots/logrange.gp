# call 'logrange.gp' TABLE WHERE sets a logarithmic y axis for a correlator in those rows. It spans
# the signal and the noise, and is not stretched by values that are near zero by chance.

unset logscale y
STATS_min = 0.1
STATS_max = 1
if (cells(ARG1, ARG2 . ' error>0', 't') ne '') {
    stats [*:*][*:*] rows(ARG1, ARG2 . ' error>0') \
        using (abs(column('value')) > column('error') ? abs(column('value')) : column('error')) nooutput
}
room = 1.001 * (STATS_max / STATS_min) ** 0.15
set yrange [STATS_min / room : STATS_max * room]
set logscale y

# Within a decade and a half, powers of ten would leave the axis bare.
if (STATS_max / STATS_min * room ** 2 > 30) {
    set format y '10^{%T}'
    set ytics autofreq logscale
} else {
    unset logscale y
    set format y '%h'
    set ytics autofreq nologscale
}
