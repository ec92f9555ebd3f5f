# PRESET=quick: few sweeps and points, and smaller lattices for all but the correlators.

disordered.keys := sweeps=1e4 blocks=64
ordered.keys := sweeps=1e4 blocks=64
near-critical.keys := sweeps=1e4 blocks=64
autocorrelation.keys := ns=4 mu=0.6:1.2:0.2 sweeps=2000 thermalize=200
autocorrelation-lifted.keys := ns=4 mu=0.6:1.2:0.2 sweeps=2000
worm-length.keys := ns=4 mu=0.6:1.2:0.2 sweeps=500 thermalize=100
correlator-error.keys := ns=4 nt=32,64 mu=0.6:1.2:0.15 sweeps=1000 thermalize=100
source-scan.keys := ns=4 nt=24,64 source=1e-4,1e-3,3e-3,1e-2,3e-2 sweeps=2000
direct-condensate.keys := ns=4 nt=64 mu=0.7:1.2:0.1 source=1e-1,1e-2,1e-3,1e-4 sweeps=2000
zero-source.keys := ns=4 nt=64 mu=0.7:1.2:0.025 sweeps=4000
zero-source-cold.keys := ns=4 nt=256 mu=0.7,0.75,0.8:0.9:0.005,1:1.2:0.1 sweeps=2000
two-starts.keys := ns=4 nt=256 start_winding=0,24
compare.keys := ns=4 nt=32 sweeps=1e4
