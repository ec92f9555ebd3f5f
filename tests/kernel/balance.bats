#!/usr/bin/env bats
# The lifted worm's step leaves the weights stationary, to the rounding of its probabilities.
# A case is one row: the most lines in a checked configuration, and a spec of up to 12 sites.
# The couplings are large, so that growing is the likelier move on some sites and shrinking on others.

load ../helpers/common

@test "balance without a source, at finite mu, in one to three dimensions" {
    balance 8 d=1 nt=3 kappa=1.3 lambda=1 mu=0.3
    balance 4 d=2 ns=3 nt=2 kappa=0.7 lambda=inf mu=0.2
    balance 3 d=3 ns=2 nt=2 kappa=0.2 lambda=0 mu=-0.2
}

@test "balance with a source, and with the slower monomers of a strong field" {
    balance 6 d=1 nt=3 kappa=0.9 lambda=1 mu=0.2 source=0.9
    balance 5 d=1 nt=3 kappa=0.3 lambda=7.5 mu=0.2 source=1e-4
    balance 5 d=1 nt=2 kappa=0.9 lambda=1 mu=0.2 source=2 field=1.5
    balance 3 d=4 ns=1 nt=2 kappa=0.4 lambda=0.1 mu=0.2 source=0.3
}

@test "balance under the pull" {
    balance 4 d=2 ns=4 nt=2 kappa=0.7 lambda=1 mu=0.2 pull=2
    balance 3 d=2 ns=3 nt=4 kappa=0.4 lambda=1 components=1 pull=1.5
    balance 3 d=2 ns=4 nt=2 kappa=1 lambda=1 mu=0.2 components=3 pull=1
}

@test "balance of real colours, with no source, one or both" {
    balance 8 d=1 nt=3 kappa=1.3 lambda=1 components=1
    balance 6 d=1 nt=3 kappa=0.9 lambda=1 components=1 source=0.7
    balance 5 d=1 nt=3 kappa=1.3 lambda=1 mu=0.2 components=3 neutral_source=0.7
    balance 5 d=1 nt=2 kappa=1.3 lambda=1 mu=0.2 components=3 neutral_source=0.7 source=2 field=1.5
    balance 4 d=1 nt=2 kappa=1.3 lambda=1 mu=0.2 components=5 neutral_source=0.7 source=0.3
}

@test "balance under flattening" {
    balance 6 d=1 nt=4 kappa=1.3 lambda=7.5 components=1 flatten=yes
    balance 5 d=1 nt=4 kappa=1.3 lambda=1 mu=0.2 components=3 flatten=yes
}

@test "balance on dense sites, and on sites with more lines than their words hold" {
    balance 4 d=2 ns=2 nt=2 kappa=0.7 lambda=1 mu=0.2 source=0.5 dense=1
    balance 3 d=4 ns=1 nt=2 kappa=0.4 lambda=0.1 mu=0.2 dense=1
    balance 130 d=1 nt=1 kappa=10 lambda=1 components=1 dense=1
    balance 20 d=1 nt=1 kappa=5 lambda=1 mu=0.2
    balance 12 d=1 nt=1 kappa=2 lambda=1 mu=0.2 source=2
}

@test "the uniform numbers that a step derives from one draw are as good as independent" {
    balance-draws
}
