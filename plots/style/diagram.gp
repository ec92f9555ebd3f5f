# Drawing code for the diagrams of the worm's moves. After style.gp, a script loads this file and
# evaluates the commands that its functions return. The page is measured in lattice spacings, from
# the bottom left, and positions count from `origin`.

spacing = 0.46    # one lattice spacing, in inches
page_width = width / spacing
page_height = height / spacing

# A position on the page, as a complex number.
xy(x, y) = x + {0, 1} * y
origin = xy(0, 0)
at(z) = sprintf('%f, %f', real(origin + z), imag(origin + z))
toward(from, to) = (to - from) / abs(to - from)

set margins 0, 0, 0, 0
set xrange [0:page_width]
set yrange [0:page_height]
unset border
unset tics
unset key
finish = 'plot NaN'

# An italic variable with a subscript.
sub(name, index) = it(name) . '_{' . index . '}'
phi = it('φ')
phi_star = it('φ') . '*'
site_x = it('x')
site_y = it('y')
site_start = sub('x', '0')
site_next = it('x') . ' + ' . it('ν̂')
flux_here = sub('k', it('x') . ',' . it('ν'))

write(z, words, how) = sprintf('set label "%s" at %s %s front;', words, at(z), how)
text(z, words) = write(z, words, 'center')
text_left(z, words) = write(z, words, 'left')
ink(colour) = sprintf(" textcolor rgb '%s'", colour)

# The command for a straight line. In each layer gnuplot draws objects, then labels, then arrows.
line(from, to, colour, thickness, how) = \
    sprintf("set arrow from %s to %s linecolor rgb '%s' linewidth %f %s;", \
            at(from), at(to), colour, thickness, how)
disc(z, radius, edge, face) = \
    sprintf("set object circle at %s size %f front fillcolor rgb '%s' ", at(z), radius, face) . \
    sprintf("fillstyle solid border rgb '%s' linewidth 1.2;", edge)
polygon(a, b, c, d, edge, face) = \
    sprintf('set object polygon from %s to %s to %s to %s to %s ', at(a), at(b), at(c), at(d), at(a)) . \
    sprintf("front fillcolor rgb '%s' fillstyle solid border rgb '%s' linewidth 1.2;", face, edge)
tip(z, along, colour) = polygon(z, z + along * xy(-0.17, 0.06), z - along * 0.14, \
                                z + along * xy(-0.17, -0.06), colour, colour)
arrow(from, to, colour) = line(from, to - 0.1 * toward(from, to), colour, 1, 'nohead back') . \
                          tip(to, toward(from, to), colour)

# The symbol for a field. Fields, monomers and flux differ in shape and filling, to be legible in grey.
diamond(z, face) = polygon(z + 0.17, z + xy(0, 0.17), z - 0.17, z - xy(0, 0.17), red, face)
draw_phi(z) = diamond(z, red)
draw_phi_star(z) = diamond(z, '#ffffff')
raised(z) = disc(z, 0.115, blue, '#ffffff')
lowered(z) = disc(z, 0.115, blue, blue)
flux_line(from, to, colour, thickness) = line(from, to, colour, thickness, 'nohead back') . \
    tip((from + to) / 2 + 0.1 * toward(from, to), toward(from, to), colour)
flux(from, to) = flux_line(from, to, black, 1.6)
new_flux(from, to) = flux_line(from, to, green, 2.8)

# The horizontal offset of each of two symbols that share a site.
aside = 0.16

# A thin grey line.
rule(from, to) = line(from, to, '#c4c4c4', 0.7, 'nohead back')
verticals(columns, rows) = columns == 0 ? '' : verticals(columns - 1, rows) . \
    rule(xy(columns - 1, -0.3), xy(columns - 1, rows - 0.7))
horizontals(columns, rows) = rows == 0 ? '' : horizontals(columns, rows - 1) . \
    rule(xy(-0.3, rows - 1), xy(columns - 0.7, rows - 1))
# A lattice of sites from (0, 0) to (`columns` - 1, `rows` - 1).
lattice(columns, rows) = verticals(columns, rows) . horizontals(columns, rows)

# Arrows for a move and its inverse between two panels, with the texts `above` and `below`.
move(z, half, above, below) = \
    arrow(z + xy(-half, 0.1), z + xy(half, 0.1), black) . \
    arrow(z + xy(half, -0.1), z + xy(-half, -0.1), grey) . \
    text(z + xy(0, 0.5), above) . text(z - xy(0, 0.5), below)
shift(variable, sign) = variable . ' → ' . variable . ' ' . sign . ' 1'

# The text of a legend's entry, to the right of its symbol at `z`.
entry(z, words) = text_left(z + 0.3, words)
key_phi(z, words) = draw_phi(z) . entry(z, phi . words)
key_phi_star(z, words) = draw_phi_star(z) . entry(z, phi_star . words)
key_raised(z) = raised(z) . entry(z, it('p') . ' raised by 1')
key_lowered(z) = lowered(z) . entry(z, it('p') . ' lowered by 1')
key_flux(z) = flux(z - 0.6, z + 0.1) . entry(z, 'unit of flux ' . it('k'))
key_new_flux(z) = new_flux(z - 0.6, z + 0.1) . entry(z, 'new unit of flux')

# Where Figs. 1, 2 and 5 draw the worm before a move; `right_panel` shows it afterwards.
left_panel = xy(0.6, 1.3)
right_panel = xy(9.6, 1.3)
between_panels = xy(7.6, 2.8)
tail = xy(0, 1)
head = xy(2, 2)
name_site(z, words) = text_left(z + xy(0.13, -0.34), words)
worm(columns, rows) = lattice(columns, rows) . flux(tail, tail + 1) . flux(tail + 1, head - 1) . \
    flux(head - 1, head) . draw_phi(tail) . name_site(tail, site_start) . name_site(head, site_x)
