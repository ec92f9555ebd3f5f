# For scripts that draw tables, which they read by column name: using 'mu':'value'.

set datafile separator tab
set datafile columnheaders
set datafile missing NaN

# The file that caches the result of a query, since the PNG repeats all queries of the PDF.
answer(table, where, question) = './' . table . '/' . question . ' ' . where
# The shell command that fills that file through worm-show. `where` holds conditions such as
# 'estimator=naive mu>0.8', and `rest` is the end of the command.
ask(table, where, question, rest) = sprintf('file="%s"; [ -e "$file" ] || ' . \
    '"$WORM_SHOW" ./%s.tsv --tsv --rows "%s" %s >"$file"', answer(table, where, question), table, where, rest)

# Runs an awk action on each distinct row of the columns `names`, and returns the line that it prints.
words_of(table, where, question, names, action) = system(ask(table, where, question . '=' . names, \
    names . " | awk -F '\t' '/^#/ { next } !n++ { split($0, name); next } !seen[$0]++ { " . action . " }'") . \
    '; read -r line <"$file"; echo "$line"')

# A file, for `plot`, with the rows of a table that meet the conditions `where`.
rows(table, where) = (format eq 'pdf' ? system(ask(table, where, 'rows', '')) : '') . answer(table, where, 'rows')
# The distinct cells in the column `name` of the rows that meet `where`, as words.
cells(table, where, name) = words_of(table, where, 'cells', name, 'printf "%s ", $1')
has_rows(table, where) = words_of(table, where, 'any', '', 'print 1; exit') ne ''
# The distinct combinations of some columns, as conditions such as nt=64;mu=0.8.
groups(table, names) = words_of(table, '', 'groups', names, \
    'for (i = 1; i <= NF; i++) printf "%s=%s%s", name[i], $i, (i < NF ? ";" : " ")')
has_column(table, name) = system("grep -v -m 1 '^#' ./" . table . ".tsv | tr '\\t' '\\n' | grep -x " . name . ' || :') ne ''

# Whether a list of words has this word.
is_in(list, word) = strstrt(' ' . list . ' ', ' ' . word . ' ') > 0
without(list, word) = (at = strstrt(' ' . list . ' ', ' ' . word . ' '), \
    at == 0 ? list : list[:at - 1] . list[at + strlen(word):])

# The smallest number of the form 1, 2 or 5 times a power of ten that is at least `least`.
round_step(least) = (decade = 10.0 ** floor(log10(least)), \
    decade * (least <= decade ? 1 : least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10))

# Turns text into a number. gnuplot reads 1e-05 only once a decimal point is put in.
number(text) = real(strstrt(text, 'e') == 0 || strstrt(text, '.') > 0 ? text : \
    text[1 : strstrt(text, 'e') - 1] . '.' . text[strstrt(text, 'e'):])
cell(table, where, name) = number(word(cells(table, where, name), 1))

MU = it('μ')
NT = it('N_t')
SOURCE = it('r_s')
CONDENSATE = '⟨' . it('r') . '⟩'

# The decimal places that show two digits of an error.
decimals(error) = error >= 10 ? 0 : 1 - floor(log10(error))
# Formats a value with its error, as in 0.30912(14).
measured(value, error) = sprintf(sprintf('%%.%df(%%.0f)', decimals(error)), value, \
    error * 10.0 ** decimals(error))
power_of_ten(x) = sprintf('10^{−%d}', floor(0.5 - log10(x)))

# A column's value if it exceeds its error, whatever its status; otherwise NaN, which is not drawn.
telling(name) = column('error') < column(name) ? column(name) : NaN

is_quick = exists('preset') && preset eq 'quick'

# The text ", symbol = value" for a parameter that all runs share, or ''.
parameter(name, symbol) = (at = strstrt(shared, ' ' . name . '='), at == 0 ? '' : \
    ',   ' . symbol . ' = ' . word(shared[at + strlen(name) + 2:], 1))
# The line above a figure, with the parameters that all of the table's runs share.
heading(table) = (shared = system("sed -En '/^#/!q; /^# (common|physics):/ { s///p; q; }' ./" . table . '.tsv'), \
    '{/*0.9 ' . (parameter('action', 'action') . parameter('components', it('N')) . parameter('d', it('d')) . \
    (is_in(shared, 'd=1') ? '' : parameter('ns', it('N_s'))) . parameter('nt', NT) . \
    parameter('kappa', it('κ')) . parameter('lambda', it('λ')) . parameter('mu', MU) . \
    parameter('source', 'source ' . SOURCE) . parameter('neutral_source', it('h') . '_3') . \
    parameter('imaginary_source', it('g')))[5:] . \
    (is_quick ? '      {/:Bold quick preset: not the paper’s runs}' : '') . '}')

# The numbers of the estimators' line styles, which in every figure have the colours of arXiv:1602.09017.
NAIVE = 11
IMPROVED = 12
set style line NAIVE linecolor rgb black pointtype 6
set style line IMPROVED linecolor rgb red pointtype 7
estimator_style(estimator) = estimator eq 'naive' ? NAIVE : IMPROVED
algorithm_name(algorithm) = algorithm eq 'lifted' ? 'Lifted' : 'Metropolis'

# The column `name` plus `errors` times its error.
moved(name, errors) = strcol(name) eq 'NA' ? NaN : column(name) + errors * column(name . '_error')
# Macros that plot the column named by `curve` against mu, as an error band or a line.
BAND = "using 'mu':(moved(curve, -1)):(moved(curve, 1)) with filledcurves " . \
    'fillstyle transparent solid 0.3 noborder notitle'
LINE = "using 'mu':(moved(curve, 0)) with lines"

# The correlators that a table of worm-mass names, or '' if it has only one fit. `angular` is left out
# unless it is among the `channels` that `make analysis` draws.
fitted_in(table) = !has_column(table, 'correlator') ? '' : \
    without(cells(table, '', 'correlator'), is_in(channels, 'angular') ? 'none' : 'angular')
