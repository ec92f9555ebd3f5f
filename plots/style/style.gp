# The look of every figure. A script starts with
#
#     call 'style.gp' WIDTH HEIGHT        # in inches; 7 is the width of a page's text
#
# pipeline/dag/draw.sh runs each script beside its tables, once for each `format`, and takes the image
# from standard output. Sizes in points, line widths and symbols come out alike in both formats.

width = ARG1 + 0.0
height = ARG2 + 0.0
dpi = 200

set encoding utf8
if (format eq 'pdf') {
    set terminal pdfcairo enhanced font 'DejaVu Sans,8' fontscale 0.75 linewidth 1.5 \
        pointscale 0.5 size width in, height in background 'white'
} else {
    set terminal pngcairo enhanced font 'DejaVu Sans,8' fontscale 0.75 * dpi / 72 \
        linewidth 0.75 * dpi / 72 pointscale 0.5 * dpi / 72 size width * dpi, height * dpi
}

# Text in italics, for the name of a variable.
it(text) = '{/:Italic ' . text . '}'

# Okabe and Ito's colours, which colour-blind readers can tell apart.
black = '#000000'
red = '#d55e00'
blue = '#0072b2'
green = '#009e73'
orange = '#e69f00'
purple = '#cc79a7'
sky = '#56b4e9'
grey = '#707070'
pale = '#d9d9d9'

# Line types 1 to 8 tell series apart, by symbol too, for print in grey.
set linetype 1 linecolor rgb blue pointtype 7
set linetype 2 linecolor rgb red pointtype 5
set linetype 3 linecolor rgb green pointtype 9
set linetype 4 linecolor rgb purple pointtype 13
set linetype 5 linecolor rgb orange pointtype 11
set linetype 6 linecolor rgb sky pointtype 15
set linetype 7 linecolor rgb black pointtype 7
set linetype 8 linecolor rgb grey pointtype 5
set linetype cycle 8

set border linewidth 0.8
set tics scale 0.7, 0.35
set errorbars small
set pointintervalbox 0.01
set minussign
set format '%h'
set key reverse Left samplen 1.5 spacing 1.15
