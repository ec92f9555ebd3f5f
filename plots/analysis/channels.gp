# call 'channels.gp' NAME: without a source the angular correlator is the radial one, and is not drawn.

has_source = kind ne 'spec' || cells(ARG1 . '-observables', 'source>0', 'source') ne ''
if (!has_source && correlators ne '') { correlators = 'charged radial' }
