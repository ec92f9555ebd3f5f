# Fig. 7: the connected correlators in the disordered phase, naive above improved.

call 'style.gp' 7 4.4
load 'tables.gp'
call 'fitted.gp' 'fig07'
