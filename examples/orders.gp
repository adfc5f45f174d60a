load "style.gp"
set datafile separator ","
set output "orders.png"
set title "T y = y (1 − y)"
set xlabel "t"
set ylabel "y"
set key bottom right Left reverse
array dashes = [1, 2, 4, 3]
plot for [i = 1:4] sprintf("orders_%d.csv", 120 - 20 * i) skip 1 with lines \
    linestyle style("auto_switching") dashtype dashes[i] title sprintf("α = %.1f", 1.2 - 0.2 * i)
