# Fig. 15: the probabilities with which the worm of arXiv:1602.09017 chooses its moves. The ratio of the
# probabilities of a move and of its inverse enters the acceptance test.

call 'style.gp' 7 6.7
load 'diagram.gp'

# Half the size of the box that stands for a state of the worm.
half_width = 1.25
half_height = 0.62
corner(z, right, up) = z + xy(right * half_width, up * half_height)
box(z, face) = polygon(corner(z, -1, -1), corner(z, 1, -1), corner(z, 1, 1), corner(z, -1, 1), grey, face)
state(z, words) = box(z, '#f4f4f4') . text(z - xy(0, 0.3), words)
symbol(z, offset) = z + xy(offset, 0.22)
field(name, site) = name . '(' . site . ') '

stroke(from, to) = line(from, to, black, 1, 'nohead back')
chance(z, words, how) = write(z, words, how . ink(blue))
named(z, name, words, how) = write(z + xy(0, 0.22), name, how) . chance(z - xy(0, 0.22), words, how)

# A labelled arrow for a move from one state's box to the box below. up() is its inverse.
down(top, bottom, name, words) = arrow(corner(top, -0.1, -1), corner(bottom, -0.1, 1), black) . \
    named((top + bottom) / 2 - 0.3, name, words, 'right')
up(top, bottom, name, words) = arrow(corner(bottom, 0.1, 1), corner(top, 0.1, -1), black) . \
    named((top + bottom) / 2 + 0.3, name, words, 'left')

# An arrow from a box back to itself, for moves that keep the kind of state.
loop(z) = stroke(corner(z, 1, 0.5), corner(z, 1.45, 0.5)) . \
    stroke(corner(z, 1.45, 0.5), corner(z, 1.45, -0.5)) . \
    arrow(corner(z, 1.45, -0.5), corner(z, 1, -0.5), black)
item(z, row, name, words) = text_left(z + xy(2.1, 0.42 * row), name) . \
    chance(z + xy(5.9, 0.42 * row), words, 'left')

# A bar along the right margin, which names the routine of arXiv:1602.09017 for the moves beside it.
routine(top, bottom, name) = line(xy(14.4, top), xy(14.4, bottom), grey, 2, 'nohead') . \
    write(xy(14.75, (top + bottom) / 2), name, 'center rotate by 90')

nc = sub('n', it('c'))
d = it('d')
m = it('m')
opening = '1/(4' . nc . ')'
one_move = '1/(2' . m . ')'
update(name) = 'update of ' . it(name)
worm_moves(z) = loop(z) . item(z, 1.5, 'hop, in each direction', one_move) . \
    item(z, 0.5, 'jump to another site', one_move) . \
    item(z, -0.5, update('l'), d . '/' . m) . item(z, -1.5, update('q'), '1/' . m)

single = xy(6.6, 13.7)
closed = single - xy(0, 2.6)
pair = closed - xy(0, 2.6)
apart = pair - xy(0, 2.6)
alike = apart - xy(0, 2.6)

eval routine(14.35, 11.85, 'condensate worm')
eval state(single, field(phi_star, site_x)) . draw_phi_star(symbol(single, 0)) . loop(single)
eval item(single, 1, 'hop, in each direction', '1/(8' . d . ')')
eval item(single, 0, update('l'), '1/4') . item(single, -1, update('q'), '1/4')
eval down(single, closed, 'close on a monomer', '1/4')
eval up(single, closed, 'open on a monomer at ' . site_start, opening)

eval box(closed, pale) . text(closed + xy(0, 0.2), 'closed') . text(closed - xy(0, 0.2), 'configuration')
eval loop(closed) . item(closed, 0, 'shift of ' . site_start, '1/2')
eval down(closed, pair, 'open at ' . site_start, opening) . up(closed, pair, 'close', '1/2')

eval routine(10.35, 2.5, 'correlator worm')
eval state(pair, field(phi, site_start) . field(phi_star, site_start))
eval draw_phi(symbol(pair, -0.18)) . draw_phi_star(symbol(pair, 0.18))
eval down(pair, apart, 'each hop, or a jump', one_move) . up(pair, apart, 'its inverse', one_move)

eval state(apart, field(phi, site_start) . field(phi_star, site_x)) . worm_moves(apart)
eval draw_phi(symbol(apart, -0.55)) . draw_phi_star(symbol(apart, 0.55))
eval down(apart, alike, 'head change', one_move) . up(apart, alike, 'its inverse', one_move)

eval state(alike, field(phi, site_start) . field(phi, site_y)) . worm_moves(alike)
eval draw_phi(symbol(alike, -0.55)) . draw_phi(symbol(alike, 0.55))

eval arrow(pair - 3.9, corner(pair, -1, 0), black) . stroke(pair - 3.9, alike - 3.9)
eval arrow(alike - 3.9, corner(alike, -1, 0), black) . named(apart - 4.1, 'head change', one_move, 'right')

eval rule(xy(0.2, 2.1), xy(15, 2.1))
eval key_phi(xy(0.5, 1.65), '') . key_phi_star(xy(1.7, 1.65), '')
eval chance(xy(3.2, 1.65), 'probability of choosing the move', 'left')
eval text_left(xy(9, 1.65), site_start . ': the tail;  ' . site_x . ', ' . site_y . ': the head')
eval text_left(xy(0.3, 1.15), 'Each state has a mirror image, with ' . phi . ' and ' . phi_star . \
               ' exchanged, which is opened equally often.')
eval text_left(xy(0.3, 0.7), 'With a source, ' . nc . ' = 2 and ' . m . ' = 2' . d . ' + 2. Without one, ' . \
               nc . ' = 1 and ' . m . ' = 2' . d . ', and there is no condensate')
eval text_left(xy(0.3, 0.25), 'worm, jump, head change or ' . update('q') . '.')
eval finish
