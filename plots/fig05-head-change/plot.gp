# Fig. 5: the head jumps and changes its charge, and two monomers of one sign make up for it.

call 'style.gp' 7 2.3
load 'diagram.gp'

target = xy(4, 1)

origin = left_panel
eval worm(6, 4) . draw_phi_star(head)

origin = right_panel
eval worm(6, 4) . raised(head) . raised(target - aside) . draw_phi(target + aside)
eval name_site(target, site_y)

origin = xy(0, 0)
eval move(between_panels, 1.1, 'head change', shift(sub('p', site_x), '+'))
eval text(between_panels - xy(0, 0.95), shift(sub('p', site_y), '+'))
eval key_phi(xy(0.9, 0.4), ', the tail and the new head') . key_phi_star(xy(5.7, 0.4), ', the old head')
eval key_flux(xy(9.5, 0.4)) . key_raised(xy(12.3, 0.4))
eval finish
