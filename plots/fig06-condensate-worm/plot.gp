# Fig. 6: a worm with one external field, which begins and ends on a monomer.

call 'style.gp' 7 1.85
load 'diagram.gp'

start = xy(0, 1)
next = start + 1

origin = xy(0.65, 1.3)
eval lattice(3, 3) . lowered(start - aside) . draw_phi_star(start + aside) . name_site(start, site_x)

origin = xy(6.6, 1.3)
eval lattice(3, 3) . lowered(start) . new_flux(start, next) . draw_phi_star(next)
eval name_site(start, site_x) . name_site(next, site_next)

origin = xy(12.55, 1.3)
eval lattice(3, 3) . lowered(start) . flux(start, next) . raised(next)
eval name_site(start, site_x) . name_site(next, site_next)

origin = xy(0, 0)
eval move(xy(4.62, 2.3), 1.1, 'hop', shift(flux_here, '+'))
eval move(xy(10.57, 2.3), 1.1, 'close', shift(sub('p', site_x . '+' . it('ν̂')), '+'))
eval key_phi_star(xy(0.5, 0.4), ', the head') . key_lowered(xy(3.1, 0.4)) . key_raised(xy(6.1, 0.4))
eval key_new_flux(xy(9.4, 0.4)) . key_flux(xy(12.8, 0.4))
eval finish
