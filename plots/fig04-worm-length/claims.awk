END {
    claim("worm_length", 4, "metropolis",
          "In the ordered phase the worm’s length grows as the volume.")
    average_power("fig04-lengths", "algorithm=metropolis " ORDERED, "nt", "mu", "value", "error")
    judge("is the power of the volume", 0.9, 1.1)
}
