# call 'series.gp' TABLE KEYS splits a table into series, one for each combination of the keys' values.
# It sets `series` to the number to draw: all of them, or eight that are evenly spread.

combinations = words(ARG2) == 0 ? '' : groups(ARG1, ARG2)
total = combinations eq '' ? 1 : words(combinations)
series = total < 8 ? total : 8
series_index(i) = series == 1 ? 1 : 1 + ((i - 1) * (total - 1)) / (series - 1)
series_where(i) = word(combinations, series_index(i)) . ' '
series_title(i) = system("echo '" . series_where(i) . "' | sed 's/=/ = /g; s/;/, /g'")
omission = series == total ? '' : \
    sprintf('      {/*0.9 %d of %d series; the tables have all}', series, total)

# How many columns of the legend fit the page. The first panel draws one legend for all.
columns = 95 * width / 7 / (strlen(series_title(1)) + 10)
key_rows = total == 1 ? 0 : ceil(series / (columns < 1 ? 1.0 : columns > 4 ? 4.0 : floor(columns) + 0.0))
set key at screen 0.5, 1 - 0.27 / height center top vertical maxrows (key_rows > 1 ? key_rows : 1) noenhanced
if (total == 1) { unset key }
top = 1 - (0.52 + 0.165 * key_rows) / height
set label 98 'Open symbols are not ok.' at screen 0.01, 0.07 / height left font ',6' textcolor rgb grey

# A panel first plots all rows invisibly with UNSEEN, so that it has a range even if its series are
# empty.
UNSEEN = 'with points pointsize 0 notitle'
LEGEND = 'for [i = 1:series] keyentry with yerrorbars linetype i pointsize 0.7 title series_title(i)'
