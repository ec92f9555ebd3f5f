# For scripts that draw tables, which they read by column name: using 'mu':'value'.

set datafile separator tab
set datafile columnheaders
set datafile missing NaN

# Queries of a table through worm-show. `where` holds conditions such as 'estimator=naive mu>0.8', and
# `rest` is the end of the shell command. Answers are cached in files, since the PNG asks all that the
# PDF did.
answer(table, where, question) = './' . table . '/' . question . ' ' . where
ask(table, where, question, rest) = sprintf('file="%s"; [ -e "$file" ] || ' . \
    '"$WORM_SHOW" ./%s.tsv --tsv --rows "%s" %s >"$file"', answer(table, where, question), table, where, rest)

# Runs an awk action on each distinct row of the columns `names`, and returns the line that it prints.
words_of(table, where, question, names, action) = system(ask(table, where, question . '=' . names, \
    names . " | awk -F '\t' '/^#/ { next } !n++ { split($0, name); next } !seen[$0]++ { " . action . " }'") . \
    '; read -r line <"$file"; echo "$line"')

# The rows that meet the conditions, to plot; and their distinct cells in a column, as words.
rows(table, where) = (format eq 'pdf' ? system(ask(table, where, 'rows', '')) : '') . answer(table, where, 'rows')
cells(table, where, name) = words_of(table, where, 'cells', name, 'printf "%s ", $1')
has_rows(table, where) = words_of(table, where, 'any', '', 'print 1; exit') ne ''
# The distinct combinations of some columns, as conditions such as nt=64;mu=0.8.
groups(table, names) = words_of(table, '', 'groups', names, \
    'for (i = 1; i <= NF; i++) printf "%s=%s%s", name[i], $i, (i < NF ? ";" : " ")')
has_column(table, name) = system("grep -v -m 1 '^#' ./" . table . ".tsv | tr '\\t' '\\n' | grep -x " . name . ' || :') ne ''

# Whether a list of words has a word, and the list without that word.
is_in(list, word) = strstrt(' ' . list . ' ', ' ' . word . ' ') > 0
without(list, word) = (at = strstrt(' ' . list . ' ', ' ' . word . ' '), \
    at == 0 ? list : list[:at - 1] . list[at + strlen(word):])

# The smallest number of the form 1, 2 or 5 times a power of ten that is at least `least`.
round_step(least) = (decade = 10.0 ** floor(log10(least)), \
    decade * (least <= decade ? 1 : least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10))

# gnuplot takes the text 1e-05 for a number only once it has a decimal point.
number(text) = real(strstrt(text, 'e') == 0 || strstrt(text, '.') > 0 ? text : \
    text[1 : strstrt(text, 'e') - 1] . '.' . text[strstrt(text, 'e'):])
cell(table, where, name) = number(word(cells(table, where, name), 1))

MU = it('μ')
NT = it('N_t')
SOURCE = it('r_s')
CONDENSATE = '⟨' . it('r') . '⟩'

# Formats a value with two digits of its error, as in 0.30912(14).
decimals(error) = error >= 10 ? 0 : 1 - floor(log10(error))
measured(value, error) = sprintf(sprintf('%%.%df(%%.0f)', decimals(error)), value, \
    error * 10.0 ** decimals(error))
power_of_ten(x) = sprintf('10^{−%d}', floor(0.5 - log10(x)))

# A column's value if it exceeds its error, whatever its status; otherwise NaN, which is not drawn.
telling(name) = column('error') < column(name) ? column(name) : NaN

is_quick = exists('preset') && preset eq 'quick'

# heading(table) is the line above a figure, with the parameters that all of the table's runs share.
parameter(name, symbol) = (at = strstrt(shared, ' ' . name . '='), at == 0 ? '' : \
    ',   ' . symbol . ' = ' . word(shared[at + strlen(name) + 2:], 1))
heading(table) = (shared = system("sed -En '/^#/!q; /^# (common|physics):/ { s///p; q; }' ./" . table . '.tsv'), \
    '{/*0.9 ' . (parameter('action', 'action') . parameter('components', it('N')) . parameter('d', it('d')) . \
    (is_in(shared, 'd=1') ? '' : parameter('ns', it('N_s'))) . parameter('nt', NT) . \
    parameter('kappa', it('κ')) . parameter('lambda', it('λ')) . parameter('mu', MU) . \
    parameter('source', 'source ' . SOURCE) . parameter('neutral_source', it('h') . '_3') . \
    parameter('imaginary_source', it('g')))[5:] . \
    (is_quick ? '      {/:Bold quick preset: not the paper’s runs}' : '') . '}')

# Each estimator looks the same in every figure, in the paper's colours.
NAIVE = 11
IMPROVED = 12
set style line NAIVE linecolor rgb black pointtype 6
set style line IMPROVED linecolor rgb red pointtype 7
estimator_style(estimator) = estimator eq 'naive' ? NAIVE : IMPROVED
algorithm_name(algorithm) = algorithm eq 'lifted' ? 'Lifted' : 'Metropolis'

# A column plus `errors` times its error, and macros that draw the column `curve` as a band and a line.
moved(name, errors) = strcol(name) eq 'NA' ? NaN : column(name) + errors * column(name . '_error')
BAND = "using 'mu':(moved(curve, -1)):(moved(curve, 1)) with filledcurves " . \
    'fillstyle transparent solid 0.3 noborder notitle'
LINE = "using 'mu':(moved(curve, 0)) with lines"

# The correlators that a table of worm-mass names, or '' if it has only one fit. `angular` is left out
# unless it is among the `channels` that `make analysis` draws.
fitted_in(table) = !has_column(table, 'correlator') ? '' : \
    without(cells(table, '', 'correlator'), is_in(channels, 'angular') ? 'none' : 'angular')
