# Fig. 2: with a source, the head can jump to any site, and two monomers carry its charge.

call 'style.gp' 7 2.3
load 'diagram.gp'

target = xy(4, 1)

origin = left_panel
eval worm(6, 4) . draw_phi_star(head)

origin = right_panel
eval worm(6, 4) . raised(head) . lowered(target - aside) . draw_phi_star(target + aside)
eval name_site(target, site_y)

origin = xy(0, 0)
eval move(between_panels, 1.1, 'jump', shift(sub('p', site_x), '+'))
eval text(between_panels - xy(0, 0.95), shift(sub('p', site_y), '−'))
eval key_phi(xy(0.9, 0.4), ', the tail') . key_phi_star(xy(3.3, 0.4), ', the head')
eval key_flux(xy(6.6, 0.4)) . key_raised(xy(9.4, 0.4)) . key_lowered(xy(12.2, 0.4))
eval finish
