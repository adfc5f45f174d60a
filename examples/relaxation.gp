load "style.gp"
set terminal pngcairo size 1000,400 font "sans,11" noenhanced
set datafile separator ","
set output "relaxation.png"
array names = ["classical", "conformable", "Caputo"]
array styles = [style("classical"), style("adaptive_runge_kutta"), style("adaptive_caputo")]
data(i) = sprintf("relaxation_%s.csv", names[i])
set multiplot layout 1,2 title "Relaxation:  D y = −y,  y(0) = 1,  α = 0.6"
set xlabel "t"
set ylabel "y"
plot [0:4] for [i = 1:3] data(i) skip 1 with lines linestyle styles[i] title names[i]
unset key
set logscale xy
set format y "%.0e"
plot [0.1:40][1e-6:1] for [i = 1:3] data(i) skip 1 with lines linestyle styles[i]
unset multiplot
