load "style.gp"
set output "cooling_fit.png"
set title "T y = −k (y − 20)"
set xlabel "minutes"
set ylabel "°C"
plot "cooling_fit.dat" using 1:2 with points linetype 1 pointtype 6 title "synthetic data", \
     "" using 1:3 with lines linestyle style("adaptive_adams") title "α and k fitted", \
     "" using 1:4 with lines linestyle style("classical") title "α = 1, k fitted"
