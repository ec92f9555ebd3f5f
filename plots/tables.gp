# For scripts that draw tables, which they read by column name: using 'mu':'value'.

set datafile separator tab
set datafile columnheaders
set datafile missing NaN
