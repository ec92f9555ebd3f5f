END {
    claim("tau_volume", 3, "metropolis",
          "In the ordered phase the autocorrelation time, in sweeps, depends only weakly on " \
          "the volume.")
    average_power("fig03-times", "algorithm=metropolis " ORDERED, "nt", "mu",
                  "tau_int", "tau_error")
    judge("is the power of the volume", -0.5, 0.5)
}
