# Prints `rows` values of an AR(1) series with variance 1 and integrated autocorrelation time `tau`,
# as mean + scale * x. Its generator is Park and Miller's, which every awk computes alike.

function uniform() {
    state = state * 48271 % 2147483647
    return state / 2147483647
}

function normal() {
    return sqrt(-2 * log(uniform())) * cos(6.283185307179586 * uniform())
}

BEGIN {
    state = 1234567 * (seed + 1) % 2147483647
    scale = scale == "" ? 1 : scale
    memory = (2 * tau - 1) / (2 * tau + 1)
    x = normal()
    for (row = 0; row < rows; row++) {
        printf "%.12g\n", mean + scale * x
        x = memory * x + sqrt(1 - memory * memory) * normal()
    }
}
