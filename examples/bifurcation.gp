load "style.gp"
set output "bifurcation.png"
set title "Rössler system,  α = 0.9"
set xlabel "c"
set ylabel "maxima of x"
plot "bifurcation.dat" with dots linestyle style("adaptive_runge_kutta") linewidth 1 notitle
