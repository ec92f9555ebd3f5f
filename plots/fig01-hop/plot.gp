# Fig. 1: the head moves to a neighbouring site, and lays a unit of flux.

call 'style.gp' 7 2.3
load 'diagram.gp'

origin = left_panel
eval worm(6, 4) . draw_phi_star(head)

origin = right_panel
eval worm(6, 4) . new_flux(head, head + 1) . draw_phi_star(head + 1)
eval name_site(head + 1, site_next)

origin = xy(0, 0)
eval move(between_panels, 1.1, 'hop', shift(flux_here, '+'))
eval key_phi(xy(2, 0.4), ', the tail') . key_phi_star(xy(4.6, 0.4), ', the head')
eval key_flux(xy(8.1, 0.4)) . key_new_flux(xy(11.5, 0.4))
eval finish
