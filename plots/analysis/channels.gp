# call 'channels.gp' NAME: without a source the angular correlator is the radial one, and is not drawn.

has_source = kind ne 'spec' || cells(ARG1 . '-observables', 'source>0', 'source') ne ''
without(list, word) = (at = strstrt(list, word), at == 0 ? list : list[:at - 1] . list[at + strlen(word):])
if (!has_source) {
    correlators = without(correlators, 'angular')
    channels = without(channels, 'angular')
}
